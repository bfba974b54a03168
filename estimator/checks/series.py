"""Small tools for series with gaps."""

import numpy as np

from estimator.arrays import Bools, Ints


def runs(rows: Bools) -> tuple[Ints, Ints]:
    """Where each run of true values starts, and one past where it ends."""
    edges = np.flatnonzero(np.diff(rows, prepend=False, append=False))
    return edges[::2], edges[1::2]


def long_runs(rows: Bools, least: int, among: Bools) -> Bools:
    """The rows in runs of at least this length. Rows outside `among` do not break a run."""
    starts, ends = runs(rows[among])
    found = rows & among
    found[found] = np.repeat(ends - starts >= least, ends - starts)
    return found
