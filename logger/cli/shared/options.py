"""Options that mean the same in every command."""

from datetime import date
from pathlib import Path

import click


class _Day(click.ParamType):  # type: ignore[type-arg]
    name = "YYYY-MM-DD"

    def convert(
        self, value: object, param: click.Parameter | None, ctx: click.Context | None
    ) -> date:
        try:
            return date.fromisoformat(str(value))
        except ValueError:
            self.fail(f"{value!r} is not a date like 2026-01-31", param, ctx)


def refuse_overwriting(output: Path | None, *sources: Path | None) -> None:
    if output and output.exists() and any(path and output.samefile(path) for path in sources):
        raise click.UsageError(f"-o {output} would overwrite an input; choose another name")


def _spare_stations(context: click.Context, option: click.Parameter, path: Path | None) -> object:
    if path and path.resolve().name.lower().startswith(("station.db", "station.toml")):
        raise click.BadParameter(f"{path} is a station's own file; choose another name")
    return path


DAY = _Day()
FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
FOLDER = click.Path(file_okay=False, path_type=Path)
LATITUDE = click.FloatRange(-90, 90)
LONGITUDE = click.FloatRange(-180, 180)
ELEVATION = click.FloatRange(-500, 9000)
UTC_OFFSET = click.FloatRange(-12, 14)

station = click.option(
    "--station",
    "folder",
    type=FOLDER,
    envvar="SUNLOG_STATION",
    default=".",
    metavar="DIR",
    help="The station's folder.  [default: $SUNLOG_STATION, or the current folder]",
)
output = click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    callback=_spare_stations,
    help="Write to this file.",
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of a table.")
first_day = click.option("--from", "first_day", type=DAY, help="Leave out earlier days.")
last_day = click.option("--to", "last_day", type=DAY, help="Leave out later days.")
duration = click.option(
    "--duration",
    type=click.FloatRange(0, min_open=True),
    metavar="SECONDS",
    help="Stop after this long.",
)
replay = click.option(
    "--replay",
    type=FILE,
    help="Take the weather from this sub-daily CSV file, plain or gzipped.",
)
