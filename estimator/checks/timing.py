"""Values written against the wrong date, as when a morning reading is not thrown back."""

from collections.abc import Iterator

import numpy as np

from estimator.arrays import Bools, Floats
from estimator.checks import sky
from estimator.checks.findings import Fault
from estimator.checks.series import ratio, rolling_mean, stretches
from estimator.weather import Weather

# How closely each witness follows radiation from day to day, on a sound record.
_SUNSHINE_CORRELATION = 0.85
_WARMTH_CORRELATION = 0.6
_EDGE_COST = 9.0
_SHIFTS = {1: ("early", "after", "later"), -1: ("late", "before", "earlier")}


def misdated(weather: Weather) -> Iterator[Fault]:
    meters = sky.radiometers(weather)
    if weather.monthly or not meters:
        return
    sunshine, warmth = _swings(sky.sunshine_frac(weather)), _temperature_swings(weather)
    for meter in meters:
        measured = _swings(meter.clearness(weather))
        by_warmth = {d: _odds(weather, measured, warmth, _WARMTH_CORRELATION, d) for d in _SHIFTS}
        evidence = {}
        for days in _SHIFTS:
            by_sunshine = _odds(weather, measured, sunshine, _SUNSHINE_CORRELATION, days)
            evidence[days] = np.nan_to_num(
                np.where(np.isnan(by_sunshine), by_warmth[days], by_sunshine)
            )
        found = {days: stretches(evidence[days], _EDGE_COST) for days in _SHIFTS}
        for days in _SHIFTS:
            outdone = found[-days] & (rolling_mean(evidence[-days] - evidence[days], 91) > 0)
            rows = found[days] & ~outdone & ~np.isnan(measured)
            if np.nansum(by_warmth[days][rows]) < -_EDGE_COST:  # the thermometer sides with it
                yield _fault("sunshine", ("sunshine_h",), rows & weather.has("sunshine_h"), -days)
            else:
                yield _fault(meter.name, meter.columns, rows, days)


def _fault(name: str, columns: tuple[str, ...], rows: Bools, days: int) -> Fault:
    when, neighbour, remedy = _SHIFTS[days]
    return Fault(
        f"dated_{when}",
        columns,
        rows,
        f"The {name} is dated a day {when} {{when}}: it follows the weather of the day "
        f"{neighbour}. Move those values one day {remedy}, unless the register shows that the "
        "other readings are on the wrong day.",
    )


def _odds(
    weather: Weather, measured: Floats, witness: Floats, correlation: float, days: int
) -> Floats:
    """The log of the odds that each value belongs `days` later, as told by one witness."""
    misses = measured - correlation * np.array([witness, weather.shifted(witness, days)])
    surprise = 3 * np.log1p(misses**2 / (4 * (1 - correlation**2)))  # Student's t: heavy tails
    odds: Floats = surprise[0] - surprise[1]
    return odds


def _temperature_swings(weather: Weather) -> Floats:
    """Bright days have a wide range and a high maximum, and dry air."""
    dryness = np.nan_to_num(_swings(-weather["rh_pct"]))
    return _swings(_swings(sky.root_range(weather)) + (_swings(weather["tmax_c"]) + dryness) / 2)


def _swings(values: Floats) -> Floats:
    """Departures from the fortnight's mean, in standard deviations of the season."""
    departure = values - rolling_mean(values, 15)
    return ratio(departure, np.sqrt(np.abs(rolling_mean(departure**2, 45))) - 1e-6)
