"""How bright each day was, as told by each instrument."""

from dataclasses import dataclass

import numpy as np

from estimator.arrays import Floats
from estimator.checks.series import ratio
from estimator.weather import Weather

_DIMMEST_RA_MJ = 3.0  # near the polar night, twilight outweighs the sun and ratios mean nothing
_ROUGH_MJ_PER_ML = 1.25  # between the published factors; only ever used to judge plausibility


@dataclass(frozen=True)
class Radiometer:
    """An instrument that measures the day's radiation, and the columns that a fault spoils."""

    name: str
    columns: tuple[str, ...]

    def measured_mj(self, weather: Weather) -> Floats:
        if self is GUNN_BELLANI and not weather.has("gunn_bellani_mj").any():
            return weather["gunn_bellani_ml"] * _ROUGH_MJ_PER_ML
        return weather[self.columns[0]]

    def clearness(self, weather: Weather) -> Floats:
        """K, the share of Ra that reached the ground."""
        ra_mj = weather.ra_mj
        return self.measured_mj(weather) / np.where(ra_mj > _DIMMEST_RA_MJ, ra_mj, np.nan)


PYRANOMETER = Radiometer("measured radiation", ("radiation_mj",))
GUNN_BELLANI = Radiometer("Gunn-Bellani radiation", ("gunn_bellani_mj", "gunn_bellani_ml"))


def radiometers(weather: Weather) -> list[Radiometer]:
    """Those with a usable value, the pyranometer first."""
    both = (PYRANOMETER, GUNN_BELLANI)
    return [meter for meter in both if any(weather.has(column).any() for column in meter.columns)]


def spoilt_with(column: str) -> tuple[str, ...]:
    """The column, and any that is derived from it."""
    return GUNN_BELLANI.columns if column in GUNN_BELLANI.columns else (column,)


def best_clearness(weather: Weather) -> Floats:
    """K from the pyranometer, or else from the Gunn-Bellani."""
    measured = PYRANOMETER.clearness(weather)
    return np.where(np.isnan(measured), GUNN_BELLANI.clearness(weather), measured)


def sunshine_frac(weather: Weather) -> Floats:
    return ratio(weather["sunshine_h"], weather.day_length_h)


def root_range(weather: Weather) -> Floats:
    """√(Tmax − Tmin), which grows with the day's radiation."""
    range_c = weather["tmax_c"] - weather["tmin_c"]
    return np.sqrt(np.where(range_c >= 0, range_c, np.nan))
