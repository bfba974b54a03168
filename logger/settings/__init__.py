"""station.toml: read it into a Station, or write a commented first one."""

from logger.settings.station import DayRule, Station, load_station

__all__ = ["DayRule", "Station", "load_station"]
