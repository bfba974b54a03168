"""Error bars from errors on unseen days: narrow under a clear sky, wide in a season never seen."""

from dataclasses import replace

import numpy as np

from estimator.arrays import Floats, Ints
from estimator.ladder.rung import CLEARNESS_KNOTS, Rung, month_index
from estimator.weather import Weather

COVERAGE = 0.9
_POOLED_DAYS = 30  # the pooled interval counts as this many days
_UNSEEN = 0.35  # a month far from any seen is this much wider
_FAMILIAR_DAYS = 15


def with_intervals(rung: Rung, days: Weather, held_out: Floats) -> Rung:
    """Reshape the rung's interval to the errors of these out-of-sample estimates of H/Ra."""
    errors = days["radiation_mj"] / days.ra_mj - held_out
    months = month_index(days)
    below, above = tails(held_out, errors, rung.below, rung.above)
    misses = relative_errors(held_out, errors, below, above)

    month_days = _by_month(months, np.ones(len(days)))
    nearby = _with_neighbours(month_days)
    usual = misses.mean() + 1e-9
    hardness = (_with_neighbours(_by_month(months, misses)) / usual + 60) / (nearby + 60)
    scale = np.quantile(misses / hardness[months], COVERAGE) ** (
        len(days) / (len(days) + _POOLED_DAYS)
    )
    strangeness = 1 + _UNSEEN * np.exp(-nearby / _FAMILIAR_DAYS)
    widening = scale * hardness * strangeness
    return replace(
        rung,
        below=below.round(4),
        above=above.round(4),
        widening=widening.round(2),
        month_days=month_days,
    )


def tails(clearness: Floats, errors: Floats, below: Floats, above: Floats) -> tuple[Floats, Floats]:
    """The 5th and 95th percentiles of the errors near each knot, shrunk to `below` and `above`."""
    order = np.argsort(errors)
    scale = np.quantile(relative_errors(clearness, errors, below, above), COVERAGE)
    scale = (scale * len(errors) + _POOLED_DAYS / 3) / (len(errors) + _POOLED_DAYS / 3)
    found = []
    for knot, pooled in zip(np.eye(len(below)), scale * np.array([-below, above]).T, strict=True):
        days = np.cumsum(np.interp(clearness[order], CLEARNESS_KNOTS, knot))
        own = np.interp(days[-1] * np.array([1 - COVERAGE, 1 + COVERAGE]) / 2, days, errors[order])
        found.append((own * days[-1] + pooled * _POOLED_DAYS) / (days[-1] + _POOLED_DAYS))
    low, high = np.array(found).T
    return np.maximum(-low, 0.005), np.maximum(high, 0.005)


def relative_errors(clearness: Floats, errors: Floats, below: Floats, above: Floats) -> Floats:
    """Each error as a share of its side of the interval; more than 1 is a miss."""
    down, up = (np.interp(clearness, CLEARNESS_KNOTS, side) for side in (below, above))
    return np.where(errors < 0, -errors / down, errors / up)


def _by_month(months: Ints, values: Floats) -> Floats:
    return np.bincount(months, values, 12).astype(np.float64)


def _with_neighbours(by_month: Floats) -> Floats:
    return by_month + (np.roll(by_month, 1) + np.roll(by_month, -1)) / 2
