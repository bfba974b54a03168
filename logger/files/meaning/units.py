"""Units: their spellings, and what each is worth in sunlog's own."""

import re
import unicodedata
from dataclasses import dataclass, replace

import numpy as np

from estimator.arrays import Floats


@dataclass(frozen=True)
class Unit:
    name: str
    factor: float = 1.0
    zero: float = 0.0  # its reading at 0 °C
    per: str = ""  # "hour", "day" or "month" for a rate; "" for an amount in the row's own period
    scale: float = 1.0  # 0.1 for tenths

    def __str__(self) -> str:
        scale = "" if self.scale == 1 else f"{self.scale:g} "
        return scale + self.name + (f"/{self.per}" if self.per and not self.is_power else "")

    @property
    def is_power(self) -> bool:
        return self.name.endswith("W/m2")

    def convert(self, values: Floats, length_s: Floats | float) -> Floats:
        """To sunlog's unit; a rate becomes the amount that it gives in `length_s`."""
        if self.name == "h.mm":
            minutes = (values % 1 * 100).round(6)
            return np.where(minutes < 60, values // 1 + minutes / 60, np.nan)
        periods = {"hour": length_s / 3600, "day": length_s / 86400}.get(self.per, 1.0)
        return (values * self.scale - self.zero) * self.factor * periods


_BY = r" ?(?:/|per|\.|\*)? ?"
_M2 = rf"(?:{_BY}(?:m ?(?:\^|\*\*)? ?-? ?2|m\*m|sq\.? ?m|square met(?:er|re)s?))"
_CM2 = rf"{_BY}(?:cm ?\^? ?-? ?2|sq\.? ?cm)"
_DEGREES = r"(?:deg(?:rees?)?\.? ?|o|0)?"
_PER = (
    r"(?: ?(?:/|per) ?(day|d|jour|dia|month|mo|hour|hr|h)"
    r"|[ .]?(day|d|month|hr|h) ?\^?-1|(?<=2)[ .]?(day|d))"
)
_PERIODS = {"d": "day", "j": "day", "m": "month", "h": "hour"}

# By kind, each with its spellings. The first of a kind is sunlog's own.
UNITS = {
    "radiation": {
        Unit("MJ/m2"): rf"(?:mj|megajoules?){_M2}?",
        Unit("kWh/m2", 3.6): rf"k ?w[ .-]?h(?:rs?)?{_M2}?",
        Unit("Wh/m2", 0.0036): rf"w[ .-]?h(?:rs?)?{_M2}?",
        Unit("J/cm2", 0.01): rf"j(?:oules?)?{_CM2}",
        Unit("cal/cm2", 0.04184): rf"cal(?:ories)?{_CM2}|langleys?|ly",
        Unit("kJ/m2", 1e-3): rf"kj{_M2}?",
        Unit("J/m2", 1e-6): rf"j(?:oules?)?{_M2}",
        Unit("kW/m2", 3.6, per="hour"): rf"kw{_M2}?",
        Unit("W/m2", 0.0036, per="hour"): rf"w(?:atts?)?{_M2}?",
    },
    "temperature": {
        Unit("C"): rf"{_DEGREES}(?:c|cel[sc]ius|centigrade)",
        Unit("F", 5 / 9, 32): rf"{_DEGREES}(?:f|fahrenheit)",
        Unit("K", 1, 273.15): rf"{_DEGREES}(?:k|kelvin)",
    },
    "sunshine": {
        Unit("h"): r"(?:hh?|hrs?) ?: ?(?:mm|mins?)(?::ss)?|h(?!\.mm)|hrs?|hours?|heures?|horas?",
        Unit("h.mm"): r"hh?\.mm",
        Unit("min", 1 / 60): r"mins?|minutes?",
        Unit("s", 1 / 3600): r"s|secs?|seconds?",
    },
    "rain": {
        Unit("mm"): r"mm|millimet(?:er|re)s?",
        Unit("cm", 10): r"cm",
        Unit("inch", 25.4): r"inch(?:es)?|ins",
    },
    "humidity": {Unit("%"): r"%|pct|per ?cents?|percentage", Unit("fraction", 100): r"fraction"},
    "volume": {Unit("ml"): r"ml|millilit(?:er|re)s?|cc|cm3"},
}


def own_unit(kind: str) -> Unit:
    return next(iter(UNITS[kind]))


def plain(text: str) -> str:
    """Lower-case ASCII words, without brackets: "MaxTemp (°C)" is "max temp c"."""
    if not text.isascii():
        text = unicodedata.normalize("NFKD", text.replace("−", "-").replace("⁻", "-"))
        text = "".join(c for c in text if not unicodedata.combining(c))
    text = re.sub(r"[(\[] ?in\.?[)\]]", " inch ", text.replace("&#176;", ""), flags=re.IGNORECASE)
    text = re.sub(r"(?i)\b(slr|airt)(?=kw|mj|kj|[wcf](?![a-z]))", r"\1 ", text)  # Campbell's names
    text = re.sub(r"\b([A-Z])\. ?(?=[A-Z]\b)", r"\1", text)  # R.H.
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).lower()
    return " ".join(re.sub(r"[^a-z0-9%/^*:.-]", " ", text.replace("%", " % ")).split())


def split_unit(text: str, kind: str) -> tuple[Unit | None, str]:
    """The unit of this kind that a plain text names, and the rest of the text."""
    scale = 1.0
    if part := re.search(
        r"(?:\bin )?(?:\b(0\.0*1)(?!\d)|\b1/10\b|\btenths?(?: of)?(?: an?\b)?)", text
    ):
        scale, text = float(part[1] or 0.1), text.replace(part[0], " ")
    for unit, spelling in UNITS[kind].items():
        pattern = rf"(?:\b(?:in|en) +)?(?<![a-z])(?:{spelling}){_PER}?{_M2}?(?![a-z0-9])"
        if found := re.search(pattern, text):
            period = (found[1] or found[2] or found[3] or " ")[0]
            per = unit.per or _PERIODS.get(period, "")
            return replace(unit, per=per, scale=scale), re.sub(pattern, " ", text)
    return (None if scale == 1 else replace(own_unit(kind), scale=scale)), text


def parse_unit(text: str, kind: str) -> Unit | None:
    """The unit, if that is all that the text holds."""
    unit, rest = split_unit(plain("inch" if text.lower() == "in" else text), kind)
    return None if rest.strip(" .") else unit
