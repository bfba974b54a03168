"""From the level in a Gunn-Bellani's tube to millilitres distilled, and on to MJ."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import pairwise

import numpy as np

from estimator import Weather
from estimator.arrays import Bools, Floats, Texts
from logger.daily.series import running_median
from logger.settings.gunn_bellani import Factor
from logger.store.entries import Entry

_RESET_ML = 0.5  # a fall of more than this is the observer, not the sensor's noise
_BRIM_ML = 0.2


def distillate_ml(level_ml: Floats) -> Floats:
    """What distilled between each logged level and the one before, across resets.

    Small falls are kept, so that noise cancels instead of adding up.
    """
    change_ml = np.diff(running_median(level_ml), prepend=np.nan)
    reset = change_ml < -_RESET_ML
    # A record's mean can catch the tube half emptied, which splits the fall in two.
    beside = np.append(reset[1:], False) | np.append(False, reset[:-1])
    return np.where(reset | beside & (change_ml < 0), 0, np.nan_to_num(change_ml))


def is_full(level_ml: Floats, tube_ml: float) -> Bools:
    return level_ml >= tube_ml - _BRIM_ML


def typed_totals(entries: Sequence[Entry], tube_ml: float) -> Iterator[Entry]:
    """Each typed level, less the level that the reading before it left in the tube.

    A day whose distillate was given outright is taken to have left the tube empty.
    """
    by_day = {
        quantity: {each.date: each.value or 0.0 for each in entries if each.quantity == quantity}
        for quantity in ("level_ml", "reset_to_ml", "gunn_bellani_ml")
    }
    levels = by_day["level_ml"]
    left_ml = dict.fromkeys(by_day["gunn_bellani_ml"], 0.0) | levels | by_day["reset_to_ml"]
    for before, day in pairwise(["", *sorted(left_ml)]):
        if day in levels:
            level_ml, start_ml = levels[day], left_ml.get(before, 0.0)
            faults = {
                "first_reading": not before,
                "missed_reading": "" < before < str(date.fromisoformat(day) - timedelta(1)),
                "tube_full": level_ml >= tube_ml - _BRIM_ML,
                "level_fell": level_ml < start_ml,
            }
            flags = " ".join(f"gunn_bellani_ml:{name}" for name, found in faults.items() if found)
            total_ml = round(level_ml - start_ml, 4)
            yield Entry(day, "gunn_bellani_ml", total_ml, "typed levels", flags)


def with_gunn_bellani_mj(weather: Weather, factors: Sequence[Factor]) -> Weather:
    """Convert each day's ml by the factor of that day. Flags on the ml carry over to the MJ."""
    if "gunn_bellani_ml" not in weather.columns:
        return weather
    ml, mj = weather.raw("gunn_bellani_ml"), weather.raw("gunn_bellani_mj")
    for factor in factors:
        converted = (factor.slope_mj_per_ml * ml + factor.intercept_mj).round(4)
        mj = np.where(weather.within(factor.since, None) & ~np.isnan(ml), converted, mj)
    flags = {
        name.replace("_ml:", "_mj:"): rows & ~np.isnan(mj)
        for name, rows in weather.flags.items()
        if name.startswith("gunn_bellani_ml:")
    }
    return weather.with_columns(gunn_bellani_mj=mj).with_flags(flags)


def factor_labels(weather: Weather, factors: Sequence[Factor]) -> Texts:
    """Which factor gave each day's MJ."""
    labels = np.full(len(weather), "")
    for factor in factors:
        labels = np.where(weather.within(factor.since, None), str(factor), labels)
    return np.where(np.isnan(weather.raw("gunn_bellani_ml")), "", labels)
