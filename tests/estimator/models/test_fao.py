"""Against FAO-56's worked examples, and pyet."""

import numpy as np
import pandas as pd
import pyet
import pytest

from estimator import Site, Weather, published


@pytest.mark.parametrize(
    ("date", "latitude", "columns", "expected_mj", "within", "model"),
    [
        ("2015-05-15", -22.9, {"sunshine_h": 7.1}, 14.5, 0.05, "fao56"),
        ("2015-07-06", 50.8, {"sunshine_h": 9.25}, 22.07, 0.005, "fao56"),
        ("2015-07-15", 45.72, {"tmax_c": 26.6, "tmin_c": 14.8}, 22.3, 0.05, "fao56-inland"),
        ("2015-05-15", -22.9, {"sunshine_h": 0}, 6.28, 0.005, "fao56"),
        ("2015-05-15", -22.9, {"sunshine_h": np.nan}, np.nan, 0, ""),
        ("2015-06-21", 78, {"sunshine_h": 12}, 22.22, 0.005, "fao56"),
        ("2015-12-21", 78, {"sunshine_h": 0}, 0, 0, "fao56"),
    ],
)
def test_worked_examples_and_polar_days(date, latitude, columns, expected_mj, within, model):
    weather = Weather([date], Site(latitude), **{name: [x] for name, x in columns.items()})
    estimates = published("fao56").estimate(weather)
    assert estimates.estimate_mj[0] == pytest.approx(expected_mj, abs=within, nan_ok=True)
    assert (estimates.model[0], estimates.flags, estimates.warnings) == (model, {}, ())


@pytest.mark.parametrize("latitude", [-66, -22.9, 0, 6.44, 52.1, 66])
def test_geometry_and_radiation_agree_with_pyet(latitude):
    index, radians = pd.date_range("2019-01-01", "2020-12-31"), np.radians(latitude)
    hours = pd.Series(0.6 * pyet.daylight_hours(index, radians), index)
    weather = Weather(index, Site(latitude), sunshine_h=hours)
    for ours, theirs in (
        (weather.ra_mj, pyet.extraterrestrial_r(index, radians)),
        (weather.day_length_h, hours / 0.6),
        (published("fao56").estimate(weather).estimate_mj, pyet.calc_rad_sol_in(hours, radians)),
    ):
        np.testing.assert_allclose(ours, theirs, atol=1e-6)
