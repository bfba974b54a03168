import pytest

from estimator import Site
from hw_sim.weather import SeededSky
from logger.cli.shared.simulation import observe
from logger.estimating import stored_results, update, warnings
from logger.store import records
from tests.stations import Rig, make_station, query, unix_s

START_S = unix_s("2026-03-01T00:00")


@pytest.fixture
def rig(tmp_path):
    station = make_station(tmp_path, sample_s=600, record_s=600)
    with Rig(station, SeededSky(Site(7, 0), 1, START_S), START_S) as rig:
        rig.log(2.5 * 86400)
        yield rig


def test_running_it_twice_changes_nothing(rig, sunlog, tmp_path):
    assert "Updated 3 days" in sunlog("nightly").stderr
    before = (tmp_path / "station.db").read_bytes()
    assert "No day has changed" in sunlog("nightly").stderr
    assert (tmp_path / "station.db").read_bytes() == before


def test_before_any_calibration_it_says_so_and_a_partial_day_gets_no_estimate(rig):
    done = update(rig.station)
    assert done.results.source.tolist() == ["estimate", "estimate", ""]
    flags = done.results.columns()["flags"]
    assert "uncalibrated" in flags[0]
    assert "sunshine_h:partial" in flags[2]
    assert any("calibrat" in warning for warning in done.warnings)


def test_night_by_night_gives_the_same_days_as_a_rebuild(rig):
    for away_s, for_s in [(0, 86400), (9 * 3600, 86400), (3 * 86400, 2 * 86400), (600, 16 * 86400)]:
        update(rig.station)
        rig.clock.reboot(after_s=away_s)
        rig.log(for_s)
    update(rig.station)
    assert update(rig.station, rebuild=True).changed == []
    assert query(rig.station, "SELECT count(*) FROM days WHERE flags LIKE '%no_data%'") == [(2,)]


def test_only_new_records_are_read(rig, monkeypatch):
    rig.log(10 * 86400)
    update(rig.station)
    rig.log(3600)
    reads, read = [], records.read
    monkeypatch.setattr(records, "read", lambda *a: reads.append(a[-1] - a[-2]) or read(*a))
    update(rig.station)
    assert reads == [5 * 86400]


def test_a_changed_input_or_setting_is_estimated_again(rig, sunlog, tmp_path):
    before = update(rig.station).results.estimates.estimate_mj
    sunlog("enter", "--date", "2026-03-01", "--sunshine", 0)
    after = stored_results(rig.station)
    assert after.estimates.estimate_mj[0] < before[0] - 3
    assert not after.weather.has("sunshine_weighted_frac")[0]
    settings = tmp_path / "station.toml"
    settings.write_text(settings.read_text().replace("[logging]", "day_start_h = 9\n[logging]"))
    assert "from 2026-02-28" in sunlog("nightly").stderr


def test_a_failed_report_costs_no_estimate(rig, sunlog, tmp_path):
    make_station(tmp_path, more='[nightly]\nreport = "nowhere/page.html"')
    assert "was not written" in sunlog("nightly").stderr
    assert query(rig.station, "SELECT count(estimate_mj) FROM days") == [(2,)]


def test_a_better_calibration_is_advised_without_a_trial_each_night(sunlog, tmp_path, monkeypatch):
    station = make_station(tmp_path)
    seen = observe(station, SeededSky(Site(7, 0), 1, START_S), START_S, START_S + 170 * 86400, 1800)
    lines = [
        f"{day},{sunshine_h},{0.85 * radiation_mj}"
        for day, sunshine_h, radiation_mj in zip(
            seen.dates, seen["sunshine_h"], seen["radiation_mj"], strict=True
        )
    ]
    (tmp_path / "days.csv").write_text("\n".join(["date,sunshine_h,radiation_mj", *lines]))
    sunlog("import", "days.csv")
    assert "A new calibration would do better" in sunlog("nightly").stderr
    with monkeypatch.context() as patch:
        patch.setattr(warnings, "recalibration_advice", None)
        sunlog("enter", "--date", seen.dates[-1] + 1, "--sunshine", 5)
        assert "A new calibration would do better" in sunlog("nightly").stderr
    sunlog("calibrate")
    assert "would do better" not in sunlog("nightly").stderr
