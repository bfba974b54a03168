"""Whether a new calibration would do better than the one in force."""

from estimator.weather import Weather


def recalibration_advice(weather: Weather, calibration: object) -> str | None:
    return None
