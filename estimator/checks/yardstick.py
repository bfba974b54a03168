"""What a radiometer should have read, going by the station's other instruments."""

import numpy as np

from estimator.arrays import Bools, Floats
from estimator.checks import sky
from estimator.sun import day_of_year
from estimator.weather import Weather

_FEWEST_ROWS = 30
_SEASONAL_DAYS = 400  # with fewer, seasonal terms could not be told from a change of level


class Yardstick:
    """Least squares over the whole table. It has seen the days it judges, so is no estimate."""

    def __init__(self, weather: Weather, measured: Bools) -> None:
        self.seasonal = bool(measured.sum() * (30 if weather.monthly else 1) >= _SEASONAL_DAYS)
        angle = 2 * np.pi * day_of_year(weather.dates) / 365.25
        waves = [wave(cycles * angle) for cycles in (1, 2, 3) for wave in (np.sin, np.cos)]
        self.seasons = np.array([np.ones(len(weather)), *waves])
        sunshine, root = sky.sunshine_frac(weather), sky.root_range(weather)
        self.by_sunshine = bool(np.sum(measured & ~np.isnan(sunshine)) > 0.8 * measured.sum())
        rain = np.log1p(np.maximum(weather["rain_mm"], 0))
        shared = [np.ones(len(weather)), _filled(weather["rh_pct"] / 100), _filled(rain)]
        if self.seasonal:
            shared += list(self.seasons[1:5])
        self._temperature_terms = np.array([*shared, root, root**2])
        # Within one year humidity is a calendar, and would soak up a step. Sunshine can do without.
        others = [*shared, _filled(root)] if self.seasonal else shared[:1]
        self._sunshine_terms = np.array([*others, sunshine, np.sqrt(sunshine)])

    def expected(self, clearness: Floats) -> Floats:
        """K by sunshine, or else by temperature, fitted to these values of K."""
        by_temperature = _fitted(self._temperature_terms, clearness)
        by_sunshine = _fitted(self._sunshine_terms, clearness)
        # Sunshine may cover only the years on one side of a step, and must not hide it.
        both = ~np.isnan(by_temperature + by_sunshine + clearness)
        if both.any():
            by_sunshine *= by_temperature[both].sum() / by_sunshine[both].sum()
        return np.where(np.isnan(by_sunshine), by_temperature, by_sunshine)


def _filled(values: Floats) -> Floats:
    """Departures from the mean, and 0 where unknown."""
    known = ~np.isnan(values)
    return np.where(known, values - values[known].sum() / max(known.sum(), 1), 0)


def _fitted(terms: Floats, target: Floats) -> Floats:
    rows = ~np.isnan(terms.sum(axis=0) + target)
    if rows.sum() < _FEWEST_ROWS:
        return np.full(len(target), np.nan)
    known = terms[:, rows]
    normal = known @ known.T + 1e-6 * np.eye(len(terms))  # an absent column is all zeros
    fitted: Floats = np.maximum(np.linalg.solve(normal, known @ target[rows]) @ terms, 0.05)
    return fitted
