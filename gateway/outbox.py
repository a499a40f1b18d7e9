"""What a connection has yet to write, in order."""

from __future__ import annotations

from collections import deque
from typing import Final, final

from gateway.resend import Resend

_SLICE: Final = 128 * 1024  # so much of a resend at a time, and then other sessions have their turn
_RESEND_WEIGHT: Final = 4096  # a waiting resend holds no bytes, but must not be free to pile up


@final
class Outbox:
    def __init__(self) -> None:
        self.size = 0
        self._parts: deque[bytes | Resend] = deque()

    def add(self, part: bytes | Resend) -> None:
        self._parts.append(part)
        self.size += len(part) if isinstance(part, bytes) else _RESEND_WEIGHT

    def clear(self) -> None:
        self._parts.clear()
        self.size = 0

    def take(self) -> bytes:
        """The next bytes to write. While `size` stays above zero there are more."""
        taken = b""
        while self.size and len(taken) < _SLICE:
            part = self._parts[0]
            if isinstance(part, bytes):
                self._parts.popleft()
                self.size -= len(part)
                taken = taken + part if taken else part
                continue
            taken += part.produce(_SLICE)
            if part.is_done:
                self._parts.popleft()
                self.size -= _RESEND_WEIGHT
            break
        return taken
