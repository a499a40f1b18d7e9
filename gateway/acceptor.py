"""Joins a socket to a `Connection`: it moves bytes, applies back-pressure, and knows no FIX."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Callable
from typing import Any, Final, cast, final

from gateway import disconnects
from gateway.connection import Connection
from gateway.host import StoreDamagedError
from gateway.switchboard import Switchboard
from gateway.values import SECOND

_READ_AHEAD: Final = 64 * 1024  # input waiting for its turn, beyond which the socket is left unread
_LINGER: Final = 5 * SECOND


class Acceptor:
    def __init__(self, switchboard: Switchboard, wake: Callable[[Connection], None]) -> None:
        self.switchboard = switchboard
        self.wake = wake
        self.links: dict[Connection, Link] = {}

    def __call__(self) -> Any:
        return Link(self)

    def has_room(self, peer: str, on_their_way: int = 0) -> bool:
        most = self.switchboard.limits.connections
        if len(self.links) + on_their_way < most:
            return True
        self.refuse(peer, disconnects.TOO_MANY_CONNECTIONS, f"the limit is {most} (limits.connections)")
        return False

    def refuse(self, peer: str, reason: str, detail: str) -> None:
        """Record the end of a connection that never got as far as FIX."""
        Connection(self.switchboard, peer, 0).close(reason, detail)

    def write(self, connections: list[Connection]) -> None:
        for connection in connections:
            link = self.links.get(connection)
            if link is not None:
                link.write()

    def check_timers(self) -> None:
        for link in list(self.links.values()):
            link.check_timers()

    def abort_all(self) -> None:
        for link in list(self.links.values()):
            link.abort()


@final
class Link:
    """An asyncio protocol. It does not inherit from one, since a compiled class cannot."""

    def __init__(self, acceptor: Acceptor) -> None:
        self._acceptor = acceptor
        self._limits = acceptor.switchboard.limits
        self._reading = True
        self._writable = True
        self._lost = False
        self._half_closed = False
        self._write_scheduled = False
        self._pause: asyncio.TimerHandle | None = None
        self._over_limit_since = 0
        self._ended_at = 0
        self._failure: tuple[str, str] | None = None  # found outside a batch, and acted on in the next

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        acceptor = self._acceptor
        self._transport = cast(asyncio.Transport, transport)
        host, port = (transport.get_extra_info("peername") or ("unknown", 0))[:2]
        self.connection = Connection(acceptor.switchboard, f"{host}:{port}", time.time_ns())
        if acceptor.has_room(self.connection.peer):
            acceptor.links[self.connection] = self
        else:
            self.connection.end_reason = disconnects.TOO_MANY_CONNECTIONS
            transport.close()

    def data_received(self, data: bytes) -> None:
        connection = self.connection
        if connection.end_reason:
            return
        connection.framer.feed(data)
        self._acceptor.wake(connection)
        if connection.framer.pending > _READ_AHEAD or connection.outbox.size > self._limits.unsent_bytes >> 2:
            self._set_reading(False)

    def eof_received(self) -> bool:
        self.connection.peer_closed = True
        if self._half_closed:
            return False
        self._acceptor.wake(self.connection)
        # Stay open for the replies to what it sent. TLS cannot.
        return self._transport.can_write_eof()

    def connection_lost(self, exc: Exception | None) -> None:
        self._lost = self.connection.peer_closed = True
        self._acceptor.links.pop(self.connection, None)
        if not self.connection.end_reason:
            self._acceptor.wake(self.connection)

    def pause_writing(self) -> None:
        self._writable = False

    def resume_writing(self) -> None:
        self._writable = True
        self._write_soon()

    def input_consumed(self) -> None:
        """A client that is far behind in reading is slowed: it is read again only at the next timer check."""
        if not self._reading and self.connection.outbox.size <= self._limits.unsent_bytes >> 2:
            self._set_reading(True)

    def write(self) -> None:
        """Only between batches, when everything in the outbox is in the journal."""
        self._write_scheduled = False
        connection, outbox = self.connection, self.connection.outbox
        if self._lost or self._transport.is_closing():
            return
        if outbox.size and self._writable:
            try:
                self._transport.write(outbox.take(time.time_ns()))
            except StoreDamagedError as error:
                outbox.clear()
                self._failure = disconnects.JOURNAL_DAMAGED, str(error)
            if outbox.size and outbox.paused_until:
                self._write_at(outbox.paused_until)
            elif outbox.size and self._writable:
                self._write_soon()
        if connection.end_reason and not outbox.size and not self._half_closed:
            self._finish()

    def check_timers(self) -> None:
        connection, limits, now = self.connection, self._limits, self._acceptor.switchboard.now
        if connection.end_reason:
            self._ended_at = self._ended_at or now
            if now - self._ended_at >= _LINGER:
                self.abort()
            return
        if self._failure is not None:
            connection.log_out(*self._failure)
            return
        connection.check_timers(self._reading)
        if connection.outbox.size <= limits.unsent_bytes:
            self._over_limit_since = 0
            if connection.framer.pending <= _READ_AHEAD + limits.message_bytes:
                self._set_reading(True)
            return
        self._set_reading(False)
        self._over_limit_since = self._over_limit_since or now
        if now - self._over_limit_since >= limits.unsent_seconds * SECOND:
            detail = f"more than {limits.unsent_bytes} bytes unread for {limits.unsent_seconds:g} seconds"
            connection.close(disconnects.SLOW_CONSUMER, f"{detail} (limits.unsent_bytes); a resend recovers them")
            self.abort()

    def abort(self) -> None:
        self.connection.outbox.clear()
        self._transport.abort()

    def _finish(self) -> None:
        # Closing with input unread would reset the connection, and could destroy the Logout that says why.
        self._half_closed = True
        if self.connection.peer_closed or not self._transport.can_write_eof():
            self._transport.close()
            return
        self._set_reading(True)
        try:
            self._transport.write_eof()
        except OSError:
            self.abort()

    def _write_soon(self) -> None:
        if not self._write_scheduled:
            self._write_scheduled = True
            asyncio.get_running_loop().call_soon(self.write)

    def _write_at(self, due: int) -> None:
        if self._pause is not None:
            self._pause.cancel()
        seconds = min(1, max(0.001, (due - time.time_ns()) / SECOND))
        self._pause = asyncio.get_running_loop().call_later(seconds, self.write)

    def _set_reading(self, reading: bool) -> None:
        if reading == self._reading or self._transport.is_closing() or self.connection.peer_closed:
            return
        self._reading = reading
        if reading:
            self._transport.resume_reading()
        else:
            self._transport.pause_reading()
