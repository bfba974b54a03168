"""Time, as an argument: the system's clock, or a fast one that skips every wait."""

import time
from pathlib import Path
from typing import Protocol


class Clock(Protocol):
    def now_s(self) -> float:
        """Unix time. It may be wrong, and may jump."""

    def monotonic_s(self) -> float:
        """Seconds since boot. It never jumps."""

    def boot_id(self) -> str:
        """Differs whenever `monotonic_s` has started again."""

    def synchronised(self) -> bool:
        """Whether `now_s` is vouched for, by the network or by a battery-backed clock."""

    def wait(self, seconds: float) -> None: ...


class SystemClock:
    def now_s(self) -> float:
        return time.time()

    def monotonic_s(self) -> float:
        return time.monotonic()

    def boot_id(self) -> str:
        return Path("/proc/sys/kernel/random/boot_id").read_text().strip()

    def synchronised(self) -> bool:
        return Path("/run/systemd/timesync/synchronized").exists()

    def wait(self, seconds: float) -> None:
        time.sleep(seconds)
