import math
import re
import subprocess
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from firmware_bridge.profiles import shipped_names
from hw_sim.devices import device_for
from hw_sim.terminal import Terminal
from tests.firmware_bridge.bench import NOON, bytewise, connected, failure, instrument, require

SDI12 = 'protocol = "sdi12"\nchannels = { temp_c.field = 1, rh_pct.field = 2 }'
TEXT = 'protocol = "text"\nrequest = "go"\nchannels = { temp_c.key = "T", rh_pct.key = "RH" }'
FLOATS = """protocol = "modbus"
    function = 4
    channels.temp_c = { register = 0, type = "float32", word_order = "low_first" }"""
hexed = bytes.fromhex


def played(it, **changes):
    return device_for(it, lambda _: replace(NOON, **changes), lambda: 0)


@pytest.mark.parametrize(
    ("profile", "temp_c", "rh_pct", "sent", "reply"),
    [
        ("xy-md02", -20.5, 54.6, hexed("010400010002200B"), hexed("010404FF330222BAE6")),
        ("xy-md02", 0, 0, hexed("01040000000131CA"), hexed("018402C2C1")),
        ("wxt", 23.6, 14.2, b"0R2\r\n", b"0R2,Ta=23.6C,Ua=14.2P\r\n"),
        ("wxt", 23.6, 14.2, b"0r2Gjf\r\n1R2\r\n", b""),
        ("spn1", 0, 0, b"SRSRx", b"\xafS 812.0, 205.0,1\r\xafx?"),
        (SDI12, 3.14, 2.718, b"?!1M!0M!0D0!", b"0\r\n00012\r\n0\r\n0+3.14+2.718\r\n"),
        (SDI12, 3.14, 2.718, b"0MC!0D0!0D1!", b"00012\r\n0\r\n0+3.14+2.718IWO\r\n0AP@\r\n"),
    ],
)
def test_devices_send_the_published_bytes(profile, temp_c, rh_pct, sent, reply):
    for chunks in ([sent], bytewise(sent)):
        device = played(instrument(profile), temp_c=temp_c, rh_pct=rh_pct)
        assert b"".join(map(device.receive, chunks)) == reply


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("-a 1 -t 3 -r 1 -c 2", ["284", "615"]),
        ("-a 2 -t 4:int -B -r 2", ["81200"]),
        ("-a 2 -t 3:int -B -r 2", ["81200"]),
        ("-a 3 -t 3:float -r 0", ["28.4"]),
        ("-a 4 -t 3 -r 2 -c 4", ["1", "0", "1", "8120"]),
        ("-a 1 -t 3 -r 9", "Illegal data address"),
        ("-a 1 -t 4 -r 1", "Illegal function"),
    ],
)
def test_mbpoll_reads_a_simulated_bus(options, expected):
    require("mbpoll")
    profiles = enumerate(["xy-md02", "sr05", FLOATS, "smp"], 1)
    with Terminal([played(instrument(p, f"address = {n}")) for n, p in profiles]) as terminal:
        command = f"mbpoll -m rtu -b 9600 -P none -0 -1 {options} {terminal.port}"
        done = subprocess.run(command.split(), capture_output=True, text=True)
    if isinstance(expected, str):
        assert expected in done.stderr
    else:
        assert re.findall(r"^\[\d+\]:\s+(\S+)", done.stdout, re.MULTILINE) == expected


@pytest.mark.parametrize("profile", [*shipped_names(), SDI12, TEXT, FLOATS])
def test_a_failed_sensor_never_reads_as_a_number(profile):
    it = instrument(profile)
    with connected(it, played(it, temp_c=math.nan, ghi_wm2=math.nan)) as read:
        if profile == "rs485-pyranometer":  # no error value fits an unsigned register
            assert "device failure" in str(failure(read))
            return
        gauges = read().gauges
    faulty = {name for name, value in gauges.items() if math.isnan(value)}
    assert faulty == {"temp_c", "ghi_wm2"} & set(it.channels)


def test_a_restart_changes_the_boot_marker_and_counts_from_zero():
    it, times_s = instrument("bridge"), [100.0]
    device = device_for(
        it, lambda at_s: replace(NOON, sunshine_total_s=at_s / 2), lambda: times_s[-1]
    )
    with connected(it, device) as read:
        times_s.append(160)
        before = read().counts["sunshine_total_s"]
        device.restart()
        times_s.append(170)
        after = read().counts["sunshine_total_s"]
    assert (before.total, before.uptime_s, after.total, after.uptime_s) == (30, 60, 5, 10)
    assert before.boot != after.boot


def test_an_instruments_own_calibration_shows_in_its_readings():
    it = instrument("xy-md02", "offset.temp_c = -0.4")
    with connected(it, played(it)) as read:
        assert read().gauges["temp_c"] == approx(28.0)


@given(st.lists(st.binary(max_size=30), max_size=8))
def test_a_device_still_answers_after_any_junk(junk):
    requests = {"bridge": b"?\n", "xy-md02": hexed("010400010002200B"), "wxt": b"0R2\r\n"}
    for profile, request in (requests | {"spn1": b"RS", SDI12: b"0M!", TEXT: b"go"}).items():
        device, fresh = played(instrument(profile)), played(instrument(profile))
        for chunk in junk:
            device.receive(chunk)
        assert device.receive(request) == fresh.receive(request) != b""
