"""The default calibration on held-out days, station by station, beside its peers.

    python -m tests.benchmarks.accuracy

Every figure comes from `calibrate` or `default_calibration`, with the scored station left out of
the pooled ladder. The test days are estimated from a table of their own, with no radiation in it.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from estimator import calibrate, default_calibration
from estimator.ladder import pooled_ladder
from estimator.ladder.clearest import CLEAREST_DAYS
from estimator.ladder.rung import month_index
from tests.benchmarks import peers
from tests.benchmarks.measured import (
    SUBDAILY,
    TIMING,
    fortnights,
    held_out_days,
    on_track,
    read_stations,
    without,
)
from tests.benchmarks.pooling import left_out, timed_stations

WINDOWS = 4  # short records, spread evenly over the fitting days


@dataclass
class Trial:
    """Estimates of test days, beside the measurements and the baseline's estimates."""

    estimate_mj: np.ndarray
    low_mj: np.ndarray
    high_mj: np.ndarray
    measured_mj: np.ndarray
    baseline_mj: np.ndarray

    @classmethod
    def of(cls, calibration, fit, test):
        found = calibration.estimate(without(test, "radiation_mj"))
        bounds = found.estimate_mj, found.low_mj, found.high_mj
        return cls(*bounds, test["radiation_mj"], peers.baseline(fit, test))

    @classmethod
    def over(cls, splits):
        """Calibrate on each split's fitting days, and join all of the test days."""
        trials = [vars(cls.of(calibrate(fit), fit, test)).values() for fit, test in splits]
        return cls(*map(np.concatenate, zip(*trials, strict=True)))

    def rmse(self, estimate_mj):
        """NaN if any day has no estimate."""
        return np.sqrt(np.mean((estimate_mj - self.measured_mj) ** 2))

    def ratio(self, estimate_mj=None):
        estimate_mj = self.estimate_mj if estimate_mj is None else estimate_mj
        return self.rmse(estimate_mj) / self.rmse(self.baseline_mj)

    def covered_pct(self):
        return 100 * np.mean((self.low_mj <= self.measured_mj) & (self.measured_mj <= self.high_mj))


def protocol(weather):
    held_out = held_out_days(weather)
    return weather.take(~held_out), weather.take(held_out)


def default(weather):
    """RMSE in MJ/m² and over the baseline's; coverage; RMSE by thirds of interval width"""
    fit, test = protocol(weather)
    trial = Trial.over([(fit, test)])
    errors_mj = (trial.estimate_mj - trial.measured_mj)[np.argsort(trial.high_mj - trial.low_mj)]
    narrow, _, wide = (np.sqrt(np.mean(third**2)) for third in np.array_split(errors_mj, 3))
    return {
        "baseline": trial.rmse(trial.baseline_mj),
        "sunlog": trial.rmse(trial.estimate_mj),
        "ratio": trial.ratio(),
        "boosting": trial.ratio(peers.boosting(fit, test)),
        "inside %": trial.covered_pct(),
        "narrow": narrow,
        "wide": wide,
    }


def fewer_inputs(weather):
    """RMSE over the baseline's for the newest day, for a lone day, and with no humidity or rain"""
    fit, test = protocol(weather)
    calibration, row = calibrate(fit), {}
    for name, days_before in (("newest", 7), ("lone", 0)):
        trial = Trial.of(calibration, fit, test)
        for turn in range(days_before + 9):  # gaps long enough to hide every other neighbour
            place = (test.dates.astype(int) - turn) % (days_before + 9)
            seen = place <= days_before
            part = Trial.of(calibration, fit, test.take(seen))
            for bound in ("estimate_mj", "low_mj", "high_mj"):
                values = getattr(part, bound)[place[seen] == days_before]
                getattr(trial, bound)[place == days_before] = values
        row |= {name: trial.ratio(), f"{name} %": trial.covered_pct()}
    bare = Trial.over([protocol(without(weather, "rh_pct", "rain_mm"))])
    return row | {"bare": bare.ratio(), "bare %": bare.covered_pct()}


def short_records(weather):
    """RMSE over that of the baseline fitted to the same few days, or to the other half-year"""
    fit, test = protocol(weather)
    splits = {}
    for days in (30, 90, 365):
        starts = np.linspace(0, len(fit) - days, WINDOWS).astype(int) if len(fit) >= days else []
        splits[f"{days} d"] = [(fit.take(slice(start, start + days)), test) for start in starts]
    summer, tested = (np.isin(month_index(days), range(3, 9)) for days in (fit, test))
    splits["season"] = [(fit.take(summer == s), test.take(tested != s)) for s in (True, False)]
    row = {}
    for name, each in splits.items():
        trial = Trial.over(each) if each else None
        row[name], row[f"{name} %"] = (trial.ratio(), trial.covered_pct()) if trial else (None,) * 2
    return row


def minutes(weather):
    """RMSE over the baseline's with timing on no day, on all, and on the last 28 fitting days"""
    folds = fortnights(weather) % 3
    splits = [(weather.take(folds != fold), weather.take(folds == fold)) for fold in range(3)]
    weeks = [
        fit.with_columns(**{TIMING: np.where(fit.dates >= fit.dates[-28], fit[TIMING], np.nan)})
        for fit, _ in splits
    ]
    tests = [test for _, test in splits]
    untimed = [without(test, TIMING) for test in tests]
    timed = Trial.over(splits)
    return {
        "daily": Trial.over([[without(days, TIMING) for days in pair] for pair in splits]).ratio(),
        "timed": timed.ratio(),
        "boosting": timed.ratio(np.concatenate([peers.boosting(*pair) for pair in splits])),
        "inside %": timed.covered_pct(),
        "28 d": Trial.over(zip(weeks, tests, strict=True)).ratio(),
        "28 d, untimed test": Trial.over(zip(weeks, untimed, strict=True)).ratio(),
    }


def no_radiometer(weather):
    """FAO-56's RMSE over the baseline's, then RMSE over FAO-56's"""
    fit, test = protocol(weather)
    trial, fao56_mj = Trial.of(default_calibration(), fit, test), peers.fao56(test)
    pooled_mj = np.full(len(test), np.nan)
    for rung in pooled_ladder():
        pooled_mj = np.where(np.isnan(pooled_mj), rung.predict(test)[0], pooled_mj)
    others = [other for other in timed_stations().values() if other.site != weather.site]
    usual = np.median(
        [np.nanquantile(other["radiation_mj"] / other.ra_mj, CLEAREST_DAYS) for other in others]
    )
    rivals = {
        "sunlog": trial.estimate_mj,
        "not lifted": pooled_mj,
        "pooled, scaled": peers.scaled_to(usual, pooled_mj, test, CLEAREST_DAYS),
        "FAO, scaled": peers.scaled_to(0.75, fao56_mj, test, 0.98),
    }
    ratios = {name: trial.rmse(each) / trial.rmse(fao56_mj) for name, each in rivals.items()}
    return {"FAO-56": trial.ratio(fao56_mj), **ratios, "inside %": trial.covered_pct()}


def table(measure, track, stations):
    """A row a station, and their mean: arithmetic for percentages, and otherwise geometric."""
    rows = {}
    for name, weather in stations.items():
        if days := on_track(weather, track):
            with left_out(name):
                rows[name] = measure(days)
    found = pd.DataFrame(rows.values(), rows, dtype=float)
    if found.isna().drop(columns=["365 d", "365 d %"], errors="ignore").any(axis=None):
        raise ValueError(f"a test day has no estimate:\n{found}")
    means = np.exp(np.log(found).mean()).where(~found.columns.str.endswith("%"), found.mean())
    return pd.concat([found, means.to_frame("mean").T])


def show(measure, track, stations):
    found = table(measure, track, stations)
    formats = {name: "{:.0f}".format if "%" in name else "{:.3f}".format for name in found}
    print(f"\n{measure.__name__.replace('_', ' ').capitalize()}, {track} track\n{measure.__doc__}")
    print(found.to_string(formatters=formats, na_rep="-"), flush=True)


def main():
    stations = read_stations()
    for measure in (default, fewer_inputs, short_records, no_radiometer):
        for track in ("sunshine", "temperature"):
            show(measure, track, stations)
    # Bauchi's sunshine is only a stand-in, in whole hours.
    show(
        minutes, "sunshine", {name: timed_stations()[name] for name in SUBDAILY if name != "bauchi"}
    )


if __name__ == "__main__":
    main()
