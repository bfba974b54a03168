"""Where each run of records belongs in time.

A stretch is a run of records during which the clock did not jump. Its stamps are the monotonic
clock plus one offset. Stretches of one boot share that monotonic clock, so the best offset that
the boot ever learnt places them all, and no stored stamp has to change.
"""

from collections import defaultdict
from typing import Any, NamedTuple

from logger.store.session import Store

# What the logger knew of its clock, from worst to best.
CLOCK_STATES = ("unset", "stale", "unverified", "synchronised")


class Placed(NamedTuple):
    id: int
    boot_id: str
    record_s: int
    shift_s: int  # add this to a stored stamp
    clock: str  # the state of the clock that placed it
    start_s: int  # of the first record, and the end of the last, once shifted
    end_s: int


_WITH_SPANS = """
    SELECT *,
        (SELECT min(start_utc) FROM packed_records WHERE stretch = id) AS first_s,
        (SELECT max(start_utc) FROM packed_records WHERE stretch = id) AS last_s
    FROM stretches ORDER BY id
"""


def placed(store: Store) -> list[Placed]:
    """Every stretch that has records, in the order written."""
    rows = list(store.db.query(_WITH_SPANS))
    boots = defaultdict(list)
    for row in rows:
        boots[row["boot_id"]].append(row)
    best = {boot_id: max(stretches, key=_trust) for boot_id, stretches in boots.items()}
    return [_place(row, best[row["boot_id"]]) for row in rows if row["first_s"] is not None]


def _trust(row: dict[str, Any]) -> tuple[int, float]:
    return CLOCK_STATES.index(row["clock"]), row["began_s"]


def _place(row: dict[str, Any], best: dict[str, Any]) -> Placed:
    shift_s = round(best["offset_s"] - row["offset_s"])
    start_s, end_s = row["first_s"] + shift_s, row["last_s"] + shift_s + row["record_s"]
    return Placed(
        row["id"], row["boot_id"], row["record_s"], shift_s, best["clock"], start_s, end_s
    )
