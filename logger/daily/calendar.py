"""A run of station days, and how much of each one some intervals cover."""

import numpy as np

from estimator.arrays import Bools, Floats, Ints
from estimator.sun import cos_zenith
from logger.daily.series import Series
from logger.settings import DayRule

_STEP_S = 120


class Calendar:
    """The days that some instants fall in.

    Time is weighed in three ways, since a gap matters only where the quantity could have changed:
    by the "clock", by "daylight", or by the "height" of the sun.
    """

    def __init__(self, instants_s: Floats, rule: DayRule, latitude: float, longitude: float):
        self._origin_s = rule.origin_s
        self._numbers = np.unique(self._number(instants_s))
        self.dates = self._numbers.astype("datetime64[D]")
        self.start_s: Floats = self._numbers * 86400.0 + rule.origin_s
        steps_s = (self.start_s[:, None] + np.arange(0, 86400, _STEP_S)).ravel()
        height = np.maximum(cos_zenith(steps_s + _STEP_S / 2, latitude, longitude), 0)
        self._steps_s = steps_s
        self._weights = {"clock": np.ones(len(height)), "daylight": height > 0, "height": height}

    def __len__(self) -> int:
        return len(self.dates)

    def day_of(self, series: Series) -> Ints:
        """Each interval's row: that of the day which holds its middle."""
        return np.searchsorted(self._numbers, self._number(series.middle_s))

    def total(self, series: Series, values: Floats | Bools) -> Floats:
        return np.bincount(self.day_of(series), values, len(self)).astype(float)

    def extreme(self, series: Series, values: Floats, pick: np.ufunc) -> Floats:
        extremes = np.full(len(self), np.nan)
        pick.at(extremes, self.day_of(series), values)
        return extremes

    def weight_s(self, start_s: Floats, end_s: Floats, weighed_by: str) -> Floats:
        weights = self._weights[weighed_by]
        before = (np.cumsum(weights) - weights) * _STEP_S
        instants_s = np.stack([start_s, end_s])
        step = np.maximum(np.searchsorted(self._steps_s, instants_s, side="right") - 1, 0)
        into_s = np.clip(instants_s - self._steps_s[step], 0, _STEP_S)
        so_far: Floats = before[step] + weights[step] * into_s
        return np.diff(so_far, axis=0).ravel()

    def coverage(self, series: Series, weighed_by: str) -> Floats:
        """The share of each day that was observed, from 0 to 1. A polar night misses nothing."""
        weight_s = self.weight_s(series.start_s, series.end_s, weighed_by)
        seen_s = self.total(series, weight_s * series.covered_s / series.length_s)
        whole_s = self.weight_s(self.start_s, self.start_s + 86400, weighed_by)
        return np.minimum(np.divide(seen_s, whole_s, out=np.ones(len(self)), where=whole_s > 0), 1)

    def split_at_day_ends(self, series: Series, weighed_by: str) -> Series:
        """Share out the amounts of long intervals that reach into two days.

        Where the sharing is a guess, the amount is kept but the time does not count as covered.
        """
        cut_s = self.start_s[np.searchsorted(self._numbers, self._number(series.end_s - 1))]
        long = (series.start_s < cut_s) & (series.length_s > 3600)
        if not long.any():
            return series
        across, cut_s = series.take(long), cut_s[long]
        start_s = np.concatenate([across.start_s, cut_s])
        end_s = np.concatenate([cut_s, across.end_s])
        weight_s = self.weight_s(start_s, end_s, weighed_by).reshape(2, -1) + 1e-9
        certain = (across.value == 0) | (weight_s.min(axis=0) < 60)
        value = (across.value * weight_s / weight_s.sum(axis=0)).ravel()
        covered_s = (end_s - start_s) * np.tile(certain, 2)
        parts = start_s, end_s - start_s, covered_s, value, value, value
        return Series(*map(np.append, vars(series.take(~long)).values(), parts))

    def _number(self, unix_s: Floats) -> Ints:
        return ((unix_s - self._origin_s) // 86400).astype(np.int64)
