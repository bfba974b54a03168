"""Ångström-Prescott over a million station-days, dates included, beside pyet and plain numpy.

python -m tests.benchmarks.formula
"""

import time

import numpy as np
import pandas as pd
import pyet

from estimator import Site, Weather, published


def with_sunlog(dates, sunshine_h, latitude):
    """The whole public path: the table, range checks, flags and each row's model."""
    weather = Weather(dates, Site(latitude), sunshine_h=sunshine_h)
    return published("fao56").estimate(weather).estimate_mj


def with_numpy(dates, sunshine_h, latitude):
    """FAO-56 equations 21-25, 34 and 35, as one would type them."""
    day = (dates - dates.astype("datetime64[Y]")).astype(int) + 1
    phi, angle = np.radians(latitude), 2 * np.pi * day / 365
    delta = 0.409 * np.sin(angle - 1.39)
    sunset = np.arccos(-np.tan(phi) * np.tan(delta))
    height = sunset * np.sin(phi) * np.sin(delta) + np.cos(phi) * np.cos(delta) * np.sin(sunset)
    ra_mj = 24 * 60 / np.pi * 0.082 * (1 + 0.033 * np.cos(angle)) * height
    return (0.25 + 0.5 * sunshine_h / (24 / np.pi * sunset)) * ra_mj


def with_pyet(dates, sunshine_h, latitude):
    series = pd.Series(sunshine_h, pd.DatetimeIndex(dates))
    return pyet.calc_rad_sol_in(series, np.radians(latitude)).to_numpy()


def timed(method, stations, repeats):
    """The least CPU time, and the estimates."""
    times_s = []
    for _ in range(repeats):
        start_s = time.process_time()
        estimates = [method(*station) for station in stations]
        times_s.append(time.process_time() - start_s)
    return min(times_s), np.concatenate(estimates)


def main():
    random = np.random.default_rng(0)
    print("stations x days   sunlog ms  numpy ms   pyet ms  numpy/sunlog  pyet/sunlog")
    for count, days in ((1, 1_000_000), (100, 10_000)):
        dates = np.datetime64("1990-01-01") + np.arange(days)
        stations = [(dates, random.uniform(0, 10, days), 6.4 + i / 10) for i in range(count)]
        ours_s, ours = timed(with_sunlog, stations, 7)
        numpy_s, plain = timed(with_numpy, stations, 7)
        pyet_s, theirs = timed(with_pyet, stations, 1)
        np.testing.assert_allclose(ours, plain, atol=1e-6)
        np.testing.assert_allclose(ours, theirs, atol=1e-6)
        print(
            f"{count:>3} x {days:<11,} {ours_s * 1e3:9.0f} {numpy_s * 1e3:9.0f} {pyet_s * 1e3:9.0f}"
            f" {numpy_s / ours_s:13.2f} {pyet_s / ours_s:12.0f}"
        )
    print("Wanted: numpy/sunlog at least 1, pyet/sunlog at least 100.")


if __name__ == "__main__":
    main()
