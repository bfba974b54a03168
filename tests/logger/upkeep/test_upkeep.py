import json
import shutil
import subprocess
from types import SimpleNamespace

import pytest

from hw_sim.faults import Fault
from logger.store.locks import lock
from logger.upkeep.status import station_status
from tests.stations import NOON_S, Rig, make_station


def problems(station, now_s):
    with lock(station.folder, "log", 0):  # as if the logger were still running
        return " ".join(station_status(station, now_s)["problems"])


def test_status_tells_a_healthy_station_from_each_trouble(tmp_path, monkeypatch):
    station = make_station(tmp_path, sample_s=60, timeout_s=0.2)
    with Rig(station, faults=[Fault("silence", NOON_S + 610, NOON_S + 9999)]) as rig:
        rig.log(600)
        assert problems(station, NOON_S + 600) == ""
        assert "no reading has been stored" in problems(station, NOON_S + 3600)
        rig.log(240)
        assert problems(station, NOON_S + 840).startswith("mast: ")
        rig.clock.wait(4 * 86400)
        rig.log(60)
    assert "out of date" in problems(station, rig.clock.true_s)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=5e6))
    assert "MB are free" in problems(station, rig.clock.true_s)


def test_status_serves_a_monitor(sunlog, tmp_path):
    sunlog("init", "manual", "--name", "M", "--latitude", 7, "--longitude", 4)
    assert json.loads(sunlog("status", "--station", "manual", "--json").stdout)["ok"]
    with Rig(make_station(tmp_path)) as rig:
        rig.log(60)
    status = json.loads(sunlog("status", "--json", exit_code=1).stdout)
    assert status["instruments"][0]["values"]["temp_c"] == 25.02
    assert "not running" in status["problems"][0]
    screen = sunlog("status", exit_code=1).stdout.splitlines()
    assert len(screen) <= 24
    assert max(map(len, screen)) <= 80
    (tmp_path / "station.db").write_bytes(b"")
    assert "damaged" in json.loads(sunlog("status", "--json", exit_code=1).stdout)["problems"][0]


@pytest.mark.parametrize("folder", ["enugu", "my 100% $HOME 'station'"])
def test_systemd_accepts_the_units(sunlog, tmp_path, folder):
    if not shutil.which("systemd-analyze"):
        pytest.skip("systemd-analyze is not installed")
    name = "50%n\nExecStart=/bin/evil \\"
    sunlog("init", folder, "--name", name, "--latitude", 7, "--longitude", 14)
    sunlog("service", "--station", folder, "-o", "units", "--user", "pi", "--backup-to", "u s b")
    units = sorted((tmp_path / "units").iterdir())
    done = subprocess.run(["systemd-analyze", "verify", *units], capture_output=True, text=True)
    assert done.returncode == 0
    assert "sunlog" not in done.stderr, done.stderr
    _, timer, logger = (unit.read_text().splitlines() for unit in units)
    assert {"Type=notify", "Restart=always", "User=pi", "ProtectSystem=strict"} <= set(logger)
    assert sum(line.startswith("ExecStart") for line in logger) == 1
    assert {"Persistent=true", "OnCalendar=*-*-* 23:15:00 UTC"} <= set(timer)


@pytest.mark.parametrize("user", ["root", "pi\nUser=root"])
def test_the_services_never_run_as_root(sunlog, tmp_path, user):
    make_station(tmp_path)
    assert "ordinary account" in sunlog("service", "--user", user, exit_code=1).stderr
