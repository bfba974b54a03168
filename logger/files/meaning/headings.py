"""What a heading or a title names. A heading counts only if every word of it is understood."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from logger.files.meaning import vocabulary as words
from logger.files.meaning.units import Unit, own_unit, parse_unit, plain, split_unit

_SHORT_NAMES = {
    **dict.fromkeys(("tx", "tmx", "txk"), "t max"),
    **dict.fromkeys(("tn", "tmn", "tnk"), "t min"),
    "sdk": "sunshine",
    "rsk": "rain",
    "upm": "rh",  # the German weather service's
}
_HEIGHT_OR_DAY = r"(?<![\d.])(?:2|1\.[25]) ?m(?:et(?:er|re)s?)?\b|\b24 ?h(?:ours?|rs?)?\b"
_NOT_SUNSHINE = r"(N|So|S0)\b|[A-Za-z] ?/ ?[A-Za-z]o?\b"  # the day's length; ratios; serial numbers
_LONGEST = 120


class Meaning(NamedTuple):
    quantity: str
    unit: Unit | None = None
    statistic: str = ""
    exact: bool = False  # sunlog's own name for it


def key(text: str) -> str:
    """The same for all the ways to type one heading."""
    return "".join(c for c in text.casefold() if c.isalnum())


_OWN_NAMES = {key(name): name for name in (*words.KINDS, *words.SYNONYMS, *words.CARRIED)}


def is_estimate(heading: str) -> bool:
    return bool(re.fullmatch(f"({'|'.join(words.ESTIMATED)})(mj|kwh|wm2)", key(heading)))


def named(name: str) -> Meaning:
    """The meaning of one of sunlog's own column names."""
    quantity, unit = words.SYNONYMS.get(name, (name, "W/m2" * name.endswith("_wm2")))
    kind = words.KINDS.get(quantity)
    if kind is None:
        return Meaning(quantity, exact=True)
    return Meaning(quantity, parse_unit(unit, kind) if unit else own_unit(kind), exact=True)


@lru_cache(maxsize=4096)
def time_role(heading: str) -> str | None:
    """Which part of a date or a time the heading names."""
    if len(heading) > _LONGEST or "%" in heading:
        return None
    outside = re.sub(r"[(\[].*|(?i:[dmy]{2,4}([-/.][dmy]{2,4}){2}).*", "", heading) or heading
    tokens = re.findall(r"[a-z]+|\d+", plain(outside))
    for name in ("".join(tokens), "".join(t for t in tokens if t not in words.TIME_FILLER)):
        for role, names in words.TIME_WORDS.items():
            if name in names:
                return role
    return "date" if set(tokens) in ({"start", "utc"}, {"end", "utc"}, {"utc"}) else None


@lru_cache(maxsize=4096)
def recognise(heading: str) -> Meaning | None:
    if key(heading) in _OWN_NAMES:
        return named(_OWN_NAMES[key(heading)])
    if len(heading) > _LONGEST or is_estimate(heading) or re.match(_NOT_SUNSHINE, heading):
        return None
    text = re.sub(_HEIGHT_OR_DAY, " ", plain(heading)).replace("r/fall", "rainfall")
    if found := re.fullmatch(r"(satellite|gunn[ -]bellani)(.*)", text):
        unit = parse_unit(found[2], "radiation")
        if unit or text == "satellite":
            return Meaning("satellite_mj" if found[1] == "satellite" else "gunn_bellani_mj", unit)
    return next(filter(None, (_as(subject, text) for subject in words.SUBJECTS)), None)


def names_another_thing(title: str) -> bool:
    return not words.OTHER_THINGS.isdisjoint(re.findall(r"[a-z]+", plain(title[:400])))


def recognise_title(title: str) -> Meaning | None:
    """Free text may have any other words, but must name one quantity and nothing else."""
    text = plain(title[:400])
    if names_another_thing(title) or re.search(r"\b(days|number of|count)\b", text):
        return None
    found = list(filter(None, (_as(subject, text, loosely=True) for subject in words.SUBJECTS)))
    if found and found[0].quantity == "gunn_bellani_ml":
        return found[0]
    return found[0] if len(found) == 1 else None


def _as(subject: str, text: str, loosely: bool = False) -> Meaning | None:
    kind = words.KINDS[subject]
    own, symbols = words.SUBJECTS[subject], words.SYMBOLS.get(subject, frozenset())
    if kind == "rain" and not loosely and not re.search(r"[mc]m|mill|inch|tenth|0\.", text):
        text = re.sub(r"\bin\b", "inch", text)
    unit, rest = split_unit(text, kind)
    if loosely and not unit and re.search(r"%|\b(mm|ml|btu)\b", text):
        return None  # in a unit of some other kind
    own |= symbols if unit else frozenset()
    known = own.union(words.QUALIFIERS.get(subject, ()), words.FILLER, *words.STATISTICS.values())
    tokens = " ".join(_SHORT_NAMES.get(t, t) for t in re.findall(r"[a-z%]+|\d+", rest)).split()
    if loosely:  # short words turn up by chance
        parts = [_parts(token, known) for token in tokens if len(token) > 2 or token == "rh"]
    else:
        numbered = [t for t in tokens if t.isdigit() and (len(t) == 1 or kind == "humidity")]
        parts = [_parts(t, known) for t in tokens if t not in (*numbered, *words.SMALL_WORDS)]
        if not all(parts):
            return None
    said = {word for part in parts for word in part}
    statistics = [name for name, names in words.STATISTICS.items() if said & names]
    bare_extreme = kind == "temperature" and not loosely and said & {"max", "min"}
    return _with_statistics(subject, unit, statistics) if said & own or bare_extreme else None


def _with_statistics(subject: str, unit: Unit | None, statistics: list[str]) -> Meaning | None:
    extremes = [name for name in statistics if name in ("max", "min")]
    if len(extremes) > 1 or (extremes and subject not in ("temp_c", "rh_pct")):
        return None
    if subject == "temp_c" and extremes:
        return Meaning(f"t{extremes[0]}_c", unit)
    return Meaning(subject, unit, statistics[0] if statistics else "")


def _parts(token: str, known: Iterable[str]) -> list[str]:
    """The known words that run together in a token, as in "maxtemp"; none if any is left over."""
    present = sorted((word for word in known if word in token), key=len)
    ways: dict[int, list[str]] = {0: []}
    for at in range(len(token)):
        for word in present if at in ways else ():
            if token.startswith(word, at):
                ways.setdefault(at + len(word), [*ways[at], word])
    return ways.get(len(token), [])
