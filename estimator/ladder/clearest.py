"""Self-calibration from a station's clearest days, for a site with no radiometer.

The sea narrows the daily temperature range, so on an island or a cape the pooled rungs read every
day as cloudy. No measured station is that dull all year, and this lifts such a record. It goes no
further, because the clearest days of a hazy climate are truly far below a clear sky.
"""

from dataclasses import replace

import numpy as np

from estimator.ladder.rung import Rung, month_index
from estimator.weather import Weather

CLEAREST_DAYS = 0.95  # as a quantile of H/Ra
_DULLEST = 0.55  # that quantile, at the haziest measured stations
_LEAST_DAYS, _LEAST_MONTHS = 180, 10  # less could be one rainy season
_LEAST_LIFT, _MOST_LIFT = 1.1, 1.5


def self_calibrated(rung: Rung, weather: Weather) -> Rung:
    """A pooled rung that rests on temperature, lifted if need be; any other rung as it is."""
    if not rung.name.startswith("pooled-temperature") or weather.monthly:
        return rung
    rows = weather.has(*rung.inputs) & (weather.ra_mj > 0)
    if rows.sum() < _LEAST_DAYS or len(np.unique(month_index(weather)[rows])) < _LEAST_MONTHS:
        return rung
    clearness = rung.predict(weather)[0][rows] / weather.ra_mj[rows]
    # Coarse steps, so that each new day does not rewrite the past.
    lift = round(20 * _DULLEST / float(np.quantile(clearness, CLEAREST_DAYS))) / 20
    if lift < _LEAST_LIFT:
        return rung
    lift = min(lift, _MOST_LIFT)
    return replace(rung, name=f"{rung.name}*{lift:.2f}", levels=rung.levels * lift)
