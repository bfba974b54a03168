"""Radiation written against the wrong date, as when a morning reading is not thrown back."""

from collections.abc import Iterator

import numpy as np

from estimator.arrays import Floats
from estimator.checks import sky
from estimator.checks.findings import Fault
from estimator.checks.series import ratio, rolling_mean, stretches
from estimator.weather import Weather

# How closely each witness follows radiation from day to day, on a sound record.
_SUNSHINE_CORRELATION = 0.85
_TEMPERATURE_CORRELATION = 0.6
_EDGE_COST = 9.0
_SHIFTS = {1: ("early", "later"), -1: ("late", "earlier")}


def misdated(weather: Weather) -> Iterator[Fault]:
    meters = sky.radiometers(weather)
    if weather.monthly or not meters:
        return
    sunshine, warmth = _swings(sky.sunshine_frac(weather)), _temperature_swings(weather)
    for meter in meters:
        measured = _swings(meter.clearness(weather))
        evidence = {days: _evidence(weather, measured, sunshine, warmth, days) for days in _SHIFTS}
        found = {days: stretches(evidence[days], _EDGE_COST) for days in _SHIFTS}
        for days, (when, remedy) in _SHIFTS.items():
            outdone = found[-days] & (rolling_mean(evidence[-days] - evidence[days], 91) > 0)
            rows = found[days] & ~outdone & ~np.isnan(measured)
            yield Fault(
                f"dated_{when}",
                meter.columns,
                rows,
                f"The {meter.name} is dated a day {when} {{when}}: it follows the weather of the "
                f"day {'after' if days > 0 else 'before'}. Move those values one day {remedy}, "
                "unless it is the sunshine or Tmax that was booked to the wrong day.",
            )


def _evidence(
    weather: Weather, measured: Floats, sunshine: Floats, warmth: Floats, days: int
) -> Floats:
    """The log of the odds that each value belongs `days` later; 0 where nothing tells."""

    def told_by(witness: Floats, correlation: float) -> Floats:
        misses = measured - correlation * np.array([witness, weather.shifted(witness, days)])
        surprise = 3 * np.log1p(misses**2 / (4 * (1 - correlation**2)))  # Student's t: heavy tails
        odds: Floats = surprise[0] - surprise[1]
        return odds

    by_sunshine = told_by(sunshine, _SUNSHINE_CORRELATION)
    by_warmth = told_by(warmth, _TEMPERATURE_CORRELATION)
    return np.nan_to_num(np.where(np.isnan(by_sunshine), by_warmth, by_sunshine))


def _temperature_swings(weather: Weather) -> Floats:
    """Bright days have a wide range and a high maximum, and dry air."""
    dryness = np.nan_to_num(_swings(-weather["rh_pct"]))
    return _swings(_swings(sky.root_range(weather)) + (_swings(weather["tmax_c"]) + dryness) / 2)


def _swings(values: Floats) -> Floats:
    """Departures from the fortnight's mean, in standard deviations of the season."""
    departure = values - rolling_mean(values, 15)
    return ratio(departure, np.sqrt(np.abs(rolling_mean(departure**2, 45))) - 1e-6)
