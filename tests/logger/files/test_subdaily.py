from datetime import datetime, timedelta

import pytest
from pytest import approx

EAST = {"latitude": 8.0, "longitude": 120.0}


def hourly(
    heading="time", spelling="%Y-%m-%d %H:%M", shift_h=0, hours=range(96), unit="W/m2", per=1
):
    """Local days from 13 March 2022, each of 17.7768 MJ/m², and warmest at 15:00."""
    rows = [f"{heading},GHI ({unit}),Temp"]
    for count in hours:
        moment = datetime.fromisoformat("2022-03-13") + timedelta(hours=count + shift_h)
        hour = count % 24
        ghi, temp = (400 + hour) * (6 <= hour < 18) * per, 30 + count // 24 - abs(hour - 15) / 2
        rows.append(f"{moment:{spelling}},{ghi},{temp}")
    return "\n".join(rows)


@pytest.mark.parametrize(
    ("text", "hints"),
    [
        (hourly(), {}),
        (hourly("Date,Time", "%d/%m/%Y,%I:%M %p"), {}),
        (hourly("Year,DOY,Time", "%Y,%j,%H%M"), {}),
        (hourly("Year,Month,Day,Hour,Minute", "%Y,%m,%d,%H,%M"), {}),
        (hourly("TIMESTAMP_END", "%Y%m%d%H%M", shift_h=1), {}),
        (hourly(shift_h=1), {}),
        (hourly(spelling="%Y-%m-%dT%H:%M:%S+08:00"), {}),
        (hourly(spelling="%Y-%m-%dT%H:%MZ", shift_h=-8), {"position": EAST}),
        (hourly("Time (UTC)", shift_h=-8), {"utc_offset_h": 8}),
        (hourly(shift_h=-8), {"position": EAST, "utc_offset_h": 0}),
        (hourly(unit="kJ/m2", per=3.6), {}),
        (hourly(unit="MJ/hr", per=0.0036), {}),
    ],
    ids=range(12),
)
def test_hours_become_local_days(read, text, hints):
    got = read(text, **hints)
    assert got.dates == [f"2022-03-{day}" for day in (13, 14, 15, 16)]
    assert got.weather["radiation_mj"] == approx(17.7768)
    assert got.weather["tmax_c"].tolist() == [30, 31, 32, 33]


def test_a_day_that_straddles_two_files_is_whole(read):
    got = read(hourly(hours=range(36)), hourly(hours=range(30, 48)))
    assert got.weather["radiation_mj"] == approx([17.7768] * 2)


def test_a_long_record_has_every_day_once_and_whole(read):
    got = read(hourly(hours=range(24 * 70)), ignore=["Temp"])
    assert got.weather["radiation_mj"] == approx([17.7768] * 70)


def test_a_gap_is_flagged_and_never_bridged(read):
    got = read(hourly(hours=[*range(34), *range(38, 72)]))
    assert got.weather.has("radiation_mj").tolist() == [True, False, True]
    assert got.weather.flags["radiation_mj:partial"][1]


def test_a_day_that_ends_at_nine_holds_its_afternoon(read):
    assert read(hourly(), day_start_h=9)["2022-03-14"]["tmax_c"] == 31


@pytest.mark.parametrize(
    ("text", "hints", "remedy"),
    [
        (hourly(shift_h=-8), {"position": EAST}, "not local.*--utc-offset"),
        (hourly(spelling="%Y-%m-%dT%H:%MZ"), {}, "in UTC.*--utc-offset"),
        (hourly(per=0.001).replace(" (W/m2)", ""), {}, "GHI=radiation_mj:kW/m2"),
        (hourly(hours=[9, 15, 33, 39, 57, 63]), {}, "fewer than 4 rows a day"),
        (hourly() + "\n" + hourly(per=2).partition("\n")[2], {}, "repeat a time"),
    ],
    ids=range(5),
)
def test_doubtful_times_and_units_are_refused(read, text, hints, remedy):
    with pytest.raises(ValueError, match=remedy):
        read(text, **hints)
