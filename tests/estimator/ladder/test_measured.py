"""The promises of docs/accuracy.md, on each station's best rung, pooled without that station."""

import numpy as np
import pytest

from estimator import Calibration, calibrate, default_calibration
from estimator.ladder import pooled_ladder
from estimator.ladder.fitting import fit_rung
from estimator.ladder.terms import SENSORS
from tests.benchmarks import peers, pooling
from tests.benchmarks.accuracy import Trial, protocol
from tests.benchmarks.measured import fortnights, on_track, read_stations

pytestmark = pytest.mark.usefixtures("reference_data")


def pooled_without(name, weather):
    sensors = tuple(sensor for sensor, inputs in SENSORS.items() if weather.has(*inputs).any())
    others = [days for other, days in pooling.timed_stations().items() if other != name]
    return pooling.pool_rung(sensors, others)


def trial_of(pooled, fit, test):
    test = test.take(test.has(*pooled.inputs))
    return Trial.of(Calibration((fit_rung(fit, pooled),)), fit, test)


def geometric_mean(ratios):
    return np.exp(np.mean(np.log(ratios)))


@pytest.fixture(scope="module", params=["sunshine", "temperature"])
def track(request, reference_data):
    tables = {name: on_track(days, request.param) for name, days in read_stations().items()}
    return [(pooled_without(name, days), *protocol(days)) for name, days in tables.items() if days]


def test_the_default_beats_the_baseline_everywhere_with_honest_intervals(track):
    trials = [trial_of(*station) for station in track]
    ratios, covered = zip(*((each.ratio(), each.covered_pct()) for each in trials), strict=True)
    assert geometric_mean(ratios) < 0.76
    assert max(ratios) < 1
    assert 86 < np.mean(covered) < 94
    assert min(covered) > 78


@pytest.mark.parametrize("days", [30, 90])
def test_a_short_record_is_safer_than_the_baseline(track, days):
    trials = [trial_of(pooled, fit.take(slice(-days, None)), test) for pooled, fit, test in track]
    assert geometric_mean([trial.ratio() for trial in trials]) < 0.85


def test_the_pooled_rungs_beat_fao56_at_stations_that_they_never_saw(track):
    ratios = []
    for pooled, fit, test in track:
        test = test.take(test.has(*pooled.inputs))
        trial = Trial.of(Calibration((pooled,)), fit, test)
        ratios.append(trial.ratio() / trial.ratio(peers.fao56(test)))
    assert geometric_mean(ratios) < 0.95


@pytest.mark.parametrize("name", ["cachoeira", "hengchun"])
def test_knowing_when_the_sun_shone_pays(name):
    weather = on_track(pooling.timed_stations()[name], "sunshine")
    held_out = fortnights(weather) % 3 == 2
    trial = trial_of(pooled_without(name, weather), weather.take(~held_out), weather.take(held_out))
    assert trial.ratio() < 0.65


def test_the_shipped_ladder_is_what_pooling_gives():
    for shipped in pooled_ladder()[::6]:
        fresh = pooling.pool_rung(shipped.sensors, pooling.timed_stations().values())
        assert shipped.coefficients == pytest.approx(fresh.coefficients, abs=1e-3)


def test_a_station_left_out_reaches_neither_the_default_nor_a_fit(monkeypatch):
    weather = pooling.timed_stations()["hengchun"]
    blind = pooled_without("hengchun", weather)
    monkeypatch.setattr(pooling, "_pool_without", {"hengchun": (blind,)}.get)
    with pooling.left_out("hengchun"):
        assert default_calibration().models[0] is blind
        assert calibrate(weather).models[0].to_dict() == fit_rung(weather, blind).to_dict()
