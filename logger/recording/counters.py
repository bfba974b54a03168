"""How much a running total has grown, across wraps and restarts of either side."""

from typing import NamedTuple

from firmware_bridge.readings import Count


class Mark(NamedTuple):
    """A count, and when the logger saw it. The last is stored with each record."""

    count_: Count
    boot_id: str
    monotonic_s: float
    unix_s: float


class Growth(NamedTuple):
    amount: float
    span_s: float  # the time in which it gathered, ending now


def growth(before: Mark, now: Mark, most_per_s: float) -> Growth:
    """`most_per_s` is the fastest that this total can grow, which tells a wrap from a restart."""
    old, new = before.count_, now.count_
    span_s = _elapsed_s(before, now)
    restarted = new.boot != old.boot or (new.uptime_s or 0) < (old.uptime_s or 0)
    if not restarted and new.total >= old.total:
        return Growth(new.total - old.total, span_s)
    if not restarted and new.wraps_at:
        wrapped = Growth(new.total + new.wraps_at - old.total, span_s)
        if is_possible(wrapped, most_per_s) and old.total - new.total > new.wraps_at / 2:
            return wrapped
    if new.uptime_s is None:  # it restarted at an unknown time, so a long gap is not covered
        return Growth(new.total, span_s if span_s <= 600 else new.total / most_per_s)
    same_boot = before.boot_id == now.boot_id
    return Growth(new.total, min(new.uptime_s, span_s) if same_boot else new.uptime_s)


def is_possible(grown: Growth, most_per_s: float) -> bool:
    """A minute's slack allows for pulse counters and late replies, and 1 % for a resonator."""
    return 0 <= grown.amount <= most_per_s * (1.01 * grown.span_s + 60)


def _elapsed_s(before: Mark, now: Mark) -> float:
    if before.boot_id == now.boot_id:
        return now.monotonic_s - before.monotonic_s
    # Across our own reboot, the device's clock is better than ours.
    old, new = before.count_, now.count_
    if old.boot == new.boot and old.uptime_s is not None and new.uptime_s is not None:
        return new.uptime_s - old.uptime_s
    return max(now.unix_s - before.unix_s, 0)
