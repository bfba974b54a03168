import gzip

import numpy as np
import pytest

from estimator import Site
from firmware_bridge import Port, instruments_from
from hw_sim import lines
from hw_sim.devices import device_for
from hw_sim.replay import ReplayedSky
from hw_sim.terminal import Terminal
from hw_sim.weather import SeededSky
from logger.cli.shared.simulation import observe
from tests.stations import CALM, NOON_S, make_station, unix_s

SITE, START_S = Site(7, 0), unix_s("2025-01-01T00:00")


def test_the_seed_decides_the_weather():
    first, again, other = (SeededSky(SITE, seed, NOON_S)(NOON_S + 86400) for seed in (1, 1, 2))
    assert first == again != other


def test_a_year_has_seasons_and_scatter_that_no_daily_formula_gives(tmp_path):
    sky = SeededSky(SITE, 1, START_S)
    year = observe(make_station(tmp_path), sky, START_S, START_S + 365 * 86400, step_s=1200)
    harmattan, rains = slice(0, 45), slice(180, 250)
    spread_c = year.raw("tmax_c") - year.raw("tmin_c")
    for dry_is_more in (
        year.raw("sunshine_h"),
        spread_c,
        -year.raw("rh_pct"),
        -year.raw("rain_mm"),
    ):
        assert dry_is_more[harmattan].mean() > dry_is_more[rains].mean() + 2
    clearness, share = year.raw("radiation_mj") / year.ra_mj, year.raw("sunshine_h") / 12
    assert 0.05 < clearness.min() < 0.3 < 0.65 < clearness.max() < 0.8
    residuals = clearness - np.polyval(np.polyfit(share, clearness, 2), share)
    assert 0.02 < residuals.std() < 0.07


def test_a_day_follows_the_beam_and_the_observer():
    sky = SeededSky(SITE, 1, START_S)
    minutes = [sky(START_S + 86400 + 60 * minute) for minute in range(1441)]
    assert all(each.sunny == (each.dni_wm2 > 120) for each in minutes)
    counted_s = minutes[-1].sunshine_total_s - minutes[0].sunshine_total_s
    assert counted_s == 60 * sum(each.sunny for each in minutes[:-1]) > 0
    assert 12 * 60 < np.argmax([each.temp_c for each in minutes]) < 17 * 60
    assert minutes[419].level_ml > 5 > minutes[420].level_ml == 0.2


def test_a_tube_that_is_never_reset_fills():
    sky = SeededSky(SITE, 1, START_S)
    sky.forgets_reset = lambda at_s: True
    assert sky(START_S + 6 * 86400).level_ml == 42


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_replay_holds_each_value_and_leaves_gaps(tmp_path, pack):
    rows = [
        "start_utc,temp_c,sunshine_s",
        "12:00Z,20,1800",
        "13:00Z,21,",
        "14:00Z,22,3600",
        "16:00Z,23,0",
    ]
    path = tmp_path / "record"
    path.write_bytes(pack("\n2026-03-10T".join(rows).encode()))
    sky = ReplayedSky(path, SITE)
    at = [sky(NOON_S + hours * 3600) for hours in (0, 0.5, 1.5, 2.5, 3.5)]
    np.testing.assert_equal([each.temp_c for each in at], [20, 20, 21, 22, np.nan])
    np.testing.assert_equal([each.sunshine_total_s for each in at], [0, 900, np.nan, 3600, np.nan])
    assert sky.channels == ["sunshine_total_s", "temp_c"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("date,tmax_c\n2020-01-01,3", "found date, tmax_c"),
        ("start_utc,temp_c\n2020-01-01T00:00,3\n2020-01-01T01:00,warm", "line 3"),
        ("start_utc,temp_c\n2020-01-01T01:00,3\n2020-01-01T00:00,4", "in time order"),
        ("", "found none"),
    ],
)
def test_a_bad_replay_is_explained(tmp_path, text, message):
    (tmp_path / "bad.csv").write_text(text)
    with pytest.raises(ValueError, match=message):
        ReplayedSky(tmp_path / "bad.csv", SITE)


def test_without_pseudo_terminals_a_socket_serves(monkeypatch):
    monkeypatch.setattr("hw_sim.terminal.open_line", lines.LoopbackSocket)

    def bridge(port):
        return instruments_from({"instrument": [{"name": "b", "profile": "bridge", "port": port}]})

    with Terminal([device_for(*bridge("x"), lambda at_s: CALM, lambda: 0)]) as terminal:
        instruments = bridge(terminal.port)
        port = Port(instruments)
        assert port.read(*instruments).gauges["temp_c"] == 25
        port.close()
