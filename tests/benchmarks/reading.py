"""Ten times the rows: how much more CPU time and memory does the reader take?

Each size is read in a process of its own. Time is the least of three reads, and memory the peak
that Python and numpy allocate, so that neither includes the cost of starting.
"""

import random
import time
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from datetime import date, datetime, timedelta
from multiprocessing import get_context
from pathlib import Path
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


def cost(path):
    times_s = []
    for _ in range(3):
        began_s = time.process_time()
        read_files([path], HINTS)
        times_s.append(time.process_time() - began_s)
    tracemalloc.start()
    read_files([path], HINTS)
    return min(times_s), tracemalloc.get_traced_memory()[1] / 1e6


def main():
    print(f"{'file':13}{'rows':>8}{'CPU s':>8}{'MB':>6}{'x10: CPU s':>12}{'MB':>6}  ratios")
    cases = [(plain_csv, 10_000), (european_csv, 10_000), (workbook, 4_000), (minutes, 52_560)]
    pool = ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1)
    with TemporaryDirectory() as folder, pool:
        for make, count in cases:
            paths = [Path(folder, name) for name in ("small", "large")]
            for path, rows in zip(paths, (count, 10 * count), strict=True):
                path.write_bytes(make(rows))
            (small_s, small_mb), (large_s, large_mb) = pool.map(cost, paths)
            print(
                f"{make.__name__:13}{count:8,}{small_s:8.2f}{small_mb:6.1f}{large_s:12.2f}"
                f"{large_mb:6.0f}  {large_s / small_s:.1f} and {large_mb / small_mb:.1f}"
            )


if __name__ == "__main__":
    main()
