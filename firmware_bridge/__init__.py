"""Serial bytes in, readings out: ports, protocols, instrument profiles and the sketch.

`instruments_from` reads the instruments of a station.toml. A `Port` asks those that share one
serial port, and gives a `Reading` or raises `DeviceError`.
"""

from firmware_bridge.instruments import Instrument, instruments_from
from firmware_bridge.port import Port
from firmware_bridge.readings import Count, DeviceError, Reading

__all__ = ["Count", "DeviceError", "Instrument", "Port", "Reading", "instruments_from"]
