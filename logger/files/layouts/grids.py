"""Registers with time on both axes, in titled blocks beside and below each other.

The Nigerian Meteorological Agency's workbooks have (month, day) by year. Others have year by
month, day by month, or (year, month) by day. Each block is unfolded into one value a row.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from logger.files.hints import Hints
from logger.files.layouts import columns
from logger.files.layouts.axes import READERS, Run, keys_of, runs_in
from logger.files.layouts.body import body, line_of
from logger.files.meaning.headings import names_another_thing, recognise_title, time_role
from logger.files.meaning.numbers import is_missing
from logger.files.meaning.titles import position_in
from logger.files.tables import MISALIGNED, Heading, Row, Sheet, Table, column_name

_SEARCHED_ROWS = 100


def tables(sheet: Sheet, hints: Hints) -> list[Table]:
    if not any(map(runs_in, sheet.rows[:_SEARCHED_ROWS])):
        return []
    headers = {at: runs for at, row in enumerate(sheet.rows) if (runs := runs_in(row))}
    found: list[Table] = []
    title_start, earlier = 0, dict[int, list[str]]()
    for header, stop in pairwise([*headers, len(sheet.rows)]):
        blocks = list(_blocks(sheet, header, stop, headers[header]))
        lefts = [0, *(min(keys.values()) if own else run.start for run, keys, own in blocks[1:])]
        last = header
        for (run, keys, _), (left, right) in zip(blocks, pairwise([*lefts, None]), strict=True):
            title = _title(sheet.rows[title_start : header + 1], left or 0, right, run)
            earlier[run.start] = about = _inherited(title, earlier.get(run.start, []))
            parts, end = _unfold(sheet, range(header + 1, stop), run, keys, title, about)
            found, last = found + parts, max(last, end)
        title_start = last + 1
    return found + _tables_beside(sheet, headers, hints)


def _blocks(
    sheet: Sheet, header: int, stop: int, runs: list[Run]
) -> Iterator[tuple[Run, dict[str, int], bool]]:
    """Each run with its key columns, and whether they are its own or its neighbour's."""
    left, keys = 0, dict[str, int]()
    for run in runs:
        if run.start == left and left and run.numbers[0] == 1 != runs[0].numbers[0]:
            raise ValueError(
                f"the months of row {header + 1} run across the new year, so their year is in "
                "doubt. Arrange them from January to December"
            )
        own = keys_of(run, left, sheet.rows[header], sheet.rows[header + 1 : stop])
        left, keys = run.stop, own or keys
        if not keys:
            raise ValueError(
                f"row {header + 1} has {run.role}s across, but no column before them says what "
                "each row is. Head that column Year, Month or Day"
            )
        yield run, keys, bool(own)


def _title(rows: Sequence[Row], left: int, right: int | None, run: Run) -> list[str]:
    """The text above a block, and in its corner. A row of totals is no title."""
    corner = tuple(cell for cell in rows[-1][left : run.start] if not time_role(cell))
    parts = [*(row[left:right] for row in rows[:-1]), corner]
    numbers = [sum(bool(re.fullmatch(r"[-\d.,]+", cell)) for cell in part) for part in parts]
    return [line_of(p) for p, count in zip(parts, numbers, strict=True) if any(p) and count < 4]


def _inherited(title: list[str], above: list[str]) -> list[str]:
    """A block whose title says nothing new but its year holds what the block above it does."""
    own, known = (set(re.findall(r"[a-z]+", " ".join(each).lower())) for each in (title, above))
    nothing_new = own <= known | {"year"} and not any(map(recognise_title, title))
    return above if above and nothing_new else title


def _unfold(
    sheet: Sheet, span: range, run: Run, keys: dict[str, int], title: list[str], about: list[str]
) -> tuple[list[Table], int]:
    """One table for each parameter of a block, and the index of the block's last row."""
    roles = [role for role in READERS if role in keys]
    cells: dict[str, list[tuple[Row, str]]] = defaultdict(list)
    held: dict[str, str] = {}  # a year or a month may be written only where it changes
    last, strays = 0, []
    for row, place in zip(*body(sheet, span, run.stop), strict=True):
        said = {role: row[column].removeprefix(MISALIGNED) for role, column in keys.items()}
        held |= {role: text for role, text in said.items() if text or role in roles[-1:]}
        stamp = [READERS[role](held.get(role, "")) for role in roles]
        values = row[run.start :]
        if not all(stamp) or not any(value.removeprefix(MISALIGNED) for value in values):
            if sum(value[-1:].isdigit() for value in values) > 1:
                strays.append(f"row {place} ({' '.join(said.values()).strip() or 'unnamed'})")
            continue
        last = place - 1
        for column, (number, value) in enumerate(zip(run.numbers, values, strict=True), run.start):
            parts = {**dict(zip(roles, stamp, strict=True)), run.role: number}
            if value and (not is_missing(value) or _exists(parts)):
                unfolded = (*map(str, parts.values()), value)
                cells[held.get("parameter", "")].append(
                    (unfolded, f"cell {column_name(column)}{place}")
                )
    layout = f"{' and '.join(roles) or 'quantity'} by {run.role}"
    notes = tuple(f"Skipped {stray}, which has no date." for stray in strays)
    return [
        Table(
            sheet,
            layout,
            [*map(Heading, (*roles, run.role)), _heading(parameter, about, sheet)],
            [row for row, _ in found],
            [place for _, place in found],
            title,
            position_in(title),
            notes=notes,
        )
        for parameter, found in cells.items()
    ], last


def _exists(parts: dict[str, int]) -> bool:
    """Surely: registers mark 30 February as missing, and that is no fault."""
    return parts.get("day", 0) <= 28 and parts.get("doy", 0) <= 365


def _heading(parameter: str, about: list[str], sheet: Sheet) -> Heading:
    if parameter:
        return Heading(parameter, titles=(parameter,))
    lines = [line for line in reversed(about) if re.search(r"[^\W\d]", line)]
    joined = [" ".join(reversed(lines))] * (len(lines) > 1)
    titles = [*lines, *joined, *filter(None, [sheet.name])]
    # The nearest title rules: "Evaporation" under "Rainfall station" is no rain.
    last = next((at for at, line in enumerate(titles) if names_another_thing(line)), len(titles))
    return Heading("", titles=tuple(titles[: last + 1]))


def _tables_beside(sheet: Sheet, headers: dict[int, list[Run]], hints: Hints) -> list[Table]:
    """An ordinary table to the right of the blocks, as the Agency adds for wind."""
    right = max(runs[-1].stop for runs in headers.values())
    if not any(time_role(cell) for at in headers for cell in sheet.rows[at][right:]):
        return []
    return columns.tables(replace(sheet, rows=[row[right:] for row in sheet.rows]), hints)
