"""What each sensor says of the sky, as terms that are near 0 on a usual day and vary by about 1.

Stored calibrations name these terms, so a released formula must never change: add a new one.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from estimator.arrays import Floats
from estimator.sun import day_of_year
from estimator.weather import Weather

SENSORS = {
    "sunshine": ("sunshine_h",),
    "temperature": ("tmax_c", "tmin_c"),
    "humidity": ("rh_pct",),
    "rain": ("rain_mm",),
}


@dataclass(frozen=True)
class Term:
    sensor: str | None  # None: the calendar
    values: Callable[[Weather], Floats]
    optional: bool = False  # a day can do without it: it needs another day, or sub-daily records
    mixing: float = 0.0  # how freely it multiplies other terms, from 0 (never) to 1


def _sunshine(weather: Weather) -> Floats:
    return np.clip(weather["sunshine_h"] / np.maximum(weather.day_length_h, 0.1), 0, 1)


def _timing(weather: Weather, power: float) -> Floats:
    """Positive if the sunshine came around noon."""
    weighted, plain = np.clip(weather["sunshine_weighted_frac"], 0, 1), _sunshine(weather)
    same_record = abs(weighted - plain) < 0.3  # a typed card may have replaced the logged hours
    return np.where(same_record, (weighted**power - plain**power) / 0.06, np.nan)


def _range(weather: Weather) -> Floats:
    return (np.log1p(np.maximum(weather["tmax_c"] - weather["tmin_c"], 0)) - 2.3) / 0.35


def _warmth(weather: Weather) -> Floats:
    """Compressed at both ends, so that a cold or a hot climate is not far out on the curve."""
    warmth: Floats = np.arcsinh((weather["tmax_c"] - 29) / 5)
    return warmth


def _warm_spell(weather: Weather) -> Floats:
    """Tmax above its mean over the week before, of which three days must be known."""
    week = np.array([weather.shifted(weather["tmax_c"], -days) for days in range(1, 8)])
    known = np.sum(~np.isnan(week), axis=0)
    usual: Floats = np.nansum(week, axis=0) / np.where(known >= 3, known, np.nan)
    return (weather["tmax_c"] - usual) / 3


def _humidity(weather: Weather) -> Floats:
    """Stretched near saturation, where a few per cent part a bright day from a dull one."""
    dryness: Floats = np.log(110 - np.minimum(weather["rh_pct"], 100))
    return (3.65 - dryness) / 0.35


def _change(weather: Weather, column: str, days: int) -> Floats:
    return weather.shifted(weather[column], days) - weather[column]


def _rain(weather: Weather) -> Floats:
    return np.log1p(np.maximum(weather["rain_mm"], 0))


def _sun_height(weather: Weather) -> Floats:
    """Ra per hour of daylight. A low sun shines through more air."""
    return (weather.ra_mj / np.maximum(weather.day_length_h, 0.1) - 2.7) / 0.5


def _season(weather: Weather, wave: np.ufunc, cycles: int) -> Floats:
    """The year's harmonics, half a year later south of the equator."""
    years = day_of_year(weather.dates) / 365.25 + 0.5 * (weather.site.latitude < 0)
    values: Floats = 0.7 * wave(2 * np.pi * cycles * years)
    return values


TERMS = {
    "sun_height": Term(None, _sun_height, mixing=1),
    "year_cos": Term(None, lambda w: _season(w, np.cos, 1), mixing=1),
    "year_sin": Term(None, lambda w: _season(w, np.sin, 1), mixing=1),
    "half_year_cos": Term(None, lambda w: _season(w, np.cos, 2), mixing=0.7),
    "half_year_sin": Term(None, lambda w: _season(w, np.sin, 2), mixing=0.7),
    "sunshine": Term("sunshine", lambda w: (_sunshine(w) - 0.5) / 0.3, mixing=1),
    "root_sunshine": Term("sunshine", lambda w: (np.sqrt(_sunshine(w)) - 0.65) / 0.3, mixing=1),
    "overcast": Term("sunshine", lambda w: 2 * np.exp(-30 * _sunshine(w)), mixing=1),
    "range": Term("temperature", _range, mixing=1),
    "warmth": Term("temperature", _warmth, mixing=1),
    "humidity": Term("humidity", _humidity, mixing=1),
    "rain": Term("rain", _rain, mixing=1),
    "wet": Term("rain", lambda w: 1.5 * np.sign(_rain(w)), mixing=1),
    "timing": Term("sunshine", lambda w: _timing(w, 1), True),
    "root_timing": Term("sunshine", lambda w: _timing(w, 0.5), True),
    "tmin_after": Term("temperature", lambda w: _change(w, "tmin_c", 1) / 2.5, True, 0.7),
    "tmin_before": Term("temperature", lambda w: _change(w, "tmin_c", -1) / 2.5, True, 0.7),
    "tmax_after": Term("temperature", lambda w: _change(w, "tmax_c", 1) / 2.5, True),
    "tmax_before": Term("temperature", lambda w: _change(w, "tmax_c", -1) / 2.5, True, 0.7),
    "warm_spell": Term("temperature", _warm_spell, True),
    "humidity_after": Term("humidity", lambda w: _change(w, "rh_pct", 1) / 10, True),
    "humidity_before": Term("humidity", lambda w: _change(w, "rh_pct", -1) / 10, True, 0.7),
    "rain_after": Term("rain", lambda w: w.shifted(_rain(w), 1), True),
    "rain_before": Term("rain", lambda w: w.shifted(_rain(w), -1), True),
}


def terms_of(sensors: Iterable[str]) -> tuple[str, ...]:
    """The names of the terms that these sensors allow. Optional ones come last."""
    return tuple(name for name, term in TERMS.items() if term.sensor in (None, *sensors))


def term_table(weather: Weather, names: Iterable[str]) -> Floats:
    """A row a day and a column a term; NaN where the term is unknown."""
    return np.column_stack([TERMS[name].values(weather) for name in names])
