"""Joins each socket to its `Connection`: it moves the bytes, and applies back-pressure."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Callable, Sequence
from typing import Final, cast, final

from gateway.limits import Limits
from gateway.transport import disconnects
from gateway.transport.connection import SECOND, Connection
from gateway.transport.outbox import StoreDamagedError

_READ_AHEAD: Final = 64 * 1024  # input waiting for its turn, beyond which the socket is left unread
_LINGER: Final = 5 * SECOND


class Sockets:
    """Every open socket, of any listening port.

    `wake` asks for a connection's turn in the matching task. So does `on_input`, which may give it at once.
    """

    def __init__(
        self, limits: Limits, wake: Callable[[Connection], None], on_input: Callable[[Connection], None]
    ) -> None:
        self.limits = limits
        self.wake = wake
        self.on_input = on_input
        self.open: dict[Connection, SocketProtocol] = {}

    def lack_of_room(self, on_their_way: int) -> str:
        most = self.limits.connections
        return "" if len(self.open) + on_their_way < most else f"the limit is {most} (limits.connections)"

    def input_consumed(self, connection: Connection) -> None:
        protocol = self.open.get(connection)
        if protocol is not None:
            protocol.input_consumed()

    def write(self, connections: Sequence[Connection]) -> None:
        for connection in connections:
            protocol = self.open.get(connection)
            if protocol is not None:
                protocol.write()

    def check_timers(self, now: int) -> None:
        for protocol in list(self.open.values()):
            protocol.check_timers(now)

    def abort_all(self) -> None:
        for protocol in list(self.open.values()):
            protocol.abort()


@final
class SocketProtocol:
    """An asyncio protocol. It does not inherit from one, since a compiled class cannot."""

    def __init__(self, sockets: Sockets, connect: Callable[[str, int], Connection]) -> None:
        self._sockets = sockets
        self._connect = connect
        self._limits = sockets.limits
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
        self._transport = cast(asyncio.Transport, transport)
        host, port = (transport.get_extra_info("peername") or ("unknown", 0))[:2]
        self.connection = self._connect(f"{host}:{port}", time.time_ns())
        problem = self._sockets.lack_of_room(0)
        if problem:
            self.connection.close(disconnects.TOO_MANY_CONNECTIONS, problem)
            transport.close()
        else:
            self._sockets.open[self.connection] = self

    def data_received(self, data: bytes) -> None:
        connection = self.connection
        if connection.end_reason:
            return
        connection.feed(data)
        self._sockets.on_input(connection)
        if connection.unread_bytes > _READ_AHEAD or connection.outbox.size > self._limits.unsent_bytes >> 2:
            self._set_reading(False)

    def eof_received(self) -> bool:
        self.connection.peer_closed = True
        if self._half_closed:
            return False
        self._sockets.wake(self.connection)
        # Stay open for the replies to what it sent. TLS cannot.
        return self._transport.can_write_eof()

    def connection_lost(self, exc: Exception | None) -> None:
        self._lost = self.connection.peer_closed = True
        self._sockets.open.pop(self.connection, None)
        if not self.connection.end_reason:
            self._sockets.wake(self.connection)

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

    def check_timers(self, now: int) -> None:
        connection, limits = self.connection, self._limits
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
            if connection.unread_bytes <= _READ_AHEAD + limits.message_bytes:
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
