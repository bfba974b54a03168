import pytest

from firmware_bridge import Count
from logger.recording.counters import Mark, growth


def mark(count, at_s, boot="pi-1", unix_s=None):
    return Mark(count, boot, at_s, at_s if unix_s is None else unix_s)


@pytest.mark.parametrize(
    ("before", "now", "expected"),
    [
        (mark(Count(100), 0), mark(Count(107), 10), (7, 10)),
        # wrapped, reset, and reset from a value too high to have wrapped
        (mark(Count(65530, wraps_at=65536), 0), mark(Count(2, wraps_at=65536), 10), (8, 10)),
        (mark(Count(900), 0), mark(Count(4), 10), (4, 10)),
        (mark(Count(60000, wraps_at=65536), 0), mark(Count(2, wraps_at=65536), 10), (2, 10)),
        # a new boot marker shows a restart even when the total is higher
        (mark(Count(5, "a", 9), 0), mark(Count(50, "b", 70), 600), (50, 70)),
        # we rebooted with a wrong clock; the bridge's uptime tells how long we were away
        (mark(Count(5, "a", 9), 80), mark(Count(905, "a", 3609), 30, "pi-2", -999), (900, 3600)),
    ],
)
def test_growth(before, now, expected):
    assert growth(before, now, most_per_s=1) == expected
