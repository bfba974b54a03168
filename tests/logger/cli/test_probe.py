import json
import math
import time
from dataclasses import replace
from types import SimpleNamespace

from firmware_bridge import discovery
from hw_sim.devices import device_for
from hw_sim.terminal import Terminal
from tests.firmware_bridge.bench import NOON, Altered, Script, instrument, station_in, table


def played(profile, conditions=NOON):
    return device_for(instrument(profile), lambda _: conditions, time.time)


def test_without_a_station_it_lists_the_ports(sunlog):
    assert "erial ports" in sunlog("probe").stdout
    assert json.loads(sunlog("probe", "--json").stdout)["instruments"] == []
    assert "no station.toml" in sunlog("probe", "--station", "typo", exit_code=1).stderr


def test_ports_go_by_id_unless_the_adapter_has_no_serial_number(tmp_path, monkeypatch):
    links = {"by-id/ftdi-A1": 0, "by-path/usb-1": 0, "by-id/ch340": 1, "by-path/usb-2": 1}
    for link, number in links.items():
        (tmp_path / link).parent.mkdir(exist_ok=True)
        (tmp_path / link).symlink_to(f"../tty{number}")
    ports = [
        SimpleNamespace(device=str(tmp_path / f"tty{n}"), serial_number=serial, description="n/a")
        for n, serial in enumerate(["A1", None, None])
    ]
    monkeypatch.setattr(discovery, "comports", lambda: ports)
    names = [found.port for found in discovery.find_ports(tmp_path)]
    assert names == [str(tmp_path / name) for name in ("by-id/ftdi-A1", "by-path/usb-2", "tty2")]


def test_it_shows_values_and_raw_bytes(sunlog, tmp_path):
    with Terminal([played("xy-md02")]) as terminal:
        station_in(tmp_path, table("xy-md02", port=terminal.port))
        result = sunlog("probe", "--raw")
    assert ["temp_c", "28.40"] in [line.split() for line in result.stdout.splitlines()]
    assert "sent     01 04 00 01 00 02 20 0b" in result.stdout


def test_it_points_out_a_wrong_scale_and_a_channel_that_never_comes(sunlog, tmp_path):
    profile = 'protocol = "text"\nrequest = "?"\nchannels = { temp_c.key = "T", rh_pct.key = "H" }'
    replies = Script((b"?", b"T=284 H=61\n"), (b"?", b"T=28.4 RH=61\n"))
    with Terminal([replies]) as terminal:
        station_in(tmp_path, table(profile, "timeout_s = 0.2", terminal.port))
        assert "no weather gives this temp_c" in sunlog("probe", exit_code=1).stdout
        assert "not sent: rh_pct" in sunlog("probe").stdout


def test_it_waits_for_a_device_that_pushes(sunlog, tmp_path):
    profile = 'protocol = "text"\nevery_s = 0.3\ntimeout_s = 0.05\nchannels.temp_c.key = "T"'
    with Terminal([played(profile)]) as terminal:
        station_in(tmp_path, table(profile, port=terminal.port))
        assert "28.40" in sunlog("probe").stdout


def test_it_explains_each_trouble_and_fails(sunlog, tmp_path):
    garbled = Altered(played("bridge"), lambda *_: b"\xf8\x80\x00\xf8")
    broken = played("bridge", replace(NOON, temp_c=math.nan))
    with Terminal([]) as quiet, Terminal([garbled]) as fast, Terminal([broken]) as faulty:
        ports = [quiet.port, fast.port, faulty.port, tmp_path / "gone"]
        tables = [table("bridge", "timeout_s = 0.2", p, f"n{n}") for n, p in enumerate(ports)]
        station_in(tmp_path, "".join(tables))
        results = json.loads(sunlog("probe", "--json", exit_code=1).stdout)["instruments"]
    assert [result["trouble"] for result in results] == ["silence", "garbage", "fault", "port"]
    for result, hint in zip(results, ["wiring", "baud rate", "temp_c", "not exist"], strict=True):
        assert hint in result["message"]


def test_watching_ends_quietly_on_ctrl_c(sunlog, tmp_path, monkeypatch):
    pauses = []

    def pause(seconds):
        pauses.append(seconds)
        if len(pauses) == 3:
            raise KeyboardInterrupt

    monkeypatch.setattr(
        "logger.cli.probe.time", SimpleNamespace(sleep=pause, monotonic=time.monotonic)
    )
    with Terminal([played("spn1")]) as terminal:
        station_in(tmp_path, table("spn1", port=terminal.port))
        assert sunlog("probe", "--watch").stdout.count("sunshine_frac") == 3
