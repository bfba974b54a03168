import numpy as np
import pytest

from estimator import calibrate, monthly_means, published
from estimator.checks import recalibration_advice
from tests.estimator.checks import faults
from tests.estimator.checks.made_up import between, sound_weather

WEATHER = sound_weather(500)


@pytest.fixture(scope="module")
def first_year():
    return calibrate(WEATHER.take(slice(365)))


def test_a_calibration_that_still_fits_is_left_alone(first_year):
    assert recalibration_advice(WEATHER, first_year) is None


def test_a_changed_site_gets_advice_until_it_is_followed(first_year):
    hazier = faults.scaled(0.92)(WEATHER, between(WEATHER, 365))
    assert "Run `sunlog calibrate`" in recalibration_advice(hazier, first_year)
    assert recalibration_advice(hazier, calibrate(hazier)) is None


def test_borrowed_coefficients_are_challenged_after_two_months():
    dim = faults.as_gunn_bellani(faults.scaled(0.85)(WEATHER, between(WEATHER, 0)))
    assert recalibration_advice(dim.take(slice(59)), published("fao56")) is None
    assert "would do better" in recalibration_advice(dim.take(slice(60)), published("fao56"))


@pytest.mark.parametrize(
    "weather",
    [
        WEATHER.take(slice(0)),
        faults.without(WEATHER, "radiation_mj"),
        faults.without(WEATHER, "sunshine_h", "tmax_c"),
        faults.mirrored(WEATHER),
        monthly_means(sound_weather(2200)),
        WEATHER.with_columns(radiation_mj=np.zeros(len(WEATHER))),
    ],
)
def test_no_advice_where_nothing_could_be_fitted(weather):
    assert recalibration_advice(weather, published("fao56")) is None
