import numpy as np
import pytest

from estimator import Site
from estimator.sun import cos_zenith
from logger.daily.intervals import days_from_intervals
from logger.settings import DayRule
from tests.stations import unix_s

START_S = unix_s("2026-03-02T00:00") + 60.0 * np.arange(3 * 1440)
HOUR = START_S % 86400 / 3600
HEIGHT = cos_zenith(START_S + 30, 7, 0).clip(0)
TEMP_C = 25 + 5 * np.cos((HOUR - 15) * np.pi / 12)
SUNSHINE_S = 60.0 * (HEIGHT > 0.2)


def days(rule=None, **columns):
    lengths_s = np.full(len(START_S), 60.0)
    return days_from_intervals(Site(7, 0), rule or DayRule(), START_S, lengths_s, columns, 42)


def between(first_h, last_h):
    """Hours counted from the start of the second day."""
    hours = (START_S - START_S[1440]) / 3600
    return (hours >= first_h) & (hours < last_h)


def flagged(weather, row=1):
    return {name for name, rows in weather.flags.items() if rows[row]}


def test_whole_days_carry_no_flag():
    weather = days(temp_c=TEMP_C, ghi_wm2=np.where(HEIGHT > 0, 500 + HOUR % 2, -3))
    assert weather.flags == {}
    assert weather["coverage_pct"].tolist() == [100] * 3
    assert weather["radiation_mj"] == pytest.approx(501 * 3600e-6 * weather.day_length_h, abs=0.05)
    assert (weather["tmax_c"][1], weather["tmin_c"][1]) == (30, 20)


@pytest.mark.parametrize(
    ("gap", "flags"),
    [((0, 4), set()), ((12, 12.2), {"short_gaps"}), ((12, 13), {"sunshine_h:partial"})],
)
def test_a_gap_in_sunshine_matters_by_the_daylight_in_it(gap, flags):
    assert flagged(days(sunshine_s=np.where(between(*gap), np.nan, SUNSHINE_S))) == flags


def test_a_partial_day_keeps_its_values_but_they_are_not_used():
    weather = days(temp_c=np.where(between(10, 24), np.nan, TEMP_C))
    assert weather.raw("tmin_c")[1] == 20
    assert np.isnan(weather["tmin_c"][1])
    assert weather["coverage_pct"][1] == 41.6


def test_with_a_day_that_ends_at_nine_the_afternoon_peak_stays_on_its_date():
    weather = days(DayRule(0, 9), temp_c=TEMP_C + np.exp(-((START_S - START_S[2340]) ** 2) / 1e8))
    assert str(weather.dates[np.argmax(weather.raw("tmax_c"))]) == "2026-03-03"


def test_a_spike_within_the_plausible_range_is_not_the_maximum():
    weather = days(temp_c=TEMP_C, temp_max_c=np.where(between(9, 9.01), 45, TEMP_C))
    assert weather["tmax_c"][1] == 30
    assert flagged(weather) == {"impossible_samples"}


def test_a_stuck_thermometer_is_not_used():
    weather = days(temp_c=np.where(between(10, 18), 26, TEMP_C))
    assert flagged(weather) == {"tmax_c:stuck", "tmin_c:stuck"}


def test_a_pyranometer_may_rest_only_in_the_dark():
    ghi_wm2 = 900 * HEIGHT
    assert flagged(days(ghi_wm2=ghi_wm2)) == set()
    asleep = days(ghi_wm2=np.where(between(0, 11), 0, ghi_wm2))
    assert flagged(asleep) == {"radiation_mj:stuck"}
    glowing = days(ghi_wm2=np.where(between(18.1, 24), 15, ghi_wm2))
    assert flagged(glowing) == {"stuck_samples"}
    assert glowing["radiation_mj"][1] == pytest.approx(ghi_wm2[1440:2880].sum() * 60e-6, abs=0.01)


@pytest.mark.parametrize(("gap", "certain"), [((9, 14), True), ((17, 29), True), ((15, 33), False)])
def test_what_a_counter_gathered_in_a_gap_goes_back_to_its_days(gap, certain):
    inside = between(*gap)
    sunshine_s, covered_s = np.where(inside, np.nan, SUNSHINE_S), np.where(inside, np.nan, 60)
    last = np.flatnonzero(inside)[-1]
    sunshine_s[last], covered_s[last] = SUNSHINE_S[inside].sum(), 60 * inside.sum()
    weather = days(sunshine_s=sunshine_s, sunshine_covered_s=covered_s)
    assert weather.raw("sunshine_h").sum() == pytest.approx(SUNSHINE_S.sum() / 3600, abs=1e-3)
    assert weather.has("sunshine_h").tolist() == [True, certain, certain]


def test_sunshine_comes_from_global_less_diffuse_when_there_is_no_other():
    beam_wm2 = np.where(between(10, 13), 400, 100)
    weather = days(ghi_wm2=(300 + beam_wm2) * HEIGHT, dhi_wm2=300 * HEIGHT)
    assert weather["sunshine_h"].tolist() == [0, 3, 0]


def level_ml(daily_ml, resets):
    distilled = np.cumsum(HEIGHT) / HEIGHT[1440:2880].sum() * daily_ml
    level = distilled.copy()
    for hour in resets:
        after = between(hour, 99)
        level[after] = distilled[after] - distilled[after][0] + 0.3
    noise = np.random.default_rng(1).normal(0, 0.05, len(level))
    return np.minimum(level + noise, 42)


@pytest.mark.parametrize("resets", [(7, 31), (-5.5, 18.5), (12,), (31,)])
def test_the_distillate_is_worked_out_across_a_reset_at_any_hour(resets):
    weather = days(level_ml=level_ml(14, resets))
    assert weather["gunn_bellani_ml"][1] == pytest.approx(14, abs=0.2)


def test_a_full_tube_is_flagged():
    weather = days(level_ml=level_ml(22, (31,)))
    assert weather.has("gunn_bellani_ml").tolist() == [True, False, False]
    assert flagged(weather) == {"gunn_bellani_ml:tube_full"}
