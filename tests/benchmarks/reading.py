"""Ten times the rows: how much more CPU time and memory does the reader take?

Ten reads of a small file take turns with one read of a large one, so that both meet the same
noise; times are the medians of seven rounds. Memory is the peak that Python and numpy allocate.
"""

import random
import time
import tracemalloc
from datetime import date, datetime, timedelta
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from logger.files import Hints, read_files
from tests.logger.files.workbooks import xlsx

HINTS = Hints(position={"latitude": 8.0})
HEADINGS = ["Date", "Sunshine", "Tmax", "Tmin", "RH", "Rain", "Radiation"]


def days(count):
    uniform = random.Random(1).uniform
    ranges = [(0, 11), (28, 38), (15, 25), (30, 95), (0, 30), (8, 25)]
    first = date(1900, 1, 1)
    return [[first + timedelta(n), *(round(uniform(*r), 1) for r in ranges)] for n in range(count)]


def text(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows).encode()


def plain_csv(count):
    return text([HEADINGS, *days(count)])


def european_csv(count):
    rows = [[f"{day:%d/%m/%Y}", *values] for day, *values in days(count)]
    return text([HEADINGS, *rows], ";").replace(b".", b",")


def workbook(count):
    return xlsx(Days=[HEADINGS, *days(count)])


def minutes(count):
    uniform, first = random.Random(1).uniform, datetime.fromisoformat("2020-01-01")
    rows = [
        [first + timedelta(minutes=n), round(uniform(25, 26), 2), round(uniform(50, 60), 1)]
        for n in range(count)
    ]
    return text([["Time", "Temp", "RH"], *rows])


def cpu_s(path, reads):
    began_s = time.process_time()
    for _ in range(reads):
        read_files([path], HINTS)
    return (time.process_time() - began_s) / reads


def peak_mb(path):
    tracemalloc.start()
    read_files([path], HINTS)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main():
    print(f"{'file':13}{'rows':>8}{'CPU s':>8}{'MB':>6}{'x10: CPU s':>12}{'MB':>6}  ratios")
    cases = [(plain_csv, 10_000), (european_csv, 10_000), (workbook, 10_000), (minutes, 52_560)]
    with TemporaryDirectory() as folder:
        small, large = Path(folder, "small"), Path(folder, "large")
        for make, count in cases:
            small.write_bytes(make(count))
            large.write_bytes(make(10 * count))
            rounds = [(cpu_s(small, 10), cpu_s(large, 1)) for _ in range(7)]
            small_s, large_s = map(median, zip(*rounds, strict=True))
            small_mb, large_mb = peak_mb(small), peak_mb(large)
            print(
                f"{make.__name__:13}{count:8,}{small_s:8.2f}{small_mb:6.1f}{large_s:12.2f}"
                f"{large_mb:6.0f}  {large_s / small_s:.1f} and {large_mb / small_mb:.1f}"
            )


if __name__ == "__main__":
    main()
