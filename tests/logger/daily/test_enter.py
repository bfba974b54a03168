import csv
import io

import pytest


@pytest.fixture
def days(sunlog):
    sunlog("init", ".", "--name", "Manual", "--latitude", 6.44, "--longitude", 7.5)
    return lambda: {r["date"][-2:]: r for r in csv.DictReader(io.StringIO(sunlog("export").stdout))}


def edit(tmp_path, old, new):
    path = tmp_path / "station.toml"
    path.write_text(path.read_text().replace(old, new))


def test_a_wholly_manual_day_gets_an_estimate_and_shows_its_factor(sunlog, days):
    said = sunlog(
        "enter", "--date", "2026-01-05", "--ml", 14, "--sunshine", 7.5, "--tmax", 33, "--tmin", 22
    )
    assert "14 ml is 19.0 MJ/m² by folayan (1.357 MJ/ml)" in said.stderr
    day = days()["05"]
    assert (float(day["global_mj"]), day["source"]) == (18.998, "gunn-bellani")
    assert 15 < float(day["estimate_mj"]) < 22


def test_prompts_ask_again_after_a_slip(sunlog, days):
    said = sunlog("enter", typed="2026-01-05\n14,2\n\nlots\n75\n7.5\n33\n22\n\n\n")
    assert said.stderr.count("Try again") == 2
    day = days()["05"]
    assert [float(day[name]) for name in ("gunn_bellani_ml", "sunshine_h")] == [14.2, 7.5]
    assert day["rain_mm"] == ""


@pytest.mark.parametrize(
    ("setting", "time", "day"),
    [("true", "07:00", "04"), ("true", "18:00", "05"), ("false", "07:00", "05")],
)
def test_a_morning_reading_belongs_to_the_day_before(sunlog, days, tmp_path, setting, time, day):
    edit(tmp_path, "morning_is_day_before = true", f"morning_is_day_before = {setting}")
    sunlog("enter", "--read-at", f"2026-01-05 {time}", "--ml", 12)
    assert list(days()) == [day]


def test_levels_give_totals_and_doubtful_ones_are_flagged(sunlog, days):
    for day, *more in [
        (1, 13, "--reset-to", 0.4),
        (2, 14.4, "--no-reset"),
        (3, 27.4),
        (5, 26),
        (6, 42),
        (7, 12, "--no-reset"),
        (8, 9),
    ]:
        sunlog("enter", "--date", f"2026-01-0{day}", "--level", *more)
    rows = days()
    assert [float(rows[day]["gunn_bellani_ml"]) for day in ("02", "03", "07")] == [14, 13, 12]
    assert [day for day, row in rows.items() if row["source"]] == ["02", "03", "07"]
    for day, flag in {
        "01": "first_reading",
        "05": "missed",
        "06": "tube_full",
        "08": "level_f",
    }.items():
        assert f"gunn_bellani_ml:{flag}" in rows[day]["flags"]


def test_a_level_follows_on_from_a_day_in_millilitres(sunlog, days):
    sunlog("enter", "--date", "2026-01-01", "--ml", 12)
    sunlog("enter", "--date", "2026-01-02", "--level", 13)
    assert (days()["02"]["gunn_bellani_ml"], days()["02"]["source"]) == ("13.0", "gunn-bellani")


def test_a_fault_needs_attention_only_until_it_has_passed(sunlog, days):
    assert "first level only starts" in sunlog("enter", "--date", "2026-01-01", "--level", 9).stderr
    sunlog("status")
    sunlog("enter", "--date", "2026-01-03", "--level", 24)
    assert "Problem       The Gunn-Bellani has no" in sunlog("status", exit_code=1).stdout
    for day in (4, 5, 6):
        sunlog("enter", "--date", f"2026-01-0{day}", "--level", 8 + day)
    assert "Note          The Gunn-Bellani has no" in sunlog("status").stdout


def test_a_correction_supersedes_and_keeps_the_earlier_entry(sunlog, days):
    on_day = ("enter", "--date", "2026-01-05")
    sunlog(*on_day, "--tmax", 43, "--ml", 9)
    assert "tmax_c 34 (was 43)" in sunlog(*on_day, "--tmax", 34, "--level", 12).stderr
    assert [float(days()["05"][name]) for name in ("tmax_c", "gunn_bellani_ml")] == [34, 12]
    assert "43.00" in sunlog(*on_day, "--history").stdout
    sunlog(*on_day, "--withdraw", "tmax", "--withdraw", "level")
    assert days() == {}


def test_each_day_takes_the_factor_of_its_date(sunlog, days, tmp_path):
    later = "[[gunn_bellani.factor]]\nsince = 2026-01-06\nslope_mj_per_ml = 1.5\nintercept_mj = 1"
    edit(tmp_path, 'name = "folayan"', f'name = "sambo"\n{later}')
    for day in (5, 6):
        sunlog("enter", "--date", f"2026-01-0{day}", "--ml", 10)
    assert [(float(row["global_mj"]), row["gunn_bellani_factor"]) for row in days().values()] == [
        (11.364, "sambo (1.1364 MJ/ml)"),
        (16, "1.5 MJ/ml +1 MJ"),
    ]


@pytest.mark.parametrize(
    ("arguments", "exit_code", "message"),
    [
        (("--sunshine", 75, "--tmax", 30), 1, "sunshine_h must be from 0 to 24"),
        (("--tmax", "nan"), 1, "tmax_c must be"),
        (("--tmax", 20, "--tmin", 30), 1, "above tmax_c"),
        (("--date", "2999-01-01", "--ml", 3), 1, "after today"),
        (("--level", 3, "--ml", 3), 2, "not both"),
        (("--date", "05/01/2026", "--ml", 3), 2, "not a date like"),
    ],
)
def test_a_wrong_entry_stores_nothing(sunlog, days, arguments, exit_code, message):
    assert message in sunlog("enter", *arguments, exit_code=exit_code).stderr
    sunlog("nightly")
    assert days() == {}


def test_imported_megajoules_survive_beside_days_in_millilitres(days, sunlog, tmp_path):
    (tmp_path / "old.csv").write_text("date,gunn_bellani_mj\n2026-01-01,18.5\n")
    sunlog("import", tmp_path / "old.csv")
    sunlog("enter", "--date", "2026-01-02", "--ml", 10)
    assert [(day["global_mj"], day["gunn_bellani_factor"]) for day in days().values()] == [
        ("18.5", ""),
        ("13.57", "folayan (1.357 MJ/ml)"),
    ]
