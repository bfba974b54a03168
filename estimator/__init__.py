"""Arrays in, radiation out: solar geometry, models, fitting, scores and checks. No I/O."""

from estimator.sun import clear_sky_mj, day_length_h, extraterrestrial_mj
from estimator.weather import Site, Weather

__all__ = ["Site", "Weather", "clear_sky_mj", "day_length_h", "extraterrestrial_mj"]
