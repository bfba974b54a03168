"""How bright each day was, as told by each instrument."""

from dataclasses import dataclass

import numpy as np

from estimator.arrays import Bools, Floats
from estimator.checks.series import ratio
from estimator.sun import day_of_year
from estimator.weather import Weather

_DIMMEST_RA_MJ = 3.0  # near the polar night, twilight outweighs the sun and ratios mean nothing
_ROUGH_MJ_PER_ML = 1.25  # between the published factors; only ever used to judge plausibility
_FEWEST_DAYS = 30
_SEASONAL_DAYS = 540


@dataclass(frozen=True)
class Radiometer:
    """An instrument that measures the day's radiation, and the columns that a fault spoils."""

    name: str
    columns: tuple[str, ...]

    def measured_mj(self, weather: Weather) -> Floats:
        if self is GUNN_BELLANI and not weather.has("gunn_bellani_mj").any():
            return weather["gunn_bellani_ml"] * _ROUGH_MJ_PER_ML
        return weather[self.columns[0]]

    def clearness(self, weather: Weather) -> Floats:
        """K, the share of Ra that reached the ground."""
        ra_mj = weather.ra_mj
        return self.measured_mj(weather) / np.where(ra_mj > _DIMMEST_RA_MJ, ra_mj, np.nan)


PYRANOMETER = Radiometer("measured radiation", ("radiation_mj",))
GUNN_BELLANI = Radiometer("Gunn-Bellani radiation", ("gunn_bellani_mj", "gunn_bellani_ml"))


def radiometers(weather: Weather) -> list[Radiometer]:
    """Those with a usable value, the pyranometer first."""
    both = (PYRANOMETER, GUNN_BELLANI)
    return [meter for meter in both if any(weather.has(column).any() for column in meter.columns)]


def spoilt_with(column: str) -> tuple[str, ...]:
    """The column, and any that is derived from it."""
    return GUNN_BELLANI.columns if column in GUNN_BELLANI.columns else (column,)


def best_clearness(weather: Weather) -> Floats:
    """K from the pyranometer, or else from the Gunn-Bellani."""
    measured = PYRANOMETER.clearness(weather)
    return np.where(np.isnan(measured), GUNN_BELLANI.clearness(weather), measured)


def sunshine_frac(weather: Weather) -> Floats:
    return ratio(weather["sunshine_h"], weather.day_length_h)


def root_range(weather: Weather) -> Floats:
    """√(Tmax − Tmin), which grows with the day's radiation."""
    range_c = weather["tmax_c"] - weather["tmin_c"]
    return np.sqrt(np.where(range_c >= 0, range_c, np.nan))


def expected_clearness(weather: Weather, clearness: Floats) -> Floats:
    """K as the other instruments tell it, by least squares over the whole table.

    This is a yardstick for finding faults, and no estimate: it has seen the days that it judges.
    """
    sunshine, root = sunshine_frac(weather), root_range(weather)
    shared = [np.ones(len(weather)), *_seasons(weather, clearness)]
    shared += [_filled(weather["rh_pct"] / 100), _filled(np.log1p(weather["rain_mm"]))]
    by_temperature = _fitted([*shared, root, root**2], clearness)
    by_sunshine = _fitted([*shared, sunshine, np.sqrt(sunshine), _filled(root)], clearness)
    # Sunshine may cover only the years on one side of a step, and must not hide it.
    both = ~np.isnan(by_temperature + by_sunshine + clearness)
    if both.any():
        by_sunshine *= by_temperature[both].sum() / by_sunshine[both].sum()
    return np.maximum(np.where(np.isnan(by_sunshine), by_temperature, by_sunshine), 0.05)


def spans_the_seasons(weather: Weather, rows: Bools) -> bool:
    """Whether these rows see most seasons twice, so that a season can be told from a change."""
    return bool(rows.sum() * (30 if weather.monthly else 1) >= _SEASONAL_DAYS)


def _seasons(weather: Weather, clearness: Floats) -> list[Floats]:
    if not spans_the_seasons(weather, ~np.isnan(clearness)):
        return []
    angle = 2 * np.pi * day_of_year(weather.dates) / 365.25
    return [wave(cycles * angle) for cycles in (1, 2) for wave in (np.sin, np.cos)]


def _filled(values: Floats) -> Floats:
    """Departures from the mean, and 0 where unknown."""
    known = ~np.isnan(values)
    return np.where(known, values - values[known].sum() / max(known.sum(), 1), 0)


def _fitted(terms: list[Floats], target: Floats) -> Floats:
    design = np.array(terms)
    rows = ~np.isnan(design.sum(axis=0) + target)
    if rows.sum() < _FEWEST_DAYS:
        return np.full(len(target), np.nan)
    known = design[:, rows]
    normal = known @ known.T + 1e-6 * np.eye(len(terms))  # an absent column is all zeros
    fitted: Floats = np.linalg.solve(normal, known @ target[rows]) @ design
    return fitted
