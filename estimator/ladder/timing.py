"""When the sun shone: a sunny minute at noon brings more energy than one at dawn."""

import numpy as np

from estimator.arrays import Floats, Ints
from estimator.sun import cos_zenith
from estimator.weather import Site


def sunshine_timing(
    site: Site,
    start_unix_s: Floats,
    length_s: Floats | float,
    sunshine_s: Floats,
    day_index: Ints,
    days: int,
) -> dict[str, Floats]:
    """For each day, the share of Ra that fell while the sun shone."""
    if site.longitude is None:
        return {}
    known = ~np.isnan(sunshine_s)
    height = np.maximum(cos_zenith(start_unix_s + length_s / 2, site.latitude, site.longitude), 0)
    sunny = np.bincount(day_index[known], (height * sunshine_s)[known], days)
    seen = np.bincount(day_index[known], (height * length_s)[known], days)
    share = np.divide(sunny, seen, out=np.full(days, np.nan), where=seen > 0)
    return {"sunshine_weighted_frac": share}
