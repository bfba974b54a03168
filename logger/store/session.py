"""An open database, for commands that come and go beside the logger."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from logger.settings import Station
from logger.store import database
from logger.store.locks import lock

if TYPE_CHECKING:
    from sqlite_utils import Database

_PATIENCE_S = 60


@dataclass(frozen=True)
class Store:
    folder: Path
    db: "Database"

    @contextmanager
    def writing(self) -> Iterator[None]:
        """One transaction, as the only writer. It may be nested."""
        if self.db.conn.in_transaction:
            yield
            return
        with lock(self.folder, "write", _PATIENCE_S), database.transaction(self.db.conn):
            yield


@contextmanager
def open_store(station: Station) -> Iterator[Store]:
    """Open the station's database, first creating or migrating it if need be."""
    from sqlite_utils import Database  # here, because the logger imports this package

    from logger.store.schema import prepare

    path = station.folder / database.FILE_NAME
    if not path.exists():
        prepare(station.folder)
    with (
        closing(database.connect(path, _PATIENCE_S)) as connection,
        database.explaining_damage(path),
    ):
        if database.format_version(connection) < database.FORMAT_VERSION:
            prepare(station.folder)
        yield Store(station.folder, Database(connection, execute_plugins=False))
