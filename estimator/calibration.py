"""A calibration: models, best first. Each day is estimated by the first that has its inputs."""

import json
from dataclasses import dataclass

import numpy as np

from estimator.estimates import Estimates
from estimator.ladder import Rung, fit_ladder, pooled_ladder
from estimator.models.formula import Formula, fit_form
from estimator.weather import Weather

FORMAT = 1
REFERENCES = {"pyranometer": "radiation_mj", "gunn-bellani": "gunn_bellani_mj"}


@dataclass(frozen=True)
class Calibration:
    models: tuple[Rung | Formula, ...]
    reference: str | None = None
    first: str | None = None
    last: str | None = None

    def estimate(self, weather: Weather) -> Estimates:
        bounds = np.full((3, len(weather)), np.nan)
        names = np.full(len(weather), "", dtype=object)
        outside = np.zeros(len(weather), dtype=bool)
        for model in self.models:
            predicted = np.array(model.predict(weather))
            rows = np.isnan(bounds[0]) & ~np.isnan(predicted[0])
            bounds[:, rows], names[rows] = predicted[:, rows], model.name
            outside |= rows & model.outside(weather)
        flags, warnings = {"outside_range": outside}, []
        if self.reference is None:
            flags["uncalibrated"] = names != ""
            warnings.append("Uncalibrated: run `sunlog calibrate` once radiation is measured.")
        return Estimates(bounds[0], bounds[1], bounds[2], names.astype(str), flags, (*warnings,))

    def describe(self) -> str:
        if self.reference is None:
            return "uncalibrated defaults"
        return f"{self.models[0].name}, to the {self.reference}, {self.first} to {self.last}"

    def to_json(self) -> str:
        models = [model.to_dict() for model in self.models]
        return json.dumps({**vars(self), "format": FORMAT, "models": models})

    @classmethod
    def from_json(cls, text: str) -> "Calibration":
        stored = json.loads(text)
        if stored["format"] > FORMAT:
            raise ValueError("this calibration is from a newer sunlog; upgrade sunlog")
        models = tuple(
            Formula(m["form"], tuple(m["coefficients"])) if "form" in m else Rung.from_dict(m)
            for m in stored["models"]
        )
        return cls(models, stored["reference"], stored["first"], stored["last"])


def default_calibration() -> Calibration:
    return Calibration(pooled_ladder())


def calibrate(
    weather: Weather, model: str | None = None, reference: str | None = None
) -> Calibration:
    reference = reference or max(REFERENCES, key=lambda name: weather.has(REFERENCES[name]).sum())
    weather = weather.with_columns(radiation_mj=weather[REFERENCES[reference]])
    models = (fit_form(weather, model),) if model else fit_ladder(weather)
    dates = weather.dates[weather.has("radiation_mj")]
    return Calibration(models, reference, str(dates[0]), str(dates[-1]))
