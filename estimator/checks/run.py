"""The checks in their order. Each sees only the values that the earlier ones left in use."""

from collections.abc import Callable, Iterator

from estimator.checks import limits
from estimator.checks.findings import Checked, Fault, Finding
from estimator.weather import Weather

_Check = Callable[[Weather], Iterator[Fault]]
_WHOLE_TABLE: tuple[_Check, ...] = (limits.swapped_temperatures,)
_ROWS: tuple[_Check, ...] = (
    limits.out_of_range,
    limits.beyond_the_sun,
    limits.crossed_temperatures,
)


def check(weather: Weather) -> Checked:
    """The same rows and values with flags added, and a finding that explains each flag."""
    return _apply(weather, _WHOLE_TABLE + _ROWS)


def refuse_void(weather: Weather) -> None:
    """Raise ValueError if a fault voids the whole table, whether or not it was checked before."""
    unflagged = Weather(weather.dates, weather.site, **weather.columns)
    findings = _apply(unflagged, _WHOLE_TABLE).findings
    if reasons := [finding.message for finding in findings if finding.voids]:
        raise ValueError(" ".join(reasons))


def _apply(weather: Weather, checks: tuple[_Check, ...]) -> Checked:
    findings: list[Finding] = []
    for find in checks:
        for fault in [fault for fault in find(weather) if fault.rows.any()]:
            findings.append(fault.finding(weather))
            weather = weather.with_flags(fault.flags(weather))
    return Checked(weather, tuple(findings))
