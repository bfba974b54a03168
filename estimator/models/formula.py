"""A form with its coefficients."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from estimator.arrays import Bools, Floats
from estimator.models.forms import FORMS
from estimator.weather import Weather


@dataclass(frozen=True)
class Formula:
    name: str
    coefficients: tuple[float, ...]

    def predict(self, weather: Weather) -> tuple[Floats, Floats, Floats]:
        clearness = np.column_stack(FORMS[self.name].terms(weather)) @ self.coefficients
        unknown = np.full(len(weather), np.nan)
        return np.clip(clearness, 0, 1) * weather.ra_mj, unknown, unknown

    def outside(self, weather: Weather) -> Bools:
        return np.zeros(len(weather), dtype=bool)

    def to_dict(self) -> dict[str, Any]:
        return {"form": self.name, "coefficients": self.coefficients}


def fit_form(weather: Weather, name: str) -> Formula:
    if name not in FORMS:
        raise ValueError(f"unknown model {name!r}; the models are {', '.join(FORMS)}")
    days = weather.take(weather.has("radiation_mj", *FORMS[name].inputs) & (weather.ra_mj > 1))
    if len(days) < 10:
        raise ValueError(f"{name} needs 10 rows beside measured radiation, and found {len(days)}")
    terms = np.column_stack(FORMS[name].terms(days))
    return Formula(name, tuple(np.linalg.lstsq(terms, days["radiation_mj"] / days.ra_mj)[0]))
