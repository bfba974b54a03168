import numpy as np
import pytest

from estimator import day_length_h, extraterrestrial_mj
from estimator.sun import cos_zenith


@pytest.mark.parametrize(
    ("date", "latitude", "ra_mj", "hours"),
    [("2015-09-03", -20, 32.2, 11.7), ("2015-12-21", 78, 0, 0), ("2015-06-21", 78, 44.44, 24)],
)
def test_fao_example_and_polar_days(date, latitude, ra_mj, hours):
    assert extraterrestrial_mj(date, latitude) == pytest.approx(ra_mj, abs=0.05)
    assert day_length_h(date, latitude) == pytest.approx(hours, abs=0.05)


def test_the_sun_is_up_for_the_length_of_the_day():
    midnight_s = np.datetime64("2017-05-15T03:00", "s").astype(int)
    up = cos_zenith(midnight_s + np.arange(0, 86400, 60), -22.7, -45.0) > 0
    assert up.sum() / 60 == pytest.approx(day_length_h("2017-05-15", -22.7), abs=0.03)
