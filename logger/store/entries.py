"""Daily values that were typed or imported. A later entry supersedes an earlier, and keeps it."""

from collections.abc import Iterable
from typing import NamedTuple

from logger.store.session import Store


class Entry(NamedTuple):
    date: str  # YYYY-MM-DD, or YYYY-MM for a monthly mean
    quantity: str  # a daily column, or a Gunn-Bellani's level_ml or reset_to_ml
    value: float | None  # None withdraws the earlier entries
    origin: str  # "typed", or the file and row
    flags: str = ""  # as in the export, separated by spaces


_FIELDS = ", ".join(Entry._fields)


def add(store: Store, entries: Iterable[Entry], now_s: float) -> None:
    with store.writing():
        store.db.conn.executemany(
            f"INSERT INTO entries ({_FIELDS}, entered_utc) VALUES (?, ?, ?, ?, ?, {int(now_s)})",
            entries,
        )


def current(store: Store, monthly: bool = False) -> list[Entry]:
    """The entry in force for each date and quantity."""
    sql = f"SELECT {_FIELDS} FROM entries WHERE length(date) = ? ORDER BY id"
    latest = {row[:2]: row for row in store.db.execute(sql, [7 if monthly else 10])}
    return [Entry._make(row) for row in latest.values() if row[2] is not None]


def history(store: Store, date: str) -> list[tuple[Entry, int]]:
    """Every entry for one date, oldest first, each with the Unix time at which it was made."""
    sql = f"SELECT {_FIELDS}, entered_utc FROM entries WHERE date = ? ORDER BY id"
    return [(Entry._make(row[:-1]), row[-1]) for row in store.db.execute(sql, [date])]
