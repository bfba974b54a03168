"""What a station's keeper should know after the nightly job."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from estimator import Weather
from estimator.checks import Finding
from logger.daily.logged import has_undated_records
from logger.store import Store

_RECENT = np.timedelta64(30, "D")  # older faults are left to `sunlog check`
_SET_CLOCK = "Set the time before the next boot, or fit a battery-backed clock."
_FAULTS = {"clock_stale": "The clock ran behind after a power cut on {days}. " + _SET_CLOCK}
_NOTES = {"clock_unverified": "Nothing vouched for the clock on {days}. " + _SET_CLOCK}


def station_faults(store: Store, weather: Weather, findings: Sequence[Finding]) -> list[str]:
    """What somebody should put right."""
    faults = [finding.message for finding in _current(weather, findings) if finding.days]
    faults += _recently_flagged(weather, _FAULTS)
    if (~np.isnan(weather.raw("gunn_bellani_ml")) & np.isnan(weather.raw("gunn_bellani_mj"))).any():
        faults.append(
            "Some Gunn-Bellani days have no factor, and so no MJ. "
            "Add a [[gunn_bellani.factor]] to station.toml."
        )
    if has_undated_records(store):
        faults.append(
            "Some records were made while the clock was not set, and belong to no day. "
            "`sunlog export --records` shows them."
        )
    return faults


def station_notes(weather: Weather, findings: Sequence[Finding]) -> list[str]:
    """What is worth knowing, but too slight or too unsure to call for anybody."""
    slight = [finding.message for finding in _current(weather, findings) if not finding.days]
    return [*slight, *_recently_flagged(weather, _NOTES)]


def _current(weather: Weather, findings: Sequence[Finding]) -> Iterator[Finding]:
    return (each for each in findings if each.voids or each.last > weather.dates[-1] - _RECENT)


def _recently_flagged(weather: Weather, sentences: Mapping[str, str]) -> Iterator[str]:
    for flag in sorted(sentences.keys() & weather.flags.keys()):
        dates = weather.dates[weather.flags[flag] & (weather.dates > weather.dates[-1] - _RECENT)]
        if len(dates):
            several = f"{len(dates)} days up to " if len(dates) > 1 else ""
            yield sentences[flag].format(days=f"{several}{dates[-1]}")
