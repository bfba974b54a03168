"""A calibration's way from a laptop to a station, and back out of force."""

import csv
import io
import json
from pathlib import Path

import pytest

from estimator import calibrate
from tests.estimator.checks.made_up import save
from tests.estimator.models.synthetic import every_sensor


@pytest.fixture
def station(sunlog):
    sunlog("init", ".", "--name", "Kano", "--latitude", 12, "--longitude", 8.5)
    sunlog("import", save(every_sensor(40), Path("days.csv"))[0])


def in_force(sunlog):
    return json.loads(sunlog("calibrations", "show").stdout)["name"]


def test_install_list_and_roll_back_step_by_step(sunlog, station):
    sunlog("calibrate", "--model", "garcia", "--dry-run", "-o", "laptop.json")
    assert in_force(sunlog) == "uncalibrated"
    sunlog("calibrate", "--model", "angstrom")
    sunlog("calibrations", "install", "--published", "fao56")
    Path("laptop.json").write_text(Path("laptop.json").read_text(), encoding="utf-16")
    sunlog("calibrations", "install", "laptop.json")
    day = next(csv.DictReader(io.StringIO(sunlog("export").stdout)))
    assert (day["model"], day["calibration"]) == ("garcia", "3")

    for earlier in ("fao56", "angstrom", "uncalibrated"):
        sunlog("calibrations", "rollback")
        assert in_force(sunlog) == earlier
    sunlog("calibrations", "rollback", exit_code=1)
    sunlog("calibrations", "rollback", 3)
    assert ",garcia," in sunlog("estimate").stdout
    history = json.loads(sunlog("calibrations", "--json").stdout)
    assert [row["in_force"] for row in history] == [False] * 6 + [True]
    assert "installed from laptop.json" in sunlog("calibrations").stdout


def test_a_wrong_file_changes_nothing(sunlog, station):
    Path("far.json").write_text(calibrate(every_sensor(30, latitude=6), "angstrom").to_json())
    assert "--force" in sunlog("calibrations", "install", "far.json", exit_code=1).stderr
    assert (
        "days.csv: this is not" in sunlog("calibrations", "install", "days.csv", exit_code=1).stderr
    )
    assert "no calibration 9" in sunlog("calibrations", "rollback", 9, exit_code=1).stderr
    sunlog("calibrations", "install", exit_code=2)
    assert json.loads(sunlog("calibrations", "--json").stdout) == []
    sunlog("calibrations", "install", "far.json", "--force")
    assert "other_site" in sunlog("estimate").stdout
