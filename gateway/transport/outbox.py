"""What a connection has yet to write, in order."""

from __future__ import annotations

from collections import deque
from typing import Final, final

from mypy_extensions import mypyc_attr

_SLICE: Final = 128 * 1024  # so much of a backlog at a time, and then other sessions have their turn
_BACKLOG_WEIGHT: Final = 4096  # a waiting backlog holds no bytes, but must not be free to pile up
UNTIL_RELEASED: Final = (1 << 62) - 1


class StoreDamagedError(Exception):
    """Stored messages could not be read back as they were sent."""


@mypyc_attr(allow_interpreted_subclasses=True)
class Backlog:
    """Messages to be sent again, which are read from the store only as the socket takes them."""

    def __init__(self) -> None:
        self.is_done = False

    def produce(self, most_bytes: int) -> bytes:
        raise NotImplementedError


@final
class Outbox:
    def __init__(self) -> None:
        self.size = 0
        self.paused_until = 0  # set by `take`, when it stops at a pause
        self._first = b""  # most often all that there is, and quicker to reach than the rest
        self._parts: deque[bytes | Backlog | int] = deque()

    def pause_until(self, time: int) -> None:
        """Nothing added after this is written before that time."""
        self._parts.append(time)
        self.size += 1

    def release(self) -> None:
        kept = [part for part in self._parts if not isinstance(part, int)]
        self.size -= len(self._parts) - len(kept)
        self._parts = deque(kept)

    def add(self, part: bytes | Backlog) -> None:
        if self.size == 0 and isinstance(part, bytes):
            self._first = part
        else:
            self._parts.append(part)
        self.size += len(part) if isinstance(part, bytes) else _BACKLOG_WEIGHT

    def clear(self) -> None:
        self._parts.clear()
        self._first, self.size = b"", 0

    def take(self, now: int = 0) -> bytes:
        """The next bytes to write. While `size` stays above zero there are more."""
        taken, self._first, self.paused_until = self._first, b"", 0
        self.size -= len(taken)
        while self.size and len(taken) < _SLICE:
            part = self._parts[0]
            if isinstance(part, bytes):
                self._parts.popleft()
                self.size -= len(part)
                taken = taken + part if taken else part
                continue
            if isinstance(part, int):
                if part > now:
                    self.paused_until = part
                    break
                self._parts.popleft()
                self.size -= 1
                continue
            taken += part.produce(_SLICE)
            if part.is_done:
                self._parts.popleft()
                self.size -= _BACKLOG_WEIGHT
            break
        return taken
