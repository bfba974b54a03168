"""Every form of model, each declared once."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from estimator.arrays import Floats
from estimator.weather import Weather


@dataclass(frozen=True)
class Form:
    """H/Ra is a sum of terms, each with a coefficient."""

    name: str
    inputs: tuple[str, ...]
    terms: Callable[[Weather], list[Floats]]


FORMS = {
    form.name: form
    for form in (
        Form(
            "angstrom",
            ("sunshine_h",),
            lambda w: [np.ones(len(w)), w["sunshine_h"] / np.maximum(w.day_length_h, 0.1)],
        ),
        Form(
            "hargreaves",
            ("tmax_c", "tmin_c"),
            lambda w: [np.sqrt(np.maximum(w["tmax_c"] - w["tmin_c"], 0))],
        ),
    )
}
