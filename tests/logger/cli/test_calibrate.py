"""`calibrate` and `estimate` on files."""

import csv
import io
import json
from pathlib import Path

import numpy as np
import pytest

from estimator import monthly_means
from tests.estimator.checks.made_up import save
from tests.estimator.models.synthetic import every_sensor, keeping


def rows_of(result):
    return list(csv.DictReader(io.StringIO(result.stdout)))


@pytest.fixture
def year():
    weather = keeping(every_sensor(365), "sunshine_h", "tmax_c", "tmin_c")
    clearness = 0.22 + 0.55 * weather["sunshine_h"] / weather.day_length_h
    return weather.with_columns(radiation_mj=clearness * weather.ra_mj)


def test_one_command_recovers_a_year_and_another_applies_it(sunlog, year):
    days = save(year, Path("days.csv"))
    shown = sunlog("calibrate", *days, "--model", "angstrom", "-o", "cal.json")
    assert "K = a + b·s" in shown.stdout
    assert "±" in shown.stdout
    model = json.loads(Path("cal.json").read_text())["models"][0]
    assert model["coefficients"] == pytest.approx({"a": 0.22, "b": 0.55}, abs=1e-4)
    rows = rows_of(sunlog("estimate", *days, "--calibration", "cal.json"))
    estimates_mj = [float(row["estimate_mj"]) for row in rows]
    assert estimates_mj == pytest.approx(year["radiation_mj"], abs=0.002)


def test_flagged_days_are_left_out_and_counted(sunlog, year):
    year.columns["radiation_mj"][[50, 200]] = 55
    done = sunlog("calibrate", *save(year, Path("days.csv")), "--model", "angstrom", "--json")
    assert "flagged values on 2 days" in done.stderr
    assert json.loads(done.stdout)["rows"] == 363


@pytest.mark.parametrize("command", ["calibrate", "compare", "estimate"])
def test_a_void_table_is_refused(sunlog, year, command):
    swapped = year.with_columns(tmax_c=year["tmin_c"], tmin_c=year["tmax_c"])
    refused = sunlog(command, *save(swapped, Path("days.csv")), exit_code=1)
    assert "swapped" in refused.stderr
    assert not refused.stdout


@pytest.mark.parametrize("command", ["calibrate", "estimate"])
def test_the_output_never_replaces_the_input(sunlog, year, command):
    sunlog(command, *save(year, Path("days.csv")), "-o", "./days.csv", exit_code=2)
    assert Path("days.csv").read_text().startswith("date,sunshine_h")


def test_a_published_set_warns_refuses_or_is_forced(sunlog):
    days = save(every_sensor(70), Path("days.csv"))
    daily = sunlog("estimate", *days, "--published", "uche-owerri-angstrom")
    assert "−10.375" in daily.stderr
    assert "is for monthly means" in daily.stderr
    assert all(row["flags"] for row in rows_of(daily))
    monthly = sunlog("estimate", *days, "--published", "kolebaje-ikeja-1", "--means", "monthly")
    assert "is for monthly means" not in monthly.stderr
    assert [bool(row["estimate_mj"]) for row in rows_of(monthly)] == [True, True, False]
    unusable = ("estimate", *days, "--published", "ajayi-nigeria-2")
    assert "--force" in sunlog(*unusable, exit_code=1).stderr
    assert "unusable_set" in rows_of(sunlog(*unusable, "--force"))[0]["flags"]


def test_estimate_names_the_input_that_it_lacks(sunlog, year):
    days = save(year, Path("days.csv"))
    refused = sunlog("estimate", *days, "--published", "kolebaje-ikeja-6", exit_code=1)
    assert "needs rh_pct" in refused.stderr


def test_a_span_of_days_gets_the_estimates_of_the_whole(sunlog, year):
    days = save(year, Path("days.csv"))
    part = sunlog("estimate", *days, "--from", "2020-01-11", "--to", "2020-01-12")
    assert rows_of(part) == rows_of(sunlog("estimate", *days))[10:12]
    assert "of 2 days are uncalibrated" in part.stderr


def test_monthly_rows_need_no_options(sunlog, year):
    months = save(monthly_means(year), Path("months.csv"))
    assert {row["model"] for row in rows_of(sunlog("estimate", *months))} == {"fao56"}
    model = json.loads(sunlog("calibrate", *months, "--json").stdout)["models"][0]
    assert np.round([*model["coefficients"].values()], 2).tolist() == [0.22, 0.55]
