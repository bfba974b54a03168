"""Time, as an argument: the system's clock, or a fast one that skips every wait."""

import os
import sys
import time
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Protocol


class Clock(Protocol):
    patience_s: float  # real seconds for which a round of samples waits on a slow port

    def now_s(self) -> float:
        """Unix time. It may be wrong, and may jump."""

    def monotonic_s(self) -> float:
        """Seconds since boot. It never jumps."""

    def boot_id(self) -> str:
        """Differs whenever `monotonic_s` has started again."""

    def synchronised(self) -> bool:
        """Whether the network or a battery-backed clock vouches for `now_s`."""

    def wait(self, seconds: float) -> None: ...

    def interrupt(self) -> None:
        """End a wait early. Safe in a signal handler."""


class SystemClock:
    patience_s = 0.5

    def __init__(self) -> None:
        self._interrupts: SimpleQueue[None] = SimpleQueue()

    def now_s(self) -> float:
        return time.time()

    def monotonic_s(self) -> float:
        if sys.platform == "linux":
            return time.clock_gettime(time.CLOCK_BOOTTIME)  # this one runs on through a suspend
        return time.monotonic()

    def boot_id(self) -> str:
        try:
            return Path("/proc/sys/kernel/random/boot_id").read_text().strip()
        except OSError:
            return os.urandom(8).hex()

    def synchronised(self) -> bool:
        # Other systems are desktops, which keep their own time.
        return sys.platform != "linux" or _kernel_is_synchronised() or _agrees_with_rtc()

    def wait(self, seconds: float) -> None:
        with suppress(Empty):
            self._interrupts.get(timeout=seconds)

    def interrupt(self) -> None:
        self._interrupts.put(None)


class FastClock:
    """Time moves only when the logger waits, so a simulated month takes seconds."""

    patience_s = 60.0

    def __init__(self, start_s: float) -> None:
        self._start_s = start_s
        self._elapsed_s = 0.0

    def now_s(self) -> float:
        return self._start_s + self._elapsed_s

    def monotonic_s(self) -> float:
        return self._elapsed_s

    def boot_id(self) -> str:
        return f"simulated-{self._start_s:.0f}"

    def synchronised(self) -> bool:
        return True

    def wait(self, seconds: float) -> None:
        self._elapsed_s += seconds

    def interrupt(self) -> None:
        pass


def _kernel_is_synchronised() -> bool:
    """Every NTP client tells the kernel, and setting the time by hand takes that back."""
    import ctypes

    read_only_request = ctypes.create_string_buffer(512)
    return ctypes.CDLL(None).adjtimex(read_only_request) not in (-1, 5)  # 5 is TIME_ERROR


def _agrees_with_rtc() -> bool:
    """An RTC with no battery restarts from 1970 or 2000, and so disagrees or is seen as unset."""
    try:
        return abs(int(Path("/sys/class/rtc/rtc0/since_epoch").read_text()) - time.time()) < 5
    except (OSError, ValueError):
        return False
