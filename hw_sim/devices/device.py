"""What every simulated device does: sense the sky, and count from its last restart."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable

from firmware_bridge import Instrument
from firmware_bridge.channels import Channel
from firmware_bridge.readings import COUNTERS
from hw_sim.conditions import Sky


class Device(ABC):
    def __init__(self, instrument: Instrument, sky: Sky, now_s: Callable[[], float]) -> None:
        self.instrument, self.sky, self.now_s = instrument, sky, now_s
        self.restart()

    @abstractmethod
    def receive(self, data: bytes) -> bytes:
        """Hear bytes, or none as time passes, and give those that the device sends."""

    def restart(self) -> None:
        """A power cycle."""
        self.started_s = self.now_s()
        conditions = self.sky(self.started_s)
        self._zeros: dict[str, float] = {name: getattr(conditions, name) for name in COUNTERS}

    def sense(self) -> dict[str, float]:
        """The raw number of each channel: the profile's scaling, undone. NaN is a failed sensor.

        An instrument's own gain and offset are not undone, so their effect shows in the log.
        """
        conditions = self.sky(self.now_s())
        raws = {}
        for name, channel in self.instrument.profile.channels.items():
            value = getattr(conditions, "sunny" if name == "sunshine_frac" else name)
            if name in COUNTERS:
                if math.isnan(self._zeros[name]):
                    self._zeros[name] = value
                value += channel.offset - self._zeros[name]
            raws[name] = _raw(channel, value)
        return raws


def _raw(channel: Channel, value: float) -> float:
    raw = (value - channel.offset) / channel.gain
    if channel.above is not None:
        return channel.above + (2 * raw - 1) * (abs(channel.above) or 1)
    return raw % channel.wraps_at if channel.wraps_at else raw
