"""Where a command's days come from: the files that it was given, or else the station."""

from collections.abc import Callable
from functools import cached_property, wraps
from pathlib import Path
from typing import Any

import click

from estimator import Site, Weather
from estimator.checks import Checked, Finding, check
from logger.cli import options
from logger.files import read_files
from logger.settings import Station, load_station


class Source:
    """A command's checked days. Nothing is read until it is asked for."""

    def __init__(self, files: tuple[Path, ...], folder: Path, position: dict[str, Any]) -> None:
        self.files, self._folder, self._position = files, folder, position

    @cached_property
    def station(self) -> Station | None:
        return None if self.files else load_station(self._folder)

    @property
    def name(self) -> str:
        return self.station.name if self.station else self.files[0].stem

    @property
    def weather(self) -> Weather:
        return self._checked.weather

    @property
    def findings(self) -> tuple[Finding, ...]:
        return self._checked.findings

    @cached_property
    def _checked(self) -> Checked:
        if self.station:
            from logger.daily import station_weather

            return check(station_weather(self.station))
        if self._position["latitude"] is None:
            raise click.UsageError("give the station's --latitude with the files")
        return check(read_files(self.files, Site(**self._position)))


def inputs(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command FILE..., --station, the position and the reader's options, as `source`."""

    @click.argument("files", nargs=-1, type=click.Path(exists=True, dir_okay=False, path_type=Path))
    @options.station
    @click.option("--latitude", type=options.LATITUDE, help="Degrees north.")
    @click.option("--longitude", type=options.LONGITUDE, help="Degrees east.")
    @click.option("--elevation", "elevation_m", type=options.ELEVATION, help="Metres.")
    @wraps(command)
    def with_source(files: tuple[Path, ...], folder: Path, **others: Any) -> None:
        position = {key: others.pop(key) for key in ("latitude", "longitude", "elevation_m")}
        command(source=Source(files, folder, position), **others)

    return with_source
