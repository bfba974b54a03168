"""What a station's keeper should know after the nightly job."""

import zlib
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from estimator import Calibration, Weather
from estimator.checks import Finding, recalibration_advice
from logger.daily.logged import has_undated_records
from logger.store import Store, latest

_PRESSING = np.timedelta64(3, "D")  # an older fault has passed, and is only worth a note
_RECENT = np.timedelta64(30, "D")  # one older still is left to `sunlog check`
_TRIAL_DAYS = 28
_SET_CLOCK = "Set the time before the next boot, or fit a battery-backed clock."
_FAULTS = {"clock_stale": "The clock ran behind after a power cut on {days}. " + _SET_CLOCK}
_NOTES = {"clock_unverified": "Nothing vouched for the clock on {days}. " + _SET_CLOCK}


def station_faults(store: Store, weather: Weather, findings: Sequence[Finding]) -> list[str]:
    """What somebody should put right."""
    faults = [finding.message for finding in findings if _is_pressing(finding, weather)]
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
    """What is worth knowing, but too slight, too unsure or too old to call for anybody."""
    notes = [
        finding.message
        for finding in findings
        if finding.last > weather.dates[-1] - _RECENT and not _is_pressing(finding, weather)
    ]
    return [*notes, *_recently_flagged(weather, _NOTES)]


def advice(store: Store, weather: Weather, calibration: Calibration, label: str) -> list[str]:
    """Whether to calibrate again. A trial fit is slow, so its answer stands for four weeks."""
    settled = weather.take(slice(len(weather) // _TRIAL_DAYS * _TRIAL_DAYS))
    measured = settled["radiation_mj"].tobytes() + settled["gunn_bellani_mj"].tobytes()
    asked, last = [label, zlib.crc32(measured)], latest.read(store, "advice") or {}
    if last.get("asked") != asked:
        last = {"asked": asked, "answer": recalibration_advice(weather, calibration)}
        latest.write(store, "advice", last)
    return [last["answer"]] if last["answer"] else []


def _is_pressing(finding: Finding, weather: Weather) -> bool:
    return finding.voids or bool(finding.days and finding.last > weather.dates[-1] - _PRESSING)


def _recently_flagged(weather: Weather, sentences: Mapping[str, str]) -> Iterator[str]:
    for flag in sorted(sentences.keys() & weather.flags.keys()):
        dates = weather.dates[weather.flags[flag] & (weather.dates > weather.dates[-1] - _RECENT)]
        if len(dates):
            several = f"{len(dates)} days up to " if len(dates) > 1 else ""
            yield sentences[flag].format(days=f"{several}{dates[-1]}")
