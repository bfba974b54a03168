"""Results become files: tables for people and programs, and weather for crop models."""

from logger.export.tables import daily_csv

__all__ = ["daily_csv"]
