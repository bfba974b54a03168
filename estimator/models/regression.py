"""Ordinary least squares with standard errors, that survives collinear columns."""

from collections.abc import Iterable

import numpy as np

from estimator.arrays import Floats

_COLLINEAR = 1e-9  # a smaller singular value, among columns of unit length, is rounding


def least_squares(
    design: Floats, target: Floats, preferred: Iterable[int]
) -> tuple[Floats, Floats]:
    """The coefficients and their standard errors.

    Columns are admitted in the `preferred` order. One that adds nothing to those before it is
    left out: its coefficient is 0 and its error NaN.
    """
    rows, count = design.shape
    # The triangle of a QR decomposition holds all that matters of any number of rows.
    triangle = np.asarray(np.linalg.qr(np.column_stack([design, target]), mode="r"))
    lengths = np.maximum(np.linalg.norm(triangle[:, :count], axis=0), 1e-300)
    columns, target = triangle[:, :count] / lengths, triangle[:, count]
    kept: list[int] = []
    for column in preferred:
        if np.linalg.matrix_rank(columns[:, [*kept, column]], _COLLINEAR) > len(kept):
            kept.append(column)

    inverse = np.linalg.pinv(columns[:, kept])
    coefficients, errors = np.zeros(count), np.full(count, np.nan)
    coefficients[kept] = inverse @ target
    variance = np.sum((target - columns @ coefficients) ** 2) / max(rows - len(kept), 1)
    errors[kept] = np.sqrt(variance * np.sum(inverse**2, axis=1))
    return coefficients / lengths, errors / lengths
