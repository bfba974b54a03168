"""What the default calibration is scored against. Each estimates MJ/m² for the test days."""

import numpy as np
import pandas as pd
import pyet

from estimator.ladder.terms import TERMS, term_table


def baseline(fit, test):
    """Least squares of H/Ra on s (Ångström-Prescott) or, with no sunshine, on √ΔT (Hargreaves)."""
    line = np.polyfit(_predictor(fit), fit["radiation_mj"] / _sky(fit)[0], 1)
    return np.polyval(line, _predictor(test)) * _sky(test)[0]


def fao56(test):
    """Equations 35 and 50, with the values for an uncalibrated inland station."""
    sunny = "sunshine_h" in test.columns
    return (0.25 + 0.5 * _predictor(test) if sunny else 0.16 * _predictor(test)) * _sky(test)[0]


def boosting(fit, test):
    """Gradient boosting of H/Ra, given every term that the ladder has."""
    from sklearn.ensemble import HistGradientBoostingRegressor
    from threadpoolctl import threadpool_limits

    terms = term_table(fit, TERMS)
    known = ~np.isnan(terms).all(axis=0)
    trees = HistGradientBoostingRegressor(
        learning_rate=0.04,
        max_iter=300,
        max_depth=4,
        min_samples_leaf=10,
        max_features=0.5,
        early_stopping=False,
        random_state=0,
    )
    with threadpool_limits(1):
        trees.fit(terms[:, known], fit["radiation_mj"] / fit.ra_mj, fit.ra_mj)
        return trees.predict(term_table(test, TERMS)[:, known]) * test.ra_mj


def scaled_to(clearness, estimate_mj, test, quantile):
    """A full self-calibration: the estimates, scaled so that their clearest days have this H/Ra."""
    return estimate_mj * clearness / np.quantile(estimate_mj / test.ra_mj, quantile)


def _predictor(weather):
    if "sunshine_h" in weather.columns:
        return weather["sunshine_h"] / _sky(weather)[1]
    return np.sqrt(np.maximum(weather["tmax_c"] - weather["tmin_c"], 0))


def _sky(weather):
    """Ra and day length from pyet, so that the baselines owe nothing to sunlog."""
    days, latitude = pd.DatetimeIndex(weather.dates), np.radians(weather.site.latitude)
    return np.array([pyet.extraterrestrial_r(days, latitude), pyet.daylight_hours(days, latitude)])
