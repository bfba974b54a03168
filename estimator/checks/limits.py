"""Values that no weather can give, alone or side by side."""

from collections.abc import Iterator

import numpy as np

from estimator.checks.findings import Fault
from estimator.weather import Weather

TEMPERATURES = ("tmax_c", "tmin_c")
# Just outside the world's records. A sound humidity probe may read a little over 100 % in fog.
_RANGES = {
    "tmax_c": (-90, 60),
    "tmin_c": (-90, 45),
    "rh_pct": (1, 104),
    "rain_mm": (0, 1900),
    "sunshine_h": (0, 24),
    "gunn_bellani_ml": (0, 100),
    "radiation_mj": (0, 50),
}
_WIDEST_RANGE_C = 40
_REFRACTION_H = 0.5  # the sun is seen for longer than geometry says, and cards are read coarsely


def out_of_range(weather: Weather) -> Iterator[Fault]:
    for column, (low, high) in _RANGES.items():
        values = weather[column]
        rows = (values < low) | (values > high)
        if rows.any():
            yield Fault(
                "impossible",
                (column,),
                rows,
                f"{column} is outside {low} to {high} {{when}}, starting with {values[rows][0]:g}. "
                "Look for a typing error, a code for a missing value or a failing sensor.",
            )


def beyond_the_sun(weather: Weather) -> Iterator[Fault]:
    sunshine_h, radiation_mj = weather["sunshine_h"], weather["radiation_mj"]
    if (rows := sunshine_h > weather.day_length_h + _REFRACTION_H).any():
        yield Fault(
            "longer_than_day",
            ("sunshine_h",),
            rows,
            f"Sunshine lasts longer than the day {{when}}, starting with {sunshine_h[rows][0]:g} h "
            f"in {weather.day_length_h[rows][0]:.1f} h of daylight. "
            "Check those entries, their dates and the latitude.",
        )
    if (rows := radiation_mj > weather.ra_mj + 0.3).any():
        yield Fault(
            "too_bright",
            ("radiation_mj",),
            rows,
            "radiation_mj is more than any sky lets through {when}. "
            "Check those entries and the radiometer.",
        )


def crossed_temperatures(weather: Weather) -> Iterator[Fault]:
    range_c = weather["tmax_c"] - weather["tmin_c"]
    yield Fault(
        "tmin_above_tmax",
        TEMPERATURES,
        range_c < 0,
        "Tmin is above Tmax {when}. Check both against the observer's register.",
    )
    yield Fault(
        "impossible_range",
        TEMPERATURES,
        (range_c == 0) | (range_c > _WIDEST_RANGE_C),
        f"Tmax equals Tmin, or is over {_WIDEST_RANGE_C} °C above it, {{when}}. "
        "Check both against the observer's register.",
    )


def swapped_temperatures(weather: Weather) -> Iterator[Fault]:
    range_c = weather["tmax_c"] - weather["tmin_c"]
    known = ~np.isnan(range_c)
    if known.sum() > 1 and np.mean(range_c[known] < 0) >= 0.9:
        yield Fault(
            "swapped",
            TEMPERATURES,
            known,
            "The columns look swapped: Tmin is above Tmax {when}. Exchange their headings.",
            voids=True,
        )
