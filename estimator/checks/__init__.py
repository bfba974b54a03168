"""Find what ruins a calibration, flag it, and say what to do. No value is ever erased.

`check` flags a table and explains each flag. `refuse_void` raises when no row can be trusted.
`recalibration_advice` says when a calibration has fallen behind the measurements.
"""

from estimator.checks.advice import recalibration_advice
from estimator.checks.findings import Checked, Finding
from estimator.checks.run import check, refuse_void

__all__ = ["Checked", "Finding", "check", "recalibration_advice", "refuse_void"]
