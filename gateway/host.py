"""What the session layer needs from the program around it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from gateway.message import Message

if TYPE_CHECKING:
    from gateway.session import Session


class StoreDamagedError(Exception):
    """Stored messages could not be read back as they were sent."""


class Store:
    """Keeps each session's messages and numbers."""

    def received(self, session: Session, raw: bytes) -> None:
        raise NotImplementedError

    def sent(self, session: Session, first_seq: int, count: int, data: bytes) -> None:
        """Consecutively numbered frames, before any of them reaches a socket."""
        raise NotImplementedError

    def numbers_changed(self, session: Session) -> None:
        raise NotImplementedError

    def forget(self, session: Session) -> None:
        """Outgoing numbers are being used again, so nothing sent so far can be resent."""
        raise NotImplementedError

    def sent_from(self, session: Session, seq: int) -> Iterator[bytes]:
        """Runs of frames in order, starting at or before `seq`. They are read only as they are asked for."""
        raise NotImplementedError

    def has_answered(self, session: Session, cl_ord_id: bytes) -> bool:
        raise NotImplementedError


class Application:
    """Takes what the session layer has passed."""

    def on_message(self, session: Session, message: Message) -> None:
        raise NotImplementedError

    def on_barrier(self) -> None:
        """Send whatever is still owed for earlier input, since a Heartbeat is about to vouch for it."""
        raise NotImplementedError

    def on_disconnect(self, session: Session) -> None:
        raise NotImplementedError
