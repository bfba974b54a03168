"""Bring history back into the database, from damaged files and from backups.

Rows are only added, so it is safe to repeat, and to run beside the logger.
"""

import heapq
import shutil
import sqlite3
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from operator import itemgetter
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from logger.settings import Station
from logger.store import database, schema
from logger.store.appender import Stretch, stretch_id
from logger.store.locks import lock
from logger.store.session import Store, open_store

Row = tuple[Any, ...]
_TIME_COLUMNS = {"entries": "entered_utc", "calibrations": "installed_utc", "events": "at_utc"}
_SKIPS = 20_000  # in a row, before the rest of a table is given up


def set_aside_if_damaged(folder: Path) -> Path | None:
    path = folder / database.FILE_NAME
    if not path.exists():
        return None
    with lock(folder, "write", patience_s=60):
        try:
            with closing(database.connect(path, patience_s=60)) as connection:
                database.verify(connection, path)
        except database.DamageError:
            return database.set_aside(path)
    return None


def merge(station: Station, source: Path) -> Counter[str] | None:
    """Add what the station lacks. Returns the rows gained by kind, or None if it is unreadable."""
    gained: Counter[str] = Counter()
    with _scratch_copy(source, station.folder) as old, open_store(station) as store:
        if old is None:
            return None
        for stretch in _readable(old, "SELECT * FROM stretches WHERE id >= ? ORDER BY id", 0, 5):
            gained["records"] += _merge_records(store, old, stretch[0], Stretch(*stretch[1:]))
        for table in _TIME_COLUMNS:
            rows = _readable(old, f"SELECT * FROM {table} WHERE id >= ? ORDER BY id", 0, 5)
            gained[table] += _merge_history(store, table, [row[1:] for row in rows])
    return gained


def mark_recovered(damaged: Path) -> Path:
    kept = damaged.with_name(f"{damaged.stem}.recovered")
    database.move(damaged, kept)
    return kept


@contextmanager
def _scratch_copy(source: Path, folder: Path) -> Iterator[sqlite3.Connection | None]:
    """Even reading can write to an SQLite file, and the source must stay as it is."""
    with TemporaryDirectory(dir=folder, prefix=".recover-") as scratch:
        copy = Path(scratch, "copy.db")
        shutil.copyfile(source, copy)
        if Path(f"{source}-wal").exists():
            shutil.copyfile(f"{source}-wal", f"{copy}-wal")
        with closing(sqlite3.connect(copy, isolation_level=None)) as connection:
            try:
                connection.execute("PRAGMA writable_schema = ON")  # lets a truncated file open
                version = database.format_version(connection)
            except sqlite3.DatabaseError:
                version = 0
            if version:
                database.check_format(source, version)
            if 0 < version < database.FORMAT_VERSION:
                schema.migrate(connection)
            yield connection if version else None


def _readable(connection: sqlite3.Connection, sql: str, key: int, skip: int) -> Iterator[Row]:
    """The rows of a query that is ordered by its first column, stepping over damaged pages."""
    failures = 0
    while failures < _SKIPS:
        try:
            for row in connection.execute(sql, [key]):
                if not isinstance(row[0], int) or row[0] < key:
                    raise sqlite3.DatabaseError("rows out of order")
                key, failures = row[0] + 1, 0
                yield row
            return
        except sqlite3.DatabaseError:
            key, failures = key + skip, failures + 1


def _merge_records(store: Store, old: sqlite3.Connection, old_id: int, stretch: Stretch) -> int:
    columns = [column.name for column in store.db.table("packed_records").columns][1:]
    select = (
        f"SELECT {', '.join(columns)} FROM packed_records "
        f"WHERE stretch = {old_id} AND start_utc >= ? ORDER BY start_utc"
    )
    first_s = int(stretch.began_s + stretch.offset_s) - 2 * stretch.record_s
    rows = _readable(old, select, first_s, 30 * stretch.record_s)
    with store.writing():
        marks = f"{stretch_id(store.db.conn, stretch)}{', ?' * len(columns)}"
        insert = f"INSERT OR IGNORE INTO packed_records (stretch, {', '.join(columns)})"
        return int(store.db.conn.executemany(f"{insert} VALUES ({marks})", rows).rowcount)


def _merge_history(store: Store, table: str, found: Sequence[Row]) -> int:
    """Order decides which row is in force, so weave the two histories together by time."""
    columns = [column.name for column in store.db.table(table).columns][1:]
    with store.writing():
        present = [row[1:] for row in store.db.execute(f"SELECT * FROM {table} ORDER BY id")]
        unmatched = Counter(present)
        lacking = []
        for row in found:
            unmatched[row] -= 1
            if unmatched[row] < 0:
                lacking.append(row)
        if lacking:
            when = itemgetter(columns.index(_TIME_COLUMNS[table]))
            # Within one second, what the station lacks came first unless it shares that history.
            histories = (present, lacking) if len(lacking) < len(found) else (lacking, present)
            store.db.execute(f"DELETE FROM {table}")
            insert = f"INSERT INTO {table} VALUES (NULL{', ?' * len(columns)})"
            store.db.conn.executemany(insert, heapq.merge(*histories, key=when))
    return len(lacking)
