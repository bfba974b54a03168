"""A fault as a check sees it, row by row, and as a person reads it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from estimator.arrays import Bools
from estimator.checks.series import runs
from estimator.weather import Weather
from estimator.wording import span

_SPANS_LISTED = 4


@dataclass(frozen=True)
class Finding:
    """One kind of fault in one quantity. `days` counts the rows flagged; a warning has none."""

    kind: str
    message: str
    first: np.datetime64
    last: np.datetime64
    days: int
    columns: tuple[str, ...] = ()  # the columns that are out of use on those rows
    voids: bool = False  # the table as a whole is wrong, and nothing may be fitted to it

    def touches(self, weather: Weather) -> bool:
        """Whether this part of the table has a row within the finding's dates."""
        return bool(np.any((self.first <= weather.dates) & (weather.dates <= self.last)))


class Checked(NamedTuple):
    weather: Weather
    findings: tuple[Finding, ...]


@dataclass(frozen=True)
class Fault:
    """What a check yields. In `message`, "{when}" stands for the count and dates of the rows."""

    kind: str
    columns: tuple[str, ...]
    rows: Bools
    message: str
    voids: bool = False
    warning: bool = False  # worth telling, but too slight or too unsure to flag
    flagged_already: bool = False

    def flags(self, weather: Weather) -> dict[str, Bools]:
        """A flag on each column's values, or a remark on the rows if no column is to blame."""
        if self.warning or self.flagged_already:
            return {}
        if not self.columns:
            return {self.kind: self.rows}
        return {f"{c}:{self.kind}": self.rows & ~np.isnan(weather.raw(c)) for c in self.columns}

    def finding(self, weather: Weather) -> Finding:
        dates = weather.dates[self.rows]
        message = self.message.replace("{when}", _when(weather, self.rows))
        if self.warning:
            return Finding(self.kind, message, dates[0], dates[-1], days=0)
        columns = tuple(column for column in self.columns if column in weather.columns)
        return Finding(self.kind, message, dates[0], dates[-1], len(dates), columns, self.voids)


def _when(weather: Weather, rows: Bools) -> str:
    """For example "on 3 days (2020-01-05, 2020-03-01 to 2020-03-02)"."""
    count, dates = int(rows.sum()), weather.dates
    word, unit = ("in", "months") if weather.monthly else ("on", "days")
    if count == 1:
        return f"{word} {span(dates[rows])}"
    starts, ends = runs(rows)
    apart = starts[1:] - ends[:-1] > min(count // 30, 10)  # a few gaps do not break a long span
    starts, ends = starts[np.append(True, apart)], ends[np.append(apart, True)]
    starts, ends = starts[:_SPANS_LISTED], ends[:_SPANS_LISTED]
    spans = [span(dates[start:end]) for start, end in zip(starts, ends, strict=True)]
    if more := rows[ends[-1] :].sum():
        spans.append(f"and {more:,} more up to {span(dates[rows][-1:])}")
    return f"{word} {count:,} {unit} ({', '.join(spans)})"
