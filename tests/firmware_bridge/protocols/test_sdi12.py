import math
import time
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from firmware_bridge import DeviceError
from firmware_bridge.protocols.checksums import with_ascii_crc
from firmware_bridge.protocols.sdi12 import values_in
from tests.firmware_bridge.bench import PlayedWire, Script, bytewise, connected, failure, read
from tests.firmware_bridge.bench import instrument as any_instrument

PROFILE = """protocol = "sdi12"
    timeout_s = 0.1
    channels.temp_c = { field = 1 }
    channels.rh_pct = { field = 3 }"""
VALUES = {"temp_c": 3.14, "rh_pct": 1.414}
PAGED = [b"00013\r\n0\r\n", b"0+3.14+2.718IWO\r\n", b"0+1.414GtW\r\n"]


def instrument(settings=""):
    return any_instrument(PROFILE, settings)


@pytest.mark.parametrize(
    ("line", "values"),
    [
        (b"0+3.14OqZ", [3.14]),
        (b"0+2.718Gbc", [2.718]),
        (b"0+1.414GtW", [1.414]),
        (b"0+3.14+2.718IWO", [3.14, 2.718]),
        (b"0+3.14+2.718+1.414Ipz", [3.14, 2.718, 1.414]),
        (b"0+1.11+2.22+3.33+4.44+5.55+6.66I]q", [1.11, 2.22, 3.33, 4.44, 5.55, 6.66]),
        (b"0+7.77+8.88+9.99IvW", [7.77, 8.88, 9.99]),
        (b"1+1.23+2.34+345+4.4678KoO", [1.23, 2.34, 345, 4.4678]),
        (
            b"0+1.234-4.56+12354-0.00045+2.223+145.5+7.7003+4328.8+9+10+11.433+12Ba]",
            [1.234, -4.56, 12354, -0.00045, 2.223, 145.5, 7.7003, 4328.8, 9, 10, 11.433, 12],
        ),
        (b"0AP@", []),
        (b"0+8.8E\x7fT", [8.8]),
    ],
)
def test_the_vectors_of_the_specification(line, values):
    address = line[:1]
    assert values_in(line, address, crc=True) == values_in(line[:-3], address, crc=False) == values
    assert values_in(line[:-1] + b"A", address, crc=True) is None
    assert values_in(line, b"7", crc=True) is None


@pytest.mark.parametrize("divide", [lambda data: [data], bytewise])
def test_several_data_replies_whole_and_byte_by_byte(divide):
    protocol = instrument("crc = true").link.protocol
    assert protocol.ask(PlayedWire(*map(divide, PAGED)), VALUES).values == VALUES


def test_it_keeps_silent_until_the_service_request_and_no_longer():
    class Slow(Script):
        ready_s = math.inf

        def receive(self, data):
            if data == b"0M!":
                self.ready_s = time.monotonic() + 0.25
                return b"01003\r\n"
            if time.monotonic() > self.ready_s:
                self.ready_s = math.inf
                return b"0\r\n"
            return super().receive(data) if self.ready_s == math.inf else b"0\r\n" * bool(data)

    with connected(instrument(), Slow((b"0D0!", b"0+3.14+2.718+1.414\r\n"))) as read_it:
        assert read_it().gauges == VALUES


@pytest.mark.parametrize(
    ("settings", "exchanges"),
    [
        ('command = "R1"\ncrc = true', [(b"0RC1!", b"0+3.14+2.718+1.414Ipz\r\n")]),
        ('command = "C"', [(b"0C!", b"000003\r\n"), (b"0D0!", b"0+3.14+2+1.414\r\n")]),
        ('command = "R0"\naddress = "z"', [(b"zR0!", b"\0zR0!z+3.14+2+1.414\r\n")]),
        ('command = "R0"\nline_end = "\\r\\n"', [(b"0R0!\r\n", b"0R0!\r\n0+3.14+2+1.414\r\n")]),
    ],
)
def test_other_commands_and_adapters(settings, exchanges):
    reading = read(instrument(settings), *exchanges)
    assert (reading.gauges, reading.rejects) == (VALUES, 0)


def test_silence_and_a_bad_crc_are_retried():
    reading = read(
        instrument("crc = true"),
        *[(b"0MC!", b""), (b"0MC!", PAGED[0])],
        *[(b"0D0!", PAGED[1].replace(b"14", b"15")), (b"0D0!", PAGED[1]), (b"0D1!", PAGED[2])],
    )
    assert (reading.gauges, reading.rejects) == (VALUES, 1)


@pytest.mark.parametrize(
    ("promise", "data", "reason"),
    [
        (b"00003", b"0", "aborted"),
        (b"00002", b"0+1+2", "gives 2 values, but rh_pct is field 3"),
        (b"00003", b"0+1+2+3+4", "not what the profile expects"),
        (b"09993", b"", "needs 999 s"),
    ],
)
def test_a_measurement_that_goes_wrong(promise, data, reason):
    exchanges = (b"0M!", promise + b"\r\n"), (b"0D0!", data + b"\r\n")
    assert reason in str(failure(read, instrument(), *exchanges))


def test_error_values_can_be_set():
    exchange = b"0R0!", b"0-9999+0-99.9\r\n"
    usual = read(instrument('command = "R0"'), exchange).gauges
    own = read(instrument('command = "R0"\nerror_values = [-99.9]'), exchange).gauges
    assert math.isnan(usual["temp_c"]) and usual["rh_pct"] == -99.9
    assert math.isnan(own["rh_pct"]) and own["temp_c"] == -9999


JUNK = st.binary(max_size=20) | st.sampled_from([b"\r\n", b"0+" * 400, with_ascii_crc(b"1+5")])


@given(st.lists(st.lists(JUNK, max_size=4), min_size=3, max_size=3))
def test_junk_gives_the_true_values_or_none(junk):
    wire = PlayedWire(*([*before, reply] for before, reply in zip(junk, PAGED, strict=True)))
    with suppress(DeviceError):
        assert instrument("crc = true").link.protocol.ask(wire, VALUES).values == VALUES


@given(st.lists(JUNK, max_size=6))
def test_a_reply_on_a_line_of_its_own_is_found_after_any_junk(junk):
    protocol = instrument('command = "R0"\ncrc = true').link.protocol
    wire = PlayedWire([*junk, b"\r\n0+3.14+2.718+1.414Ipz\r\n"])
    assert protocol.ask(wire, VALUES).values == VALUES
