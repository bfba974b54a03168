"""Notice what the clock does, and begin a new stretch whenever its stamps change meaning."""

from logger.clock import Clock
from logger.recording.journal import Journal
from logger.store.appender import Stretch

_JUMP_S = 2.0
_EARLIEST_S = 1_009_843_200  # 2002: a clock that lost its power restarts in 1970 or 2000
_DOUBTS = {
    "unset": "the clock is not set. Records are kept, and dated if it is set before the next boot",
    "stale": "the clock is behind the last record. Records are flagged until it is set",
    "unverified": "no network or battery clock vouches for the time. Records are flagged till then",
}


class Timekeeper:
    def __init__(self, clock: Clock, record_s: int, floor_s: float, journal: Journal) -> None:
        """`floor_s` is the last time that the previous boot saw: the true time must be later."""
        self._clock, self._record_s, self._floor_s = clock, record_s, floor_s
        self._journal = journal
        self.stretch = self._begin(clock.boot_id())

    def now_s(self) -> float:
        """Unix time by this stretch's offset: it moves with the monotonic clock."""
        return self._clock.monotonic_s() + self.stretch.offset_s

    def has_jumped(self) -> bool:
        return abs(self._clock.now_s() - self.now_s()) > _JUMP_S

    def is_newly_trusted(self) -> bool:
        return self.stretch.clock != "synchronised" and self._state() == "synchronised"

    def renew(self) -> None:
        jump_s = self._clock.now_s() - self.now_s()
        if abs(jump_s) > _JUMP_S:
            self._journal.note("clock", "jump", f"the clock jumped by {jump_s:+.0f} s")
        self.stretch = self._begin(self.stretch.boot_id)

    def _begin(self, boot_id: str) -> Stretch:
        state = self._state()
        self._journal.condition("clock", state if state in _DOUBTS else "", _DOUBTS.get(state, ""))
        began_s = self._clock.monotonic_s()
        return Stretch(boot_id, began_s, self._clock.now_s() - began_s, state, self._record_s)

    def _state(self) -> str:
        now_s = self._clock.now_s()
        if now_s < _EARLIEST_S:
            return "unset"
        if self._clock.synchronised():
            return "synchronised"
        return "stale" if now_s < self._floor_s - _JUMP_S else "unverified"
