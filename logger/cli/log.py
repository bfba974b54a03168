import math
import signal
from contextlib import suppress
from pathlib import Path

import click

from logger.cli.shared import options
from logger.cli.shared.console import say
from logger.clock import SystemClock
from logger.recording import Recorder
from logger.recording.watchdog import systemd_heartbeat
from logger.settings import load_station


@click.command("log")
@options.station
@options.duration
def command(folder: Path, duration: float | None) -> None:
    """Record the instruments, until stopped.

    A device that fails or is unplugged never stops it. Ctrl-C and SIGTERM lose nothing.

    \b
    Example:
      sunlog log --station enugu
    """
    recorder = Recorder(load_station(folder), SystemClock(), _say_if_possible)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: recorder.stop())
    recorder.run(duration or math.inf, systemd_heartbeat())


def _say_if_possible(message: str) -> None:
    with suppress(OSError):  # the messages may be going to the disk that is full
        say(message)
