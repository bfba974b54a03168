"""One model of the ladder: the clearness index as a sum of terms."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from estimator.arrays import Bools, Floats
from estimator.weather import Weather

_INPUTS = {"sunshine": ("sunshine_h",), "temperature": ("tmax_c", "tmin_c")}


@dataclass(frozen=True)
class Rung:
    name: str
    inputs: tuple[str, ...]
    intercept: float
    slope: float
    spread: float

    def predict(self, weather: Weather) -> tuple[Floats, Floats, Floats]:
        """The estimate and its 90 % interval in MJ/m²; NaN where an input is missing."""
        k = self.intercept + self.slope * _term(self.name, weather)
        ra_mj = weather.ra_mj
        return k * ra_mj, (k - self.spread) * ra_mj, (k + self.spread) * ra_mj

    def outside(self, weather: Weather) -> Bools:
        """The rows unlike any that the fit saw."""
        return _term(self.name, weather) > 6

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> "Rung":
        return cls(**{**stored, "inputs": tuple(stored["inputs"])})


def fit_ladder(weather: Weather) -> tuple[Rung, ...]:
    """A rung for each set of inputs that has enough days beside measured radiation."""
    rungs = []
    for name, inputs in _INPUTS.items():
        days = weather.take(weather.has("radiation_mj", *inputs) & (weather.ra_mj > 0))
        if len(days) >= 10:
            x, k = _term(name, days), days["radiation_mj"] / days.ra_mj
            slope, intercept = np.polyfit(x, k, 1).tolist()
            spread = float(np.quantile(abs(k - intercept - slope * x), 0.9))
            rungs.append(Rung(name, inputs, intercept, slope, spread))
    if not rungs:
        raise ValueError("calibration needs 10 days with radiation and sunshine or temperatures")
    return tuple(rungs)


def pooled_ladder() -> tuple[Rung, ...]:
    """The ladder of a station that has no radiometer."""
    return (
        Rung("sunshine", _INPUTS["sunshine"], 0.25, 0.5, 0.1),
        Rung("temperature", _INPUTS["temperature"], 0.0, 0.16, 0.2),
    )


def _term(name: str, weather: Weather) -> Floats:
    if name == "sunshine":
        return weather["sunshine_h"] / np.maximum(weather.day_length_h, 0.1)
    return np.sqrt(np.maximum(weather["tmax_c"] - weather["tmin_c"], 0))
