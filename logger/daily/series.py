"""One quantity's sub-daily values, and the screening that sets bad ones aside."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from estimator.arrays import Bools, Floats
from logger.quantities import GHI, RH, SUNSHINE, TEMP, Quantity

_STUCK_S = 3 * 3600  # a still night can hold one value for an hour or two, but not for longer
_STUCK_INTERVALS = 6
_NIGHT_OFFSET_WM2 = 2


@dataclass(frozen=True)
class Series:
    """Intervals in time order, each with a value that was observed for `covered_s` of it."""

    start_s: Floats
    length_s: Floats
    covered_s: Floats
    value: Floats
    low: Floats
    high: Floats

    @classmethod
    def of(
        cls, quantity: Quantity, start_s: Floats, length_s: Floats, columns: Mapping[str, Floats]
    ) -> "Series":
        """The intervals that have this quantity. A counter's catch-up reaches back over its gap."""
        value = columns.get(quantity.name, np.full(len(start_s), np.nan))
        low, high = [columns.get(name, value) for name in quantity.extremes] or [value, value]
        value = np.where(np.isnan(value), (low + high) / 2, value)
        covered_s = columns.get(quantity.covered, length_s)
        span_s = np.fmax(length_s, covered_s)
        bounds = np.fmin(low, value), np.fmax(high, value)
        whole = cls(start_s + length_s - span_s, span_s, covered_s, value, *bounds)
        return whole.take(~np.isnan(value))

    def __len__(self) -> int:
        return len(self.value)

    @property
    def end_s(self) -> Floats:
        return self.start_s + self.length_s

    @property
    def middle_s(self) -> Floats:
        return self.start_s + self.length_s / 2

    def take(self, rows: Bools) -> "Series":
        return Series(**{name: values[rows] for name, values in vars(self).items()})


def faults(quantity: Quantity, series: Series, sun_is_up: Callable[[], Bools]) -> dict[str, Bools]:
    """The intervals to set aside, by the name of their fault."""
    impossible = (series.low < quantity.low) | (series.high > quantity.high)
    if quantity is SUNSHINE:  # a pulse counter can run a pulse ahead
        impossible |= series.value > series.length_s + 60
    if quantity is TEMP:
        impossible[~impossible] = _spikes(series.take(~impossible))
    stuck = _unchanging(series) & (quantity in (TEMP, RH, GHI))
    if quantity is RH:  # fog can last
        stuck &= series.value < 90
    if quantity is GHI:
        stuck &= sun_is_up() | (series.value > _NIGHT_OFFSET_WM2)
    return {"impossible": impossible, "stuck": stuck & ~impossible}


def running_median(values: Floats) -> Floats:
    """Over five values: it removes spikes, but keeps steps and slopes."""
    if len(values) < 3:
        return values
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(values, 2, mode="reflect"), 5)
    return np.sort(windows, axis=1)[:, 2]


def _spikes(series: Series) -> Bools:
    """Air changes by at most 3 °C in a minute (Zahumenský); we allow 12 °C in an hour."""
    usual = running_median(series.value)
    allowed_c = 3 + 9 * series.length_s / 3600
    return np.maximum(series.high - usual, usual - series.low) > allowed_c


def _unchanging(series: Series) -> Bools:
    moved = (np.diff(series.value, prepend=np.nan) != 0) | (series.low != series.high)
    run = np.cumsum(moved)
    lasting = (np.bincount(run, series.length_s) > _STUCK_S) & (np.bincount(run) > _STUCK_INTERVALS)
    return lasting.take(run)
