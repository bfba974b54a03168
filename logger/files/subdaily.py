"""Rows of less than a day: when each interval began, and then the days that they make."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from estimator import Site
from estimator.arrays import Floats, Ints
from logger.daily.intervals import days_from_intervals
from logger.daily.series import running_median
from logger.files.hints import Hints
from logger.files.meaning.stamps import Stamps
from logger.files.tables import Piece, Table, counted, listed
from logger.settings import DayRule

_FEWEST_A_DAY = 4
_FAR_FROM_NOON_H = 2.75  # few clocks are so far from the sun, even in summer
_RECORD_NAMES = {"tmax_c": "temp_max_c", "tmin_c": "temp_min_c"}
_IRRADIANCES = {
    "radiation_mj": "ghi_wm2",
    "satellite_mj": "ghi_wm2",
    "dni_wm2": "dni_wm2",
    "dhi_wm2": "dhi_wm2",
}


@dataclass(frozen=True)
class Intervals:
    """`start_s` is Unix time if the file gave its zone, and else the seconds of a local clock."""

    label: str
    start_s: Floats
    length_s: Floats
    columns: dict[str, Floats]
    zoned: bool
    offset_h: float | None  # the station's, where the stamps show it
    satellite: bool


def refuse_sparse(stamps: Stamps) -> None:
    steps_s = np.diff(np.unique(stamps.utc_s))
    if not len(steps_s) or np.percentile(steps_s, 75) > 86400 / _FEWEST_A_DAY:
        raise ValueError(
            f"it has fewer than {_FEWEST_A_DAY} rows a day, too few to make a day's values. Keep "
            'one row a day, as with --where "HEADING=TEXT", or give each reading its own column'
        )


def lengths_s(stamps: Stamps, ends: bool) -> Floats:
    """Each row lasts until its neighbour, unless there is a gap between them."""
    instants_s, rows = np.unique(stamps.utc_s, return_inverse=True)
    steps_s = np.diff(instants_s)
    steps_s = np.append(steps_s[0], steps_s) if ends else np.append(steps_s, steps_s[-1])
    usual_s = np.minimum(running_median(running_median(steps_s)), max(np.median(steps_s), 3600))
    lengths: Floats = np.where(steps_s < 1.5 * usual_s, steps_s, usual_s)[rows]
    return lengths


def stamp_ends(table: Table, stamps: Stamps, headings: str, hints: Hints) -> tuple[bool, str]:
    """Whether a stamp ends its interval, and how that is known."""
    if said := hints.stamp or table.stamp:
        return said == "end", ""
    if "start" in headings or "end" in headings:
        return "start" not in headings, ""
    first_s, second_s, last_s = stamps.clock_s[[0, 1, -1]]
    ends = bool(stamps.clock_s.max() == 86400 or (last_s == 0 and second_s == 2 * first_s > 0))
    return ends, f" (assumed; else --stamp {'start' if ends else 'end'})"


def intervals(
    table: Table, stamps: Stamps, length_s: Floats, ends: bool, columns: dict[str, Floats]
) -> Intervals:
    zone_s = stamps.zone_s
    if table.utc_offset_h is not None:
        zone_s = np.full(len(length_s), table.utc_offset_h * 3600)
    known_s = zone_s[~np.isnan(zone_s)]
    least_s = known_s.min() if len(known_s) else 0.0  # standard time, where there is summer time
    start_s = stamps.local_s - np.nan_to_num(zone_s, nan=least_s) - length_s * ends
    records = {}
    for name, values in columns.items():
        if name in _IRRADIANCES:
            records[_IRRADIANCES[name]] = values * 1e6 / length_s
        elif name == "sunshine_h":
            records["sunshine_s"] = values * 3600
        else:
            records[_RECORD_NAMES.get(name, name)] = values
    zoned, satellite = bool(len(known_s)), "satellite_mj" in columns
    offset_h = float(least_s / 3600) or None
    return Intervals(table.sheet.label, start_s, length_s, records, zoned, offset_h, satellite)


def days_of(found: Sequence[Intervals], site: Site, hints: Hints) -> Iterator[tuple[Piece, str]]:
    """Files of one series are joined first, since a day may straddle two of them."""
    series = defaultdict(list)
    for each in found:
        series[each.zoned, each.satellite, *sorted(each.columns)].append(each)
    for parts in series.values():
        label = listed(dict.fromkeys(each.label for each in parts), 2)
        rule, clock_h = _day_rule(label, parts[0], site, hints)
        start_s = np.concatenate([each.start_s for each in parts]) - clock_h * 3600
        columns = {n: np.concatenate([each.columns[n] for each in parts]) for n in parts[0].columns}
        distinct_s, first, rows = np.unique(start_s, return_index=True, return_inverse=True)
        clashes = _clashes(label, columns, first[rows])
        columns = {name: values[first] for name, values in columns.items()}
        length_s = np.concatenate([each.length_s for each in parts])[first]
        _refuse_wrong_noon(label, distinct_s + length_s / 2, columns, site, rule)
        weather = days_from_intervals(site, rule, distinct_s, length_s, columns)
        days, flags = weather.columns, weather.flags
        if parts[0].satellite:  # its gaps and coverage say nothing of the station
            days, flags = {"satellite_mj": weather["radiation_mj"]}, {}
        origins = np.full(len(weather), f"{label}, sub-daily rows", dtype=object)
        told = f"{counted(len(weather), 'day')} from {label}, each from {rule.start_h:g} h"
        if parts[0].zoned or hints.utc_offset_h is not None:
            told += f" at UTC{rule.utc_offset_h:+.3g}"
        if "sunshine_h" in days and "sunshine_s" not in columns:
            told += "; sunshine is the time with a direct beam over 120 W/m2"
        yield Piece(label, weather.dates, days, flags, origins), told + clashes


def _day_rule(label: str, part: Intervals, site: Site, hints: Hints) -> tuple[DayRule, float]:
    """The station's days, and the offset still to be taken from the stamps."""
    given_h = hints.utc_offset_h
    solar_h = None if site.longitude is None else float(round(site.longitude / 15))
    if hints.station_day:
        rule = hints.station_day
    else:
        # A clock in UTC, or in another land's time, does not move the station's midnight.
        near = [
            zone_h
            for zone_h in (given_h, part.offset_h)
            if zone_h is not None and (solar_h is None or abs(zone_h - solar_h) <= _FAR_FROM_NOON_H)
        ]
        choices = (given_h if part.zoned else None, *near, solar_h, None if part.zoned else 0.0)
        offset_h = next((each for each in choices if each is not None), None)
        if offset_h is None:
            raise ValueError(
                f"{label}: its times are in UTC, and nothing says when the station's day begins. "
                "Add --utc-offset HOURS, or --longitude"
            )
        rule = DayRule(offset_h, hints.day_start_h or 0.0)
    return rule, 0.0 if part.zoned else rule.utc_offset_h if given_h is None else given_h


def _clashes(label: str, columns: dict[str, Floats], first: Ints) -> str:
    """Rows that repeat a time with other values, as when summer time ends."""
    differs = np.any([np.abs(values - values[first]) > 1e-9 for values in columns.values()], axis=0)
    if differs.mean() > 0.02:
        raise ValueError(
            f"{label}: {differs.sum():,} rows repeat a time with other values. "
            "Give one station's rows at a time, with --sheet or --where"
        )
    return f"; {differs.sum():,} rows that repeat a time were left out" if differs.any() else ""


def _refuse_wrong_noon(
    label: str, middle_s: Floats, columns: dict[str, Floats], site: Site, rule: DayRule
) -> None:
    """The light must centre on the sun's noon, or else the zone is wrong."""
    light = np.nan_to_num(columns.get("ghi_wm2", columns.get("sunshine_s", middle_s * 0))).clip(0)
    if not light.any() or np.ptp(middle_s) < 3 * 86400:
        return
    east_h = rule.utc_offset_h if site.longitude is None else site.longitude / 15
    turn = np.exp(2j * np.pi * (middle_s / 86400 + (east_h - 12) / 24))
    late_h = float(np.angle(light @ turn)) * 12 / np.pi
    if abs(late_h) > _FAR_FROM_NOON_H and abs(light @ turn) > 0.3 * light.sum():
        raise ValueError(
            f"{label}: the light peaks {abs(late_h):.0f} h from "
            "noon, so the times are not local. Give the station's --longitude, and the zone of "
            "the file's clock with --utc-offset (0 for UTC)"
        )
