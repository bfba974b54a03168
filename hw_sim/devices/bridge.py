"""The microcontroller bridge, with the channels that its instrument uses wired."""

import re
import zlib

from firmware_bridge.protocols.bridge import VERSION, checksum
from hw_sim.devices.device import Device

_REQUEST = re.compile(rb"\?([0-9A-Za-z]{0,8})[\r\n]")


class BridgeDevice(Device):
    _boot = 0

    def restart(self) -> None:
        super().restart()
        self._boot = zlib.crc32(repr(self.started_s).encode(), self._boot + 1)

    def receive(self, data: bytes) -> bytes:
        return b"".join(self._frame(r[1].decode()) for r in self._requests(data, _REQUEST))

    def _frame(self, tag: str) -> bytes:
        raws = self.sense()
        uptime_s = max(self.now_s() - self.started_s, 0)
        head = f"SUNLOG,{VERSION},tag={tag},boot={self._boot:08X},uptime_s={uptime_s:.1f}"
        fields = "".join(f",{name}={raws[name]:.2f}" for name in self.instrument.channels)
        body = (head + fields).encode()
        return b"$%s*%04X\r\n" % (body, checksum(body))


DEVICE = BridgeDevice
