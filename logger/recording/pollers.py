"""A thread for each port, so that a slow or dead device never delays another port."""

import threading
import time
from collections.abc import Iterator, Sequence
from queue import Empty, SimpleQueue

from firmware_bridge import Instrument, Port
from firmware_bridge.readings import DeviceError, Reading

Outcome = tuple[Instrument, Reading | DeviceError]


class Pollers:
    def __init__(self, instruments: Sequence[Instrument]) -> None:
        # A port's name follows its last outcome, to say that its round is over.
        self._outcomes: SimpleQueue[Outcome | str] = SimpleQueue()
        self._requests: dict[str, SimpleQueue[bool]] = {i.port: SimpleQueue() for i in instruments}
        self._busy: set[str] = set()
        self._threads = [
            threading.Thread(
                target=self._serve, args=([i for i in instruments if i.port == port],), daemon=True
            )
            for port in self._requests
        ]
        for thread in self._threads:
            thread.start()

    def sample(self, patience_s: float) -> list[Outcome]:
        """Ask every idle port for a round. What comes later than this is in the next call."""
        outcomes = list(self._collect(0))
        for port, requests in self._requests.items():
            if port not in self._busy:
                self._busy.add(port)
                requests.put(True)
        return [*outcomes, *self._collect(patience_s)]

    def close(self) -> None:
        for requests in self._requests.values():
            requests.put(False)
        for thread in self._threads:
            thread.join(timeout=1)

    def _collect(self, patience_s: float) -> Iterator[Outcome]:
        deadline_s = time.monotonic() + patience_s
        while self._busy:
            try:
                outcome = self._outcomes.get(timeout=max(deadline_s - time.monotonic(), 0))
            except Empty:
                return
            if isinstance(outcome, str):
                self._busy.remove(outcome)
            else:
                yield outcome

    def _serve(self, instruments: Sequence[Instrument]) -> None:
        name, port = instruments[0].port, Port(instruments)
        while self._requests[name].get():
            for instrument in instruments:
                self._outcomes.put((instrument, _read(port, instrument)))
            self._outcomes.put(name)
        port.close()


def _read(port: Port, instrument: Instrument) -> Reading | DeviceError:
    try:
        return port.read(instrument)
    except DeviceError as error:
        return error.with_traceback(None)
    except Exception as error:  # a fault in a driver must not end a year's logging
        port.close()
        return DeviceError("port", f"unexpected {error!r}")
