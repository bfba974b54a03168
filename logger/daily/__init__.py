"""Records and entries become days.

records -> samples (screened) -> intervals (summed, with coverage) -> logged -+-> merge
entries, and typed Gunn-Bellani levels ---------------------------------------+
"""

from logger.daily.merge import site_of, station_weather

__all__ = ["site_of", "station_weather"]
