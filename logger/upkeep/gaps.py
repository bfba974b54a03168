"""When each quantity went unrecorded."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from logger.daily.series import Series
from logger.quantities import QUANTITIES
from logger.store.records import Records


class Gap(NamedTuple):
    start_s: int
    end_s: int
    quantities: list[str]


def gaps(records: Records, until_s: float, least_s: float) -> list[Gap]:
    """Gaps longer than `least_s` after each quantity's first record, to within a record."""
    found = defaultdict(list)
    for name, quantity in QUANTITIES.items():
        series = Series.of(quantity, records.start_s, records.length_s, records.columns)
        if not len(series):
            continue
        # A record covered in part is taken to be covered on the side where it has a neighbour.
        follows = np.append(False, series.start_s[1:] <= series.end_s[:-1])
        whole_before = np.append(False, (series.covered_s >= series.length_s)[:-1])
        start_s = np.where(follows & whole_before, series.start_s, series.end_s - series.covered_s)
        ends_s = np.maximum.accumulate(start_s + series.covered_s)
        resumes_s = np.append(start_s[1:], until_s)
        for row in np.flatnonzero(resumes_s - ends_s > least_s):
            found[int(ends_s[row]), int(resumes_s[row])].append(name)
    return [Gap(*span, names) for span, names in sorted(found.items())]
