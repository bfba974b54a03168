"""What the user says about the files, where the files do not say it themselves."""

from dataclasses import dataclass, field

from logger.settings import DayRule

DATE_ORDERS = ("dmy", "mdy", "ymd", "yyddd", "serial")


@dataclass(frozen=True)
class Hints:
    columns: tuple[tuple[str, str, str], ...] = ()  # heading, quantity and unit
    ignore: tuple[str, ...] = ()  # headings
    where: tuple[tuple[str, str], ...] = ()  # heading, and the text of the rows to keep
    sheets: tuple[str, ...] = ()
    missing: tuple[str, ...] = ()
    encoding: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    year: int | None = None
    stamp: str | None = None  # whether a time is the "start" or the "end" of its interval
    utc_offset_h: float | None = None  # of times that name no zone
    day_start_h: float | None = None
    position: dict[str, float] = field(default_factory=dict)  # any of the fields of a Site
    station_day: DayRule | None = None  # set when the days are to be stored in a station
