import numpy as np
import pytest

from estimator import default_calibration
from estimator.ladder import pooled_ladder, self_calibrated
from tests.estimator.ladder.conftest import blanked, first_able, invented, rmse


def island(days=400):
    """The same skies, with a third of the temperature range."""
    weather = invented(days)
    range_c = weather["tmax_c"] - weather["tmin_c"]
    return weather.with_columns(tmin_c=weather["tmax_c"] - range_c / 3)


def thermometer(weather):
    return blanked(weather, "sunshine_h", "rh_pct", "rain_mm")


def test_an_island_is_lifted_and_its_estimates_say_by_how_much():
    weather = thermometer(island())
    pooled_mj = first_able(pooled_ladder(), weather).predict(weather)[0]
    found = default_calibration().estimate(weather)
    name, lift = found.model[0].split("*")
    assert name == "pooled-temperature"
    assert found.estimate_mj == pytest.approx(pooled_mj * float(lift))
    assert rmse(found.estimate_mj, weather) < 0.8 * rmse(pooled_mj, weather)
    assert found.flags["uncalibrated"].all()


@pytest.mark.parametrize(
    "weather",
    [thermometer(invented()), thermometer(island(200)), island()],
    ids=["inland", "part of a year", "with sunshine"],
)
def test_other_records_are_left_alone(weather):
    rung = first_able(pooled_ladder(), weather)
    assert self_calibrated(rung, weather) is rung


def test_a_fitted_rung_is_left_alone(ladder):
    assert all(self_calibrated(rung, island()) is rung for rung in ladder)


def test_the_lift_is_bounded():
    weather = thermometer(invented()).with_columns(tmax_c=np.ones(400), tmin_c=np.ones(400))
    assert default_calibration().estimate(weather).model[0] == "pooled-temperature*1.50"
