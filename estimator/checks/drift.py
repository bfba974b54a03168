"""A radiometer that steps or drifts away from what the other instruments imply.

Haze and cloud also move that ratio, by several per cent over the years. So a slight change is
only a warning, and days are flagged when it is larger than the weather would explain.
"""

from collections.abc import Iterator

import numpy as np

from estimator.arrays import Bools, Floats
from estimator.checks import sky
from estimator.checks.changes import Change, best_change
from estimator.checks.findings import Fault
from estimator.weather import Weather

# The least change that is told, and the least that is flagged, by what there is to compare with.
_WITH_SUNSHINE = (0.07, 0.105)
_WITH_TEMPERATURE = (0.10, 0.13)
_WITH_TEMPERATURE_IN_ONE_YEAR = (0.22, 0.22)  # where a season looks just like a change
_STANDARD_ERRORS = 9  # so many, because the errors of neighbouring days go together
_DRIFT_ALLOWANCE = 1.3  # a drift is measured between its ends, a step between two means
_DRIFT_FLAGGED = 0.05
_MOST_CHANGES = 4
_CLEAR_DAY = 0.72


def steps_and_drifts(weather: Weather) -> Iterator[Fault]:
    for meter in sky.radiometers(weather):
        clearness = meter.clearness(weather)
        for _ in range(_MOST_CHANGES):
            found = _largest_change(weather, clearness)
            if found is None:
                break
            known, change, scatter = found
            told, flagged = _tolerances(weather, known, change, scatter)
            if abs(change.size) >= told:
                fault = _fault(weather, meter, clearness, known, change, abs(change.size) < flagged)
                yield fault
                if not fault.warning:
                    clearness[fault.rows] = np.nan
                    continue
            clearness[known] /= 1 + np.expm1(change.size) * change.shape  # and look for a shorter


def _largest_change(weather: Weather, clearness: Floats) -> tuple[Bools, Change, float] | None:
    """The rows compared, their change if it stands out from the noise, and one row's scatter."""
    shortest = 6 if weather.monthly else 14
    expected = sky.expected_clearness(weather, clearness)
    known = ~np.isnan(clearness + expected)
    if known.sum() < 3 * shortest or clearness[known].mean() < 0.01:
        return None
    change = best_change(clearness[known], expected[known], shortest)
    if abs(change.size) > 0.05:  # the yardstick has bent towards the change, so fit it again
        levelled = clearness.copy()
        levelled[known] /= 1 + np.expm1(change.size) * change.shape
        expected = sky.expected_clearness(weather, levelled)
        expected *= clearness[known].sum() / expected[known].sum()
        change = best_change(clearness[known], expected[known], shortest)
    jumps = np.abs(np.diff((clearness - expected)[known]))
    scatter = float(np.sqrt(np.pi) / 2 * jumps.mean() / expected[known].mean())
    if abs(change.size) * np.sqrt(change.weight) <= _STANDARD_ERRORS * scatter:
        return None
    return known, change, scatter


def _tolerances(weather: Weather, known: Bools, change: Change, scatter: float) -> Floats:
    if weather.has("sunshine_h")[known].mean() > 0.8:
        floors = _WITH_SUNSHINE
    elif sky.spans_the_seasons(weather, known):
        floors = _WITH_TEMPERATURE
    else:
        floors = _WITH_TEMPERATURE_IN_ONE_YEAR
    allowance = _DRIFT_ALLOWANCE if change.kind == "drift" else 1
    noise = _STANDARD_ERRORS * scatter / np.sqrt(change.weight)
    tolerances: Floats = np.hypot(allowance * np.array(floors), noise)
    return tolerances


def _fault(
    weather: Weather,
    meter: sky.Radiometer,
    clearness: Floats,
    known: Bools,
    change: Change,
    slight: bool,
) -> Fault:
    old_is_sound = slight or _old_level_is_sound(clearness[known], change)
    size = change.size if old_is_sound else -change.size
    distance = change.shape if old_is_sound else 1 - change.shape
    if not slight:
        distance = distance * (distance * abs(size) >= _DRIFT_FLAGGED)
    rows = np.interp(np.arange(len(known)), np.flatnonzero(known), distance) > 0
    amount = f"{abs(np.expm1(size)):.0%} {'higher' if size > 0 else 'lower'}".replace("%", " %")
    what = (
        f"reads {amount} {{when}} than on the other {'months' if weather.monthly else 'days'}"
        if change.kind == "step"
        else f"drifts {{when}}, reading {amount} at the {'end' if old_is_sound else 'start'}"
    )
    remedy = (
        "Haze can do as much, so nothing is flagged; but compare the radiometer with another."
        if slight
        else "Clean and level the radiometer and compare it with another. "
        "Find out whether any instrument was moved, replaced or given a new factor."
    )
    message = f"The {meter.name} {what}, for the same weather. {remedy}"
    return Fault(change.kind, meter.columns, rows & ~np.isnan(clearness), message, warning=slight)


def _old_level_is_sound(clearness: Floats, change: Change) -> bool:
    """Trust the level whose clear days look right, leaning to the older and the longer."""
    old_clear = np.percentile(clearness / (1 + np.expm1(change.size) * change.shape), 97)
    excess = np.log(np.maximum(old_clear * np.exp([0, change.size]), 1e-3) / _CLEAR_DAY)
    doubt = (excess / np.where(excess > 0, 0.06, 0.15)) ** 2 / 2  # dust dims; nothing brightens
    new_share = change.shape.mean()
    return bool(doubt[0] - np.log(1 - new_share) - 1 < doubt[1] - np.log(new_share))
