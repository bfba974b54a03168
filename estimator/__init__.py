"""Arrays in, radiation out: solar geometry, models, fitting, scores and checks. No I/O.

    weather = Weather(dates, Site(latitude=6.44), sunshine_h=hours, radiation_mj=measured)
    calibrate(weather, "angstrom").estimate(weather).estimate_mj

The names below are the library. Everything else, bar `estimator.checks`, may change.
"""

from estimator.calibration import Calibration, default_calibration, published
from estimator.estimates import Estimates
from estimator.fitting.calibrate import calibrate
from estimator.fitting.compare import compare
from estimator.fitting.comparison import Comparison
from estimator.fitting.scores import Scores, score
from estimator.months import monthly_means
from estimator.sun import clear_sky_mj, day_length_h, extraterrestrial_mj
from estimator.weather import Site, Weather

__all__ = [
    "Calibration",
    "Comparison",
    "Estimates",
    "Scores",
    "Site",
    "Weather",
    "calibrate",
    "clear_sky_mj",
    "compare",
    "day_length_h",
    "default_calibration",
    "extraterrestrial_mj",
    "monthly_means",
    "published",
    "score",
]
