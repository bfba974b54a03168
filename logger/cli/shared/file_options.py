"""The options that tell the reader what a file does not say itself."""

from collections.abc import Callable
from typing import Any

import click

from logger.cli.shared import options
from logger.files import Hints
from logger.files.hints import DATE_ORDERS
from logger.files.meaning.headings import named
from logger.files.meaning.units import UNITS, parse_unit
from logger.files.meaning.vocabulary import KINDS, SYNONYMS, TIME_WORDS

_TARGETS = (*KINDS, *SYNONYMS, *TIME_WORDS)


def _columns(
    context: click.Context, option: click.Parameter, texts: tuple[str, ...]
) -> tuple[tuple[str, str, str], ...]:
    return tuple(map(_column, texts))


def _column(text: str) -> tuple[str, str, str]:
    heading, _, target = text.rpartition("=")
    quantity, _, unit = (part.strip() for part in target.partition(":"))
    if (quantity := quantity.lower()) not in _TARGETS:
        if heading.strip() in _TARGETS:
            raise click.BadParameter(f'the heading comes first: "{target}={heading}"')
        raise click.BadParameter(f"{quantity!r} is none of {', '.join(_TARGETS)}")
    if unit and quantity in TIME_WORDS:
        raise click.BadParameter(f"{quantity} takes no unit; see --date-order and --utc-offset")
    if unit and not parse_unit(unit, kind := KINDS[named(quantity).quantity]):
        units = ", ".join(each.name for each in UNITS[kind])
        raise click.BadParameter(f"{unit!r} is no unit of {quantity}; use one of {units}")
    return heading.strip(), quantity, unit


def _where(
    context: click.Context, option: click.Parameter, texts: tuple[str, ...]
) -> tuple[tuple[str, str], ...]:
    if not all("=" in text for text in texts):
        raise click.BadParameter('write it as HEADING=TEXT, such as "Station=Ilorin"')
    return tuple(
        (name.strip(), text.strip()) for name, _, text in (t.partition("=") for t in texts)
    )


def _decimal(context: click.Context, option: click.Parameter, name: str | None) -> str | None:
    return {"comma": ",", "point": "."}.get(name or "")


# By the field of Hints that each one fills.
_OPTIONS: dict[str, tuple[str, str, dict[str, Any]]] = {
    "columns": (
        "--column",
        'What a column holds, as in "MaxT=tmax_c:F". "#3" is the third column.',
        {"metavar": "HEADING=QUANTITY[:UNIT]", "multiple": True, "callback": _columns},
    ),
    "ignore": ("--ignore", "Leave out a column.", {"metavar": "HEADING", "multiple": True}),
    "where": (
        "--where",
        "Read only the rows with this text in this column.",
        {"metavar": "HEADING=TEXT", "multiple": True, "callback": _where},
    ),
    "sheets": ("--sheet", "Read only this sheet.", {"metavar": "NAME", "multiple": True}),
    "missing": ("--missing", "Another code for no value.", {"metavar": "CODE", "multiple": True}),
    "encoding": ("--encoding", "Of a text file, such as cp1251.", {"metavar": "NAME"}),
    "decimal": (
        "--decimal",
        "The decimal mark.",
        {"type": click.Choice(["point", "comma"]), "callback": _decimal},
    ),
    "date_order": ("--date-order", "How to read 02/08/2022.", {"type": click.Choice(DATE_ORDERS)}),
    "year": (
        "--year",
        "The year of a table that names none.",
        {"type": click.IntRange(1800, 2199), "metavar": "YYYY"},
    ),
    "stamp": (
        "--stamp",
        "Whether a row's time starts or ends its interval.",
        {"type": click.Choice(["start", "end"])},
    ),
    "utc_offset_h": (
        "--utc-offset",
        "The zone of sub-daily times, in hours east of UTC.",
        {"type": options.UTC_OFFSET, "metavar": "HOURS"},
    ),
}


def file_options(command: Callable[..., None]) -> Callable[..., None]:
    for name, (flag, explanation, settings) in reversed(_OPTIONS.items()):
        command = click.option(flag, name, help=explanation, **settings)(command)
    return command


def pop_hints(given: dict[str, Any]) -> Hints:
    """Take these options out of a command's arguments."""
    return Hints(**{name: given.pop(name) for name in _OPTIONS})
