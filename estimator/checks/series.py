"""Small tools for daily series with gaps."""

from itertools import accumulate

import numpy as np

from estimator.arrays import Bools, Floats, Ints


def runs(rows: Bools) -> tuple[Ints, Ints]:
    """Where each run of true values starts, and one past where it ends."""
    edges = np.flatnonzero(np.diff(rows, prepend=False, append=False))
    return edges[::2], edges[1::2]


def run_totals(rows: Bools, values: Floats | Bools | float, among: Bools) -> Floats:
    """On each row of a run, the run's sum of values; 0 elsewhere. Only `among` breaks a run."""
    rows = rows & among
    run = np.cumsum(among & ~rows)
    totals = np.bincount(run, np.where(rows, np.nan_to_num(values), 0))
    return np.where(rows, totals[run], 0)


def rolling_mean(values: Floats, width: int) -> Floats:
    """The mean of the known values within width // 2 rows either side."""
    known, rows = ~np.isnan(values), np.arange(len(values))
    low, high = np.maximum(rows - width // 2, 0), np.minimum(rows + width // 2 + 1, len(values))
    total, count = (np.append(0.0, np.cumsum(x)) for x in (np.where(known, values, 0), known))
    return ratio(total[high] - total[low], count[high] - count[low])


def ratio(top: Floats, bottom: Floats) -> Floats:
    """NaN where the divisor is not positive."""
    quotient: Floats = top / np.where(bottom > 0, bottom, np.nan)
    return quotient


def stretches(evidence: Floats, edge_cost: float) -> Bools:
    """The stretches that gather the most evidence, when each of their edges has a cost.

    This is the Viterbi path of two states. Beginning or ending with the record costs half an
    edge, so no stretch comes for nothing. Rows with NaN evidence are left out.
    """
    known = ~np.isnan(evidence)
    found = np.zeros(len(evidence), dtype=bool)
    total = np.append(0.0, np.cumsum(evidence[known]))
    if np.max(total - np.minimum.accumulate(total)) <= edge_cost:
        return found
    leads = accumulate(
        evidence[known].tolist(),
        lambda lead, more: min(max(lead, -edge_cost), edge_cost) + more,
        initial=-edge_cost / 2,
    )
    lead = np.array(list(leads))[1:]
    lead[-1] = np.copysign(np.inf, lead[-1] - edge_cost / 2)
    decisive = np.flatnonzero(np.abs(lead) > edge_cost)  # a row follows the next of these
    found[known] = lead[decisive[np.searchsorted(decisive, np.arange(len(lead)))]] > 0
    return found
