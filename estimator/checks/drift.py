"""A radiometer that steps or drifts away from what the other instruments imply.

Haze and cloud also move that ratio, by several per cent over the years. So a slight change is
only a warning, and days are flagged when it is larger than the weather would explain.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Literal

import numpy as np

from estimator.arrays import Bools, Floats
from estimator.checks import sky
from estimator.checks.changes import Change, best_drift, best_step, beyond_season
from estimator.checks.findings import Fault
from estimator.checks.yardstick import Yardstick
from estimator.weather import Weather

# The least change that is told, and the least that is flagged, by what there is to compare with.
_WITH_SUNSHINE = (0.07, 0.11)
_WITH_TEMPERATURE = (0.10, 0.13)
_WITH_TEMPERATURE_IN_ONE_YEAR = (0.22, 0.22)  # where a season looks just like a change
_STANDARD_ERRORS = 9  # so many, because the errors of neighbouring days go together
_LARGEST_SEASON = 0.27  # a record too short to show its seasons may owe this much to them
_SHARP_SHARE, _SHARP_ERRORS = 0.7, 4
_DRIFT_ALLOWANCE = 1.3  # a drift is measured between its ends, a step between two means
_DRIFT_FLAGGED = 0.05
_FEWEST_PAIRS = 10
_MOST_CHANGES = 4
_MOST_REFITS = 5
_CLEAR_DAYS = (0.70, 0.76)  # of Ra


def steps_and_drifts(weather: Weather) -> Iterator[Fault]:
    shortest = 6 if weather.monthly else 30
    for meter in sky.radiometers(weather):
        clearness = meter.clearness(weather)
        yardstick = Yardstick(weather, ~np.isnan(clearness))
        for _ in range(_MOST_CHANGES):
            known = ~np.isnan(clearness + yardstick.expected(clearness))
            if known.sum() < 2 * shortest + 4:
                break
            change = _largest_change(yardstick, clearness, known, shortest)
            verdict = _verdict(yardstick, clearness, known, change)
            if verdict == "noise":
                break
            fault = _fault(weather, meter, clearness, known, change, slight=verdict != "flag")
            if verdict != "weather":
                yield fault
            if fault.warning:
                clearness[known] /= change.gain  # a slight, long change may hide a large, short one
            else:
                clearness[fault.rows] = np.nan


def _verdict(
    yardstick: Yardstick, clearness: Floats, known: Bools, change: Change
) -> Literal["noise", "weather", "tell", "flag"]:
    measured, expected = clearness[known], yardstick.expected(clearness)[known]
    size, scatter = abs(change.size), _scatter(measured, expected)
    noise = _STANDARD_ERRORS * scatter / np.sqrt(change.weight)
    told, flagged = np.hypot(_floors(yardstick, change), noise)
    if size < told:
        return "noise" if size <= noise else "weather"
    if not yardstick.seasonal and size < _LARGEST_SEASON:
        # Dust dims the sun without shortening the sunshine, but comes and goes smoothly.
        sharp, weight = beyond_season(change, measured, expected, yardstick.seasons[:, known])
        sharp, error = sharp * np.sign(change.size), scatter / np.sqrt(weight)
        if sharp + error < _SHARP_SHARE * size:
            return "weather"
        if sharp < max(_SHARP_SHARE * size, _SHARP_ERRORS * error):
            return "tell"
    return "tell" if size < flagged else "flag"


def _largest_change(yardstick: Yardstick, clearness: Floats, known: Bools, shortest: int) -> Change:
    """The yardstick bends towards a change, so it is fitted again with the change taken out."""

    def settled(find: Callable[[Floats, Floats], Change]) -> Change:
        levelled, size = clearness.copy(), 0.0
        for _ in range(_MOST_REFITS):
            change = find(clearness[known], yardstick.expected(levelled)[known])
            if abs(change.size - size) < 0.01 or abs(change.size) < 0.04:
                break
            levelled[known], size = clearness[known] / change.gain, change.size
        return change

    step, drift = settled(partial(best_step, shortest=shortest)), settled(best_drift)
    return step if step.unexplained < drift.unexplained else drift


def _scatter(clearness: Floats, expected: Floats) -> float:
    """One row's relative error, from differences between neighbours, which a change spares."""
    return float(
        np.sqrt(np.pi) / 2 * np.abs(np.diff(clearness - expected)).mean() / expected.mean()
    )


def _floors(yardstick: Yardstick, change: Change) -> tuple[float, float]:
    floors = _WITH_TEMPERATURE if yardstick.seasonal else _WITH_TEMPERATURE_IN_ONE_YEAR
    allowance = _DRIFT_ALLOWANCE if change.kind == "drift" else 1
    told, flagged = _WITH_SUNSHINE if yardstick.by_sunshine else floors
    return allowance * told, allowance * flagged


def _fault(
    weather: Weather,
    meter: sky.Radiometer,
    clearness: Floats,
    known: Bools,
    change: Change,
    slight: bool,
) -> Fault:
    pyranometer = sky.PYRANOMETER.clearness(weather) * (1 if meter is sky.GUNN_BELLANI else np.nan)
    old_is_sound = slight or _old_level_is_sound(clearness[known], pyranometer[known], change)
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
        "Haze or the season can do as much, so nothing is flagged; "
        "but compare the radiometer with another."
        if slight
        else "Clean and level the radiometer and compare it with another. "
        "Find out whether any instrument was moved, replaced or given a new factor."
    )
    message = f"The {meter.name} {what}, for the same weather. {remedy}"
    return Fault(change.kind, meter.columns, rows & ~np.isnan(clearness), message, warning=slight)


def _old_level_is_sound(clearness: Floats, pyranometer: Floats, change: Change) -> bool:
    """Trust the level that a pyranometer vouches for, or else that whose clear days look right.

    In doubt, it leans to the older level and to the longer.
    """
    sides = (change.shape < 0.4, change.shape > 0.6)
    if (both := ~np.isnan(pyranometer)).sum() >= _FEWEST_PAIRS:
        old_excess = np.log((clearness / change.gain)[both].sum() / pyranometer[both].sum())
        return bool(abs(old_excess) < abs(old_excess + change.size))
    clear = np.array([np.percentile(clearness[side], 95) for side in sides])
    too_bright = np.maximum(clear - _CLEAR_DAYS[1], 0) / 0.025
    too_dim = np.maximum(_CLEAR_DAYS[0] - clear, 0) / 0.1  # dust can dim; nothing brightens
    shares = np.array([1 - change.shape.mean(), change.shape.mean()])
    old, new = (too_bright**2 + too_dim**2) / 2 - np.log(shares)
    return bool(old < new + 1)
