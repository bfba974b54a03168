"""When the sun shone: a sunny minute at noon brings more energy than one at dawn."""

import numpy as np

from estimator.arrays import Floats, Ints
from estimator.sun import cos_zenith
from estimator.weather import Site

_LONGEST_S = 3 * 3600  # longer intervals say too little of when
_LEAST_SEEN = 0.9  # of the day's sunlight


def sunshine_timing(
    site: Site,
    start_unix_s: Floats,
    length_s: Floats | float,
    sunshine_s: Floats,
    day_index: Ints,
    days: int,
) -> dict[str, Floats]:
    """For each day, the share of Ra that fell while the sun shone.

    Each interval counts by the sine of the sun's elevation at its middle. A day has NaN if gaps
    hide more than a tenth of its Ra. Without a longitude, solar time is unknown: no column.
    """
    if site.longitude is None:
        return {}

    def height(unix_s: Floats) -> Floats:
        return np.maximum(cos_zenith(unix_s, site.latitude, site.longitude or 0.0), 0)

    known = ~np.isnan(sunshine_s) & (length_s <= _LONGEST_S)
    heights, day = height(start_unix_s + length_s / 2), day_index[known]
    sunny = np.bincount(day, (heights * sunshine_s)[known], days)
    seen = np.bincount(day, (heights * length_s)[known], days)

    first_s = np.zeros(days)
    first_s[day[::-1]] = start_unix_s[known][::-1]
    whole = height(first_s[:, None] + np.arange(0, 86400, 1800)).sum(axis=1) * 1800
    enough = seen > _LEAST_SEEN * whole
    share = np.divide(sunny, seen, out=np.full(days, np.nan), where=enough)
    return {"sunshine_weighted_frac": np.minimum(share, 1)}
