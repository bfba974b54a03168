"""Checked days and a calibration become the daily output; `update` is the nightly job."""

from logger.estimating.nightly import calibration_in_force, stored_results, update
from logger.estimating.results import Results

__all__ = ["Results", "calibration_in_force", "stored_results", "update"]
