"""What a model gives back: one estimate a row, with its interval, its maker and its flags."""

from collections.abc import Mapping
from dataclasses import dataclass

from estimator.arrays import Bools, Floats, Texts


@dataclass(frozen=True)
class Estimates:
    """MJ/m² per day, between 0 and Ra. A row with no estimate has NaN and the model ""."""

    estimate_mj: Floats
    low_mj: Floats  # low to high is a 90 % interval; NaN where the errors are unknown
    high_mj: Floats
    model: Texts
    flags: Mapping[str, Bools]  # remarks such as "outside_range", by the rows that carry them
    warnings: tuple[str, ...] = ()  # the same, as sentences for people
