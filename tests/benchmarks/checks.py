"""How often `check` finds faults injected into measured records, and how often it cries wolf.

Run as `python -m tests.benchmarks.checks`, with SUNLOG_REFERENCE_DATA set.
"""

import timeit

import numpy as np

from estimator import calibrate
from estimator.checks import check, recalibration_advice
from logger.cli.shared.console import print_table
from tests.benchmarks.measured import read_stations
from tests.estimator.checks import faults

TRIALS = 4  # for each station and fault, on a stretch of at most ten years
CHANGE, UNIT = {"step", "drift"}, {"wrong_unit"}
# name: (fault, the findings that count, days spoilt: a number, or "end" or "all")
FAULTS = {
    "dated early, 180 days": (faults.dated(1), {"dated_early"}, 180),
    "dated late, 180 days": (faults.dated(-1), {"dated_late"}, 180),
    "dated early, 60 days": (faults.dated(1), {"dated_early"}, 60),
    "sunshine dated late, 180 days": (faults.dated(-1, "sunshine_h"), {"dated_late"}, 180),
    "dead sunshine, 7 days": (faults.dead_sunshine, {"dead_sensor"}, 7),
    "dead sunshine, 30 days": (faults.dead_sunshine, {"dead_sensor"}, 30),
    "stuck Tmax, 10 days": (faults.stuck("tmax_c"), {"stuck"}, 10),
    "stuck radiation, 7 days": (faults.stuck("radiation_mj"), {"stuck"}, 7),
    "step of -10 %": (faults.scaled(0.9), CHANGE, "end"),
    "step of -15 %": (faults.scaled(0.85), CHANGE, "end"),
    "step of -25 %": (faults.scaled(0.75), CHANGE, "end"),
    "step of +20 %": (faults.scaled(1.2), CHANGE, "end"),
    "-40 % for 60 days": (faults.scaled(0.6), CHANGE, 60),
    "drift to -15 %": (faults.drifting(0.85), CHANGE, "all"),
    "drift to -25 %": (faults.drifting(0.75), CHANGE, "all"),
    "Gunn-Bellani step of -20 %": (
        lambda weather, rows: faults.as_gunn_bellani(faults.scaled(0.8)(weather, rows)),
        CHANGE,
        "end",
    ),
    "radiation in kWh/m²": (faults.scaled(1 / 3.6), UNIT, "all"),
    "radiation in W/m², 30 days": (faults.scaled(11.574), UNIT, 30),
    "temperatures in °F": (faults.fahrenheit, UNIT, "all"),
    "Tmax and Tmin swapped": (faults.exchanged("tmax_c", "tmin_c"), {"swapped"}, "all"),
    "latitude of the wrong sign": (faults.mirrored, {"latitude_sign"}, "all"),
}


def tracks():
    stations = read_stations()
    sunny = {name: w for name, w in stations.items() if "sunshine_h" in w.columns}
    return sunny, {name: faults.without(w, "sunshine_h") for name, w in stations.items()}


def trial(weather, fault, kinds, days, random):
    """Whether the fault was named; the shares of spoilt and of sound days that were flagged."""
    start = random.integers(max(len(weather) - 3652, 1))
    weather = weather.take(slice(start, start + 3652))
    index = np.arange(len(weather))
    if isinstance(days, int):
        first = random.integers(len(weather) - days)
        rows = (index >= first) & (index < first + days)
    else:
        rows = index >= (len(weather) * random.uniform(0.3, 0.8) if days == "end" else 0)
    checked = check(fault(weather, rows))
    flagged = faults.flagged(checked.weather)
    named = any(finding.kind in kinds for finding in checked.findings)
    return named, flagged[rows].mean(), flagged[~rows].mean() if not rows.all() else 0.0


def detection(sunshine, temperature):
    random = np.random.default_rng(0)
    for name, (fault, kinds, days) in FAULTS.items():
        row = [name]
        for track in (sunshine, temperature):
            if track is temperature and "sunshine" in name:
                row += [None] * 3
                continue
            trials = [trial(w, fault, kinds, days, random) for w in [*track.values()] * TRIALS]
            row += list(100 * np.mean(trials, axis=0))
        yield row


def false_alarms(sunshine, temperature):
    """Whole records, and each of their years alone, as a new station would have it."""
    for name in temperature:
        row = [name]
        for weather in (sunshine.get(name), temperature[name]):
            if weather is None:
                row += [None, None]
                continue
            starts = range(0, max(len(weather) - 364, 1), 365)
            years = [weather.take(slice(start, start + 365)) for start in starts]
            shares = [faults.flagged(check(table).weather).mean() for table in (weather, *years)]
            row += [100 * shares[0], 100 * np.mean(shares[1:])]
        yield row


def advice(stations):
    """Calibrate on two years; then half a year follows, as it was or 10 % dimmer."""
    for name, weather in stations.items():
        advised = []
        for start in range(0, len(weather) - 910, 910):
            days = weather.take(slice(start, start + 910))
            calibration, later = calibrate(days.take(slice(730))), np.arange(910) >= 730
            tables = days, faults.scaled(0.9)(days, later)
            advised.append([bool(recalibration_advice(table, calibration)) for table in tables])
        if advised:
            yield [name, len(advised), *np.sum(advised, axis=0).tolist()]


def main():
    sunshine, temperature = tracks()
    print("Injected faults, in per cent. Left: with sunshine. Right: temperature only.")
    header = ["fault", *["named", "caught", "wrongly"] * 2]
    print_table(header, detection(sunshine, temperature), digits=0)
    print("\nDays flagged in sound records, in per cent. Left and right as above.")
    print_table(["station", *["whole", "by year"] * 2], false_alarms(sunshine, temperature))
    print("\nTimes that a new calibration was advised.")
    print_table(["station", "trials", "unchanged", "10 % dimmer"], advice(read_stations()))
    decade = sunshine["basel"]
    seconds = min(timeit.repeat(lambda: check(decade.take(slice(None))), number=1, repeat=20))
    print(f"\nTen years take {1000 * seconds:.0f} ms.")


if __name__ == "__main__":
    main()
