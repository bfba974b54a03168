"""The ordinary table: headings above rows. Several may stand below or beside each other."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from logger.files.hints import Hints
from logger.files.meaning.dates import month_named
from logger.files.meaning.headings import key, recognise, time_role
from logger.files.meaning.titles import position_in
from logger.files.tables import MISALIGNED, Heading, Row, Sheet, Table, filled

_VALUE = re.compile(r"[-+]?[.,]?\d[\d.,:]*$|\d+[-/. ]\w+[-/. ]\d|\d{4}-\d")
_HEADING_ROWS = 3  # below the main one: units, statistics


def tables(sheet: Sheet, hints: Hints) -> list[Table]:
    rows = sheet.rows
    headers = list(_headers(rows, hints))
    titles = [0, *(_title_start(rows, at, floor + 1) for floor, at in pairwise(headers)), len(rows)]
    return [
        part
        for header, (start, stop) in zip(headers, pairwise(titles), strict=False)
        for part in _side_by_side(_table(sheet, start, header, stop, hints))
    ]


def headless(sheet: Sheet) -> Table:
    """No row was recognised as headings: those above the first values must do, if any."""
    first = next((at for at, row in enumerate(sheet.rows) if has_values(row)), len(sheet.rows))
    above = next((row for row in reversed(sheet.rows[:first]) if any(row)), ())
    width = len(sheet.rows[first]) if first < len(sheet.rows) else len(above)
    headings = [Heading(text) for text in padded(above, width)]
    rows, places = body(sheet, range(first, len(sheet.rows)), width)
    return Table(sheet, "columns", headings, rows, places)


def has_values(row: Row) -> bool:
    for cell in row:
        if _VALUE.match(cell):
            return True
        if cell and time_role(cell):
            return False
    return False


def line_of(row: Row) -> str:
    return " ".join(filter(None, row))


def padded(row: Row, width: int) -> Row:
    return row[:width] + ("",) * (width - len(row))


def body(sheet: Sheet, span: range, width: int) -> tuple[list[Row], list[int]]:
    """The rows that are not blank, each of this width, and their numbers.

    A row with a cell too many or too few may be shifted, so it keeps nothing but its date.
    """
    places = [at + 1 for at in span if any(sheet.rows[at])]
    rows = [sheet.rows[place - 1] for place in places]
    lengths = [len(row) for row in rows]
    usual = max(Counter(lengths).items(), key=lambda each: each[::-1], default=(0,))[0]
    for at, row in enumerate(rows):
        if len(row) != width or usual != width:
            beside = lengths[max(at - 1, 0) : at] + lengths[at + 1 : at + 2]
            alone = sheet.spaced or min(beside, default=0) > len(row)
            short = len(row) < min(usual, width) and alone and not (at == 0 < len(rows) - 2)
            long = len(row) > max(usual, width) and any(map(_VALUE.match, row[width:]))
            if short or long or (sheet.spaced and len(row) < usual):
                row = tuple(MISALIGNED + cell for cell in padded(row, width))
            rows[at] = padded(row, width)
    return rows, places


def _headers(rows: Sequence[Row], hints: Hints) -> Iterator[int]:
    """Of each run of rows without values, the one that names the most columns."""
    named = {key(name) for name, _, _ in hints.columns} - {""}
    best, best_score, first = 0, 0, True
    for at, row in enumerate(rows):
        if has_values(row):
            if best_score:
                yield best
                first = False
            best_score = 0
            continue
        cells = [cell for cell in row if cell]
        timed = sum(bool(time_role(cell)) for cell in cells)
        if len(row) < 2 or not cells or not (timed or first or len(cells) > 2):
            continue
        known = sum(bool(recognise(cell)) or key(cell) in named for cell in cells)
        valued = any(map(_VALUE.match, cells))  # such as "Year:, 2020"
        if (
            (known or not valued)
            and len(cells) > 1 - ("" in row[:1])
            and (timed or first or known > 1)
        ):
            score = 100 * bool(timed) + timed + known
            if score and score >= best_score:
                best, best_score = at, score
    if best_score and first:
        yield best


def _title_start(rows: Sequence[Row], header: int, floor: int) -> int:
    """Where the title of a later table begins: below the last row of values of the one before."""
    start = header
    while start > floor:
        cells = [cell for cell in rows[start - 1] if cell]
        if has_values(rows[start - 1]) and (
            len(cells) > 2
            or (len(cells) == 2 and (_VALUE.match(cells[0]) or month_named(cells[0])))
        ):
            break
        start -= 1
    return start


def _table(sheet: Sheet, start: int, header: int, stop: int, hints: Hints) -> Table:
    rows, top = sheet.rows, sheet.rows[header]
    if sheet.spaced and top[0] == "#":
        top = top[1:]
    first = header + 1
    while first < min(stop, header + 1 + _HEADING_ROWS) and _continues(top, rows[first]):
        first += 1
    below = [row for row in rows[header + 1 : first] if sum(map(bool, row)) > 1 or row[:1] == ("",)]
    width = max(map(len, [top, *below]))
    _refuse_unheaded(sheet, rows[first : min(first + 200, stop)], header, width, hints)
    above = rows[header - 1] if header > start and not has_values(rows[header - 1]) else ()
    headings = _headings(*(padded(row, width) for row in (above, top, *below)))
    title = [line_of(row) for row in rows[start:header] if any(row)]
    found = body(sheet, range(first, stop), width)
    return Table(sheet, "columns", headings, *found, title, position_in(title))


def _continues(top: Row, row: Row) -> bool:
    under_time = [cell for name, cell in zip(top, row, strict=False) if time_role(name)]
    return not has_values(row) and not any(
        re.search(r"\d", c) or month_named(c) for c in under_time
    )


def _refuse_unheaded(
    sheet: Sheet, rows: Sequence[Row], header: int, width: int, hints: Hints
) -> None:
    rows = [row for row in rows if has_values(row)]
    longer = [row for row in rows if any(map(_VALUE.match, row[width:]))]
    shorter = sheet.spaced and all(len(row) < width for row in rows)
    if rows and (shorter or 2 * len(longer) > len(rows)) and not hints.columns:
        raise ValueError(
            f"row {header + 1} has {width} headings, but the rows below it have "
            f"{len((longer or rows)[0])} cells. Look for decimal commas or blanks that split "
            'a cell. If the headings do stand over their values, add --column "HEADING=date"'
        )


def _headings(above: Row, top: Row, *below: Row) -> list[Heading]:
    """A heading may go on in the rows below, and a merged cell above may name a group of them."""
    groups, spread = filled(above), filled(top)
    headings = []
    for group, name, own, *rest in zip(groups, spread, top, *below, strict=True):
        more = " ".join(cell for cell in rest if re.search(r"[^-\s()\[\]]", cell))
        wording = f"{name} {more}" if more else own
        wordings = (f"{group} {wording}", wording) if group and wording else (wording,)
        text = own if time_role(own) or (own and top.count(own) == 1) else wording
        if more and not own and (time_role(more) or recognise(more)) and not recognise(wording):
            text, wordings = more, (more,)
        headings.append(Heading(text, wordings if wordings != (text,) else ()))
    return headings


def _side_by_side(table: Table) -> list[Table]:
    """Where the first date heading comes again, another table with its own dates begins."""
    timed = [key(each.text) if time_role(each.text) else "" for each in table.headings]
    first = next(filter(None, timed), None)
    again = [at for at, name in enumerate(timed) if name == first][1:]
    if not again:
        return [table]
    parts = []
    for start, stop in pairwise([0, *again, len(timed)]):
        rows = [row[start:stop] for row in table.rows]
        part = Table(**{**vars(table), "headings": table.headings[start:stop], "rows": rows})
        parts.append(part.take([at for at, row in enumerate(rows) if any(row)]))
    return parts
