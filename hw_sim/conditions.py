"""What the simulated instruments sense."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Conditions:
    """The truth at one instant. NaN marks a sensor that has failed, or a gap in a replay."""

    temp_c: float
    rh_pct: float
    ghi_wm2: float
    dni_wm2: float
    dhi_wm2: float
    sunny: float  # 1 or 0
    level_ml: float  # in the Gunn-Bellani's tube
    sunshine_total_s: float  # this and the rain count from the start of the simulation
    rain_total_mm: float


# Gives the conditions at a time in Unix seconds.
Sky = Callable[[float], Conditions]
