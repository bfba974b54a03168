"""Fit the pooled ladder to the measured stations, and write estimator/ladder/pooled.json.

    python -m tests.benchmarks.pooling

Each station may differ from the pooled rung just as `fit_rung` lets it, so that one station's
climate or radiometer does not pass for a law. Intervals come from leaving each station out.
"""

import json
from dataclasses import replace
from functools import cache
from itertools import combinations
from pathlib import Path
from unittest.mock import patch

import numpy as np

from estimator.ladder import Rung, choosing, fitting, intervals
from estimator.ladder.rung import CLEARNESS_KNOTS, inputs_of, month_index, saturating
from estimator.ladder.terms import SENSORS, TERMS, term_table, terms_of
from tests.benchmarks.measured import SUBDAILY, read_stations, with_timing

CREDIT = (
    "Fitted to records of World Bank ESMAP and the West African Power Pool (Bauchi), ICRISAT "
    "(Patancheru), Taiwan's Central Weather Bureau (Hengchun), INPE's SONDA network (Cachoeira "
    "Paulista), ECA&D (Basel; Klein Tank et al. 2002), KNMI (De Bilt) and DSSAT's sample weather "
    "(Ibadan, Anguededou, Samanko)."
)
STATION_DAYS = 1000  # a longer record counts as this many days
LEADING = {
    "sunshine": ["sunshine", "root_sunshine", "overcast"],
    "temperature": ["range"],
    "humidity": ["humidity"],
}
# Rain alone says too little to be called an estimate.
SENSOR_SETS = [s for n in (4, 3, 2, 1) for s in combinations(SENSORS, n) if s != ("rain",)]


def pool(stations):
    """The pooled ladder of these daily tables, best rung first."""
    ordered = sorted(SENSOR_SETS, key=lambda sensors: choosing.expected_error(sensors, 0))
    return tuple(pool_rung(sensors, stations) for sensors in ordered)


def pool_rung(sensors, stations):
    records = [record for weather in stations if (record := usable(sensors, weather))]
    rung = blank(sensors)
    rung = fitting.with_terms_seen(rung, np.vstack([evenly(values) for _, values in records]))
    problems = [fitting.pose(rung, values, days) for days, values in records]
    evidence = [evidence_of(problem) for problem in problems]
    held_out = [
        saturating(problem.design @ solve(rung, sum(evidence) - own))
        for problem, own in zip(problems, evidence, strict=True)
    ]
    estimates = np.concatenate([evenly(each) for each in held_out])
    errors = np.concatenate([evenly(problem.clearness) for problem in problems]) - estimates
    below, above = intervals.tails(estimates, errors, rung.below, rung.above)
    months = np.concatenate([month_index(days) for days, _ in records])
    return replace(
        rung,
        coefficients=solve(rung, sum(evidence)).round(5),
        below=below.round(4),
        above=above.round(4),
        month_days=np.bincount(months).astype(float),
    )


@cache
def usable(sensors, weather):
    rows = fitting.fitting_days(weather, inputs_of(sensors))
    return (
        (weather.take(rows), term_table(weather, terms_of(sensors))[rows]) if rows.any() else None
    )


def evenly(values):
    """The same number of days from each station."""
    return values[np.linspace(0, len(values) - 1, STATION_DAYS).astype(int)]


def blank(sensors):
    terms = terms_of(sensors)
    mixed = tuple(name for name in terms if TERMS[name].mixing)
    optional = sum(TERMS[name].optional for name in terms)
    return Rung(
        name="pooled-" + "+".join(sensors),
        sensors=sensors,
        terms=terms,
        mixed=mixed,
        lowest=np.zeros(len(terms)),
        highest=np.zeros(len(terms)),
        stand_ins=np.zeros((optional, len(terms) - optional + 1)),
        coefficients=np.zeros(1 + len(terms) + len(mixed) * (len(mixed) + 1) // 2),
        level_days=np.zeros(1),
        levels=np.ones(1),
        below=np.full(len(CLEARNESS_KNOTS), 0.1),
        above=np.full(len(CLEARNESS_KNOTS), 0.1),
        widening=np.ones(12),
        month_days=np.zeros(12),
    )


def evidence_of(problem):
    """A station's normal equations, [X y]ᵀ[X y], less what its own freedom can explain."""
    problem = replace(problem, weights=problem.weights * min(1, STATION_DAYS / len(problem.design)))
    rows, target = problem.linearised(problem.solve(problem.start, steps=4))
    both = np.column_stack([rows, target])
    gram = both.T @ both
    free = problem.freedom
    shared = free.T @ gram[:-1]
    own = shared[:, :-1] @ free + np.eye(free.shape[1])
    return gram - shared.T @ np.linalg.solve(own, shared)


def solve(rung, evidence):
    """The leading sensor's curve is free, and all else is shrunk toward nothing."""
    names, (first, second) = np.array(["1", *rung.terms]), rung.pairs()
    leading = np.isin(names, ["1", *LEADING[rung.sensors[0]]])
    spreads = fitting.spreads(rung) * np.where(leading[first] & leading[second], 10, 1)
    if rung.sensors[0] == "sunshine":  # beside sunshine, ΔT mostly tells how far away the sea is
        spreads *= np.where((names[first] == "range") | (names[second] == "range"), 0.1, 1)
    penalty = np.diag(spreads**-2)
    return np.linalg.solve(evidence[:-1, :-1] + penalty, evidence[:-1, -1])


def left_out(name):
    """A context in which all of sunlog uses a ladder pooled without this station."""
    return patch.object(choosing, "_shipped", lambda: _pool_without(name))


@cache
def _pool_without(name):
    others = dict(timed_stations())
    del others[name]
    return pool(others.values())


@cache
def timed_stations():
    stations = read_stations()
    return stations | {name: with_timing(name, stations[name]) for name in SUBDAILY}


def main():
    rungs = ",\n".join(json.dumps(rung.to_dict()) for rung in pool(timed_stations().values()))
    made = json.dumps(f"Written by python -m tests.benchmarks.pooling. {CREDIT}")
    path = Path(choosing.__file__).with_name("pooled.json")
    path.write_text(f'{{"about": {made},\n"rungs": [\n{rungs}\n]}}\n', encoding="utf-8")
    print(f"Wrote {path}")


if __name__ == "__main__":
    main()
