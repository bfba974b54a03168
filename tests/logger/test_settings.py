from datetime import date

import pytest

from logger.settings import DayRule, load_station
from tests.stations import unix_s

INIT = ("init", "s", "--latitude", 6.44, "--longitude", 7.51)


@pytest.mark.parametrize("name", ["Enugu", 'Ọ̀yọ́ "A" \\ {x}\n[evil]\x7f', "🌞"])
def test_init_writes_settings_that_load(sunlog, tmp_path, name):
    result = sunlog(*INIT, "--name", name, "--elevation", 180)
    station = load_station(tmp_path / "s")
    assert (station.name, station.elevation_m, station.day) == (name, 180, DayRule(1, 0))
    assert "folayan (1.357 MJ/ml)" in result.stderr


def test_init_never_overwrites(sunlog):
    sunlog(*INIT, "--name", "A")
    assert "exists already" in sunlog(*INIT, "--name", "B", exit_code=1).stderr


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("latitude =", "lattitude =", "no setting 'lattitude'; did you mean 'latitude'?"),
        ("latitude = 6.44", "latitude = 96", "latitude = 96 must be a number from -90 to 90"),
        ("latitude = 6.44", 'latitude = "6.44"', "latitude = '6.44' must be a number"),
        ("latitude = 6.44", "latitude = nan", "latitude = nan must be a number"),
        ("latitude = 6.44", "latitude = 6,44", "line 5"),
        ("latitude = 6.44", "", "latitude is missing"),
        ("[logging]", "[loging]", "did you mean 'logging'?"),
        ("sample_s = 10", "sample_s = 7", "sample_s = 7 must go into record_s"),
        ("record_s = 60", "record_s = 70", "record_s = 70 must divide an hour"),
        ('name = "folayan"', 'name = "folayam"', "did you mean 'folayan'?"),
        ('name = "folayan"', 'name = "sambo"\nintercept_mj = 1', "keep one or the other"),
        ('name = "folayan"', 'name = "sambo"\nsince = "2020-01-01"', "date without quotes"),
        ("format = 1", "format = 2\n[novelty]", "newer sunlog"),
    ],
)
def test_a_wrong_setting_is_named(sunlog, tmp_path, old, new, message):
    sunlog(*INIT, "--name", "A")
    path = tmp_path / "s" / "station.toml"
    path.write_text(path.read_text().replace(old, new, 1))
    error = sunlog("nightly", "--station", "s", exit_code=1).stderr
    assert "station.toml" in error
    assert message in error


def test_the_station_is_found_by_variable_or_current_folder(sunlog, monkeypatch):
    sunlog(*INIT, "--name", "A")
    assert "sunlog init" in sunlog("nightly", exit_code=1).stderr
    monkeypatch.setenv("SUNLOG_STATION", "s")
    sunlog("nightly")
    monkeypatch.delenv("SUNLOG_STATION")
    monkeypatch.chdir("s")
    sunlog("nightly")


@pytest.mark.parametrize(
    ("rule", "at_utc", "day"),
    [
        (DayRule(1, 0), "2026-01-02T23:00", 3),
        (DayRule(1, 9), "2026-01-03T14:00", 3),
        (DayRule(1, 9), "2026-01-04T07:59", 3),
        (DayRule(-3, 18), "2026-01-02T21:00", 3),
        (DayRule(5.5, 0), "2026-01-03T18:29", 3),
    ],
)
def test_a_day_bears_the_date_of_its_noon(rule, at_utc, day):
    assert rule.date_at(unix_s(at_utc)) == date(2026, 1, day)
