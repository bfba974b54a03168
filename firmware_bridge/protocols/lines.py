"""What the text protocols share: cutting bytes into lines, and reading a number strictly."""

import re

MAX_LINE = 512
_NUMBER = re.compile(rb"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,3})?")


class Lines:
    """Bytes in, whole lines out, however the bytes are divided. CR, LF and CR LF all end a line.

    A line longer than MAX_LINE comes out as None, so the buffer is bounded.
    """

    def __init__(self) -> None:
        self.pending = b""

    def feed(self, data: bytes) -> list[bytes | None]:
        *lines, rest = (self.pending + data).replace(b"\r", b"\n").split(b"\n")
        self.pending = rest[: MAX_LINE + 1]
        return [line if len(line) <= MAX_LINE else None for line in lines if line]


def number(text: bytes) -> float | None:
    """A decimal number. Unlike `float`, this refuses "1_0", "inf" and "nan"."""
    return float(text) if _NUMBER.fullmatch(text) else None
