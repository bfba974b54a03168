"""The default calibration: a model for each useful set of inputs, best first."""

from estimator.ladder.rung import Rung, fit_ladder, pooled_ladder

__all__ = ["Rung", "fit_ladder", "pooled_ladder"]
