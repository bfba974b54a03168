"""Columns that are not what their headings say: swapped, or in another unit."""

from collections.abc import Iterator

import numpy as np

from estimator.arrays import Bools, Floats
from estimator.checks import sky
from estimator.checks.findings import Fault
from estimator.checks.limits import REFRACTION_H, TEMPERATURES
from estimator.checks.series import stretches
from estimator.weather import Weather

_VOIDING_SHARE = 0.8
_MJ_PER_UNIT = {
    "kWh/m²": 3.6,
    "tenths of MJ/m²": 0.1,
    "mean W/m²": 0.0864,
    "cal/cm²": 0.04184,
    "J/cm²": 0.01,
    "Wh/m²": 0.0036,
    "kJ/m²": 0.001,
    "J/m²": 1e-6,
}
_MONTHLY_TOTAL = {"MJ/m² a month": 1 / 30.4, "kWh/m² a month": 3.6 / 30.4}
_REMEDY = "Give the column's true unit (--column HEADING=QUANTITY:UNIT), or convert those values."


def swapped(weather: Weather) -> Iterator[Fault]:
    both = weather.has(*TEMPERATURES)
    crossed = weather["tmin_c"] > weather["tmax_c"]
    if both.sum() > 1 and crossed.sum() >= _VOIDING_SHARE * both.sum():
        message = "The columns look swapped: Tmin is above Tmax {when}. Exchange their headings."
        yield Fault("swapped", TEMPERATURES, both, message, voids=True)

    columns, longest_h = ("sunshine_h", "radiation_mj"), weather.day_length_h + REFRACTION_H
    both = weather.has(*columns)
    sunshine_h, radiation_mj = (weather[column][both] for column in columns)
    if (
        both.sum() >= 5
        and np.mean(sunshine_h > longest_h[both]) > 0.3
        and np.mean((radiation_mj <= longest_h[both]) & (sunshine_h < weather.ra_mj[both])) > 0.98
    ):
        message = (
            "The columns look swapped: sunshine_h reads like radiation, and radiation_mj like "
            "hours of sunshine, {when}. Exchange their headings."
        )
        yield Fault("swapped", columns, both, message, voids=True)


def radiation_unit(weather: Weather) -> Iterator[Fault]:
    clearness = sky.PYRANOMETER.clearness(weather)
    clearness[clearness <= 0] = np.nan  # nothing is nothing in any unit
    too_high = _mostly(clearness, wrong=clearness > 1.3, right=clearness < 0.9)
    # In kWh/m² no day passes 0.24. Nor may any in a dull winter month, unless the sun shone.
    weight = np.where(sky.sunshine_frac(weather) > 0.5, 8.0, (weather.ra_mj > 12) * 1.0)
    evidence = np.where(clearness < 0.24, weight * (8 if weather.monthly else 1), -8)
    too_low = stretches(evidence + 0 * clearness, edge_cost=25)
    for rows in (too_high, too_low):
        if rows.any():
            message = (
                f"radiation_mj cannot be in MJ/m² {{when}}: it averages "
                f"{weather['radiation_mj'][rows].mean():,.1f} where Ra, the radiation above the "
                f"atmosphere, is {weather.ra_mj[rows].mean():.1f} MJ/m². "
                f"{_likely_unit(float(np.median(clearness[rows])), weather.monthly)} {_REMEDY}"
            )
            yield _wrong_unit(("radiation_mj",), rows, ~np.isnan(clearness), message)


def temperature_unit(weather: Weather) -> Iterator[Fault]:
    tmax = weather["tmax_c"]
    rows = _mostly(tmax, wrong=tmax > 60, right=tmax < 40)
    if rows.any():
        typical = np.median(tmax[rows])
        unit = "°F" if typical < 125 else "tenths of °C"
        if 240 < typical < 325 and not np.any(tmax[rows] - weather["tmin_c"][rows] > 40):
            unit = "kelvin"
        message = (
            f"The temperatures cannot be in °C {{when}}: Tmax is about {typical:.0f}. "
            f"The likely unit is {unit}. {_REMEDY}"
        )
        yield _wrong_unit(TEMPERATURES, rows, ~np.isnan(tmax), message)


def sunshine_unit(weather: Weather) -> Iterator[Fault]:
    hours = weather["sunshine_h"]
    hours = np.where(hours > 0, hours, np.nan)
    known = ~np.isnan(hours)
    rows = _mostly(hours, wrong=hours > 24, right=hours < 5)
    if rows.any():
        most = np.percentile(hours[rows], 95)
        unit = "minutes" if most > 170 else "tenths of an hour, or per cent of the day"
        if weather.monthly and most > 100:
            unit = "hours a month"
    elif known.sum() >= (10 if weather.monthly else 20) and 0.4 < hours[known].max() <= 1:
        rows, unit = known, "a fraction of the day (n/N)"
    else:
        return
    message = (
        f"sunshine_h cannot be in hours a day {{when}}: it reaches {hours[rows].max():g}. "
        f"The likely unit is {unit}. {_REMEDY}"
    )
    yield _wrong_unit(("sunshine_h",), rows, known, message)


def _mostly(values: Floats, wrong: Bools, right: Bools) -> Bools:
    """Stretches of five or more wrong values, or the whole of a short table."""
    known = ~np.isnan(values)
    if (wrong == known).all():
        return known
    return stretches(np.where(known, wrong - 0.5 * right - 0.01, np.nan), edge_cost=2.4)


def _likely_unit(clearness: float, monthly: bool) -> str:
    """The units that would give an ordinary sky, the best first."""
    units = _MJ_PER_UNIT | (_MONTHLY_TOTAL if monthly else {})
    fitting = [unit for unit, mj in units.items() if 0.2 < clearness * mj < 0.9]
    fitting.sort(key=lambda unit: abs(np.log(clearness * units[unit] / 0.5)))
    if not fitting:
        return "No usual unit fits, so check the radiometer too."
    return f"The likely unit is {', or else '.join(fitting)}."


def _wrong_unit(columns: tuple[str, ...], rows: Bools, known: Bools, message: str) -> Fault:
    voids = bool(rows.sum() >= _VOIDING_SHARE * known.sum())
    return Fault("wrong_unit", columns, known if voids else rows, message, voids)
