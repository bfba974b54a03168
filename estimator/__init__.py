"""Arrays in, radiation out: solar geometry, models, fitting, scores and checks. No I/O."""

from estimator.calibration import Calibration, calibrate, default_calibration
from estimator.sun import clear_sky_mj, day_length_h, extraterrestrial_mj
from estimator.weather import Site, Weather

__all__ = [
    "Calibration",
    "Site",
    "Weather",
    "calibrate",
    "clear_sky_mj",
    "day_length_h",
    "default_calibration",
    "extraterrestrial_mj",
]
