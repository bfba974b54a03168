"""The one reader: the files that people have become a table of days or months."""

import csv
from collections.abc import Sequence
from pathlib import Path

from estimator import Site, Weather
from estimator.weather import COLUMNS

__all__ = ["read_files"]


def read_files(paths: Sequence[Path], site: Site) -> Weather:
    rows = [row for path in paths for row in csv.DictReader(path.read_text().splitlines())]
    dates = [row.get("date") or row["month"] for row in rows]
    columns = {q: [float(row[q] or "nan") for row in rows] for q in COLUMNS if q in rows[0]}
    return Weather(list(map(int, dates)) if dates[0].isdigit() else dates, site, **columns)
