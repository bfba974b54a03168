"""Tell systemd that the logger is ready, and then that it is alive (sd_notify)."""

import os
from collections.abc import Callable
from contextlib import suppress


def systemd_heartbeat() -> Callable[[], None]:
    """A function to call at each sign of life. Outside systemd it does nothing."""
    address = os.environ.get("NOTIFY_SOCKET", "")
    if not address:
        return lambda: None
    import socket

    channel = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
    channel.setblocking(False)
    abstract = "\0" + address[1:] if address.startswith("@") else address

    def beat() -> None:
        with suppress(OSError):
            channel.sendto(b"READY=1\nWATCHDOG=1", abstract)

    return beat
