"""Verified copies of the database, made while the logger runs."""

import re
import sqlite3
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

from logger.disk import replace_file, sync_folder
from logger.store import database


def back_up(folder: Path, destination: Path, keep: int, now_s: float) -> Path:
    """Copy the database and the settings, then delete all but the last `keep` such copies.

    Copies are numbered as well as dated, since the clock may be wrong. They bear the name of the
    station's folder, so that several stations can share one disk.
    """
    earlier = list_backups(folder, destination)
    number = int(earlier[-1].stem.split("-")[-2]) + 1 if earlier else 1
    stamp = f"{number:04}-{datetime.fromtimestamp(now_s, UTC):%Y%m%d}"
    copy = destination / f"{folder.resolve().name}-{stamp}.db"
    copy_database(folder / database.FILE_NAME, copy)
    replace_file(copy.with_suffix(".toml"), (folder / "station.toml").read_bytes())
    for old in [*earlier, copy][:-keep]:
        # A database only grows. A larger old copy holds history that this one has lost.
        if old.stat().st_size <= copy.stat().st_size:
            old.unlink()
            old.with_suffix(".toml").unlink(missing_ok=True)
    return copy


def list_backups(folder: Path, destination: Path) -> list[Path]:
    """This station's rotating copies, oldest first."""
    pattern = re.compile(re.escape(folder.resolve().name) + r"-(\d+)-\d{8}\.db")
    matches = ((pattern.fullmatch(path.name), path) for path in destination.glob("*.db"))
    return [path for _, path in sorted((int(match[1]), path) for match, path in matches if match)]


def copy_database(path: Path, copy: Path) -> None:
    """The copy gets its name only once every page of it has been read back and found sound."""
    copy.parent.mkdir(exist_ok=True)
    draft = copy.with_name(f".{copy.name}.part")
    draft.unlink(missing_ok=True)
    try:
        with (
            closing(database.connect(path, patience_s=60)) as source,
            closing(sqlite3.connect(draft)) as target,
            database.explaining_damage(path),
        ):
            source.backup(target)
            target.execute("PRAGMA journal_mode = DELETE")  # one file, readable anywhere
            database.verify(target, path)
        draft.replace(copy)
        sync_folder(copy.parent)
    finally:
        draft.unlink(missing_ok=True)
