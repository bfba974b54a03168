"""Feed the accumulator from readings, with one source for each quantity.

Where instruments overlap, the first in station.toml that has delivered a value is the source.
A sunshine sensor of any kind outranks a direct beam.
"""

from collections.abc import Sequence
from dataclasses import astuple
from typing import Any

from firmware_bridge import Instrument
from firmware_bridge.readings import SUNSHINE_THRESHOLD_WM2, Count, Reading
from logger.quantities import DNI, QUANTITIES, RAIN, SUNSHINE, Quantity
from logger.recording.accumulator import Accumulator
from logger.recording.counters import Mark, growth, is_possible

# Each counter's quantity, and the most that it can gain in a second.
_COUNTERS = {"sunshine_total_s": (SUNSHINE, 1.0), "rain_total_mm": (RAIN, 0.2)}
_BRIDGED_S = 30  # a lost frame or two leave no gap
_Rank = tuple[bool, int, str]  # derived from the beam; the instrument's place; counters first


class Sources:
    def __init__(self, instruments: Sequence[Instrument], sample_s: float, marks: Any) -> None:
        """`marks` is what the property of that name gave at the end of the last run."""
        self._places = {each.name: place for place, each in enumerate(instruments)}
        self._hold_s = max(2 * sample_s, 120)  # some devices answer only once a minute
        self._ranks: dict[Quantity, _Rank] = {}
        self._sampled_s: dict[Quantity, float] = {}
        self._marks = {
            QUANTITIES[name]: (instrument, Mark(Count(*count), *when))
            for name, (instrument, count, *when) in marks.items()
        }

    @property
    def marks(self) -> dict[str, Any]:
        return {
            quantity.name: [instrument, astuple(mark.count_), *mark[1:]]
            for quantity, (instrument, mark) in self._marks.items()
        }

    def count(
        self, into: Accumulator, name: str, reading: Reading, when: tuple[str, float, float]
    ) -> None:
        """Add what the reading's counters have gained. `when` is the rest of a Mark."""
        for channel, count in reading.counts.items():
            quantity, most_per_s = _COUNTERS[channel]
            valid = count.total >= 0
            if not self._claim(quantity, (False, self._places[name], "count"), valid):
                continue
            into.release(quantity)
            counted_by, before = self._marks.pop(quantity, (None, None))
            if not valid:
                into.reject(quantity, count.total)
                continue
            mark = Mark(count, *when)
            self._marks[quantity] = name, mark
            if before and counted_by == name:
                grown = growth(before, mark, most_per_s)
                if is_possible(grown, most_per_s):
                    into.add(quantity, *grown)
                else:
                    into.reject(quantity, grown.amount)

    def gauge(self, into: Accumulator, name: str, reading: Reading, now_s: float) -> None:
        for channel, value in reading.gauges.items():
            rank = False, self._places[name], "gauge"
            if channel == "sunshine_frac":
                self._hold(into, SUNSHINE, rank, value, 0 <= value <= 1.001, now_s)
                continue
            quantity = QUANTITIES[channel]
            valid = quantity.low <= value <= quantity.high
            self._hold(into, quantity, rank, value, valid, now_s)
            if quantity is DNI:
                sunny = float(value > SUNSHINE_THRESHOLD_WM2) if valid else value
                self._hold(into, SUNSHINE, (True, *rank[1:]), sunny, valid, now_s)

    def miss(self, into: Accumulator, name: str, now_s: float) -> None:
        """The instrument failed to answer, so its last values may no longer hold."""
        for quantity, sampled_s in self._sampled_s.items():
            if self._ranks[quantity][1] == self._places[name] and now_s - sampled_s >= _BRIDGED_S:
                into.release(quantity)

    def _hold(
        self,
        into: Accumulator,
        quantity: Quantity,
        rank: _Rank,
        value: float,
        valid: bool,
        now_s: float,
    ) -> None:
        if not self._claim(quantity, rank, valid):
            return
        if valid:
            into.hold(quantity, value, self._hold_s)
            self._sampled_s[quantity] = now_s
            self._marks.pop(quantity, None)  # a counter that returns must not catch up on this
        else:
            into.release(quantity)
            into.reject(quantity, value)

    def _claim(self, quantity: Quantity, rank: _Rank, valid: bool) -> bool:
        """Whether this source is the one to listen to. Only a valid value takes over."""
        best = self._ranks.get(quantity)
        if valid and (best is None or rank < best):
            self._ranks[quantity] = best = rank
        return best is None or rank == best
