"""A socket that yields whole FIX messages, and verifies the framing that simplefix takes on trust."""

import re
import socket
import ssl
import time
from contextlib import suppress

from fixvenue.client.message import Message

_PREFIX = re.compile(rb"8=FIX[^\x01]*\x019=(\d{1,9})\x01")
_TRAILER = re.compile(rb"\x0110=(\d{3})\x01")
_TRAILER_SIZE = len(b"10=000\x01")


class SessionError(ConnectionError):
    """The exchange could not be reached, refused the logon, closed the connection or sent a malformed message."""


class Connection:
    def __init__(self, host: str, port: int, timeout: float, ssl_context: ssl.SSLContext | None) -> None:
        try:
            self._socket = socket.create_connection((host, port), timeout)
            self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            if ssl_context is not None:
                self._socket = ssl_context.wrap_socket(self._socket, server_hostname=host)
        except OSError as error:
            raise SessionError(f"cannot connect to {host}:{port}: {error.strerror or error}") from error
        self._timeout = timeout
        self._buffer = bytearray()

    def close(self) -> None:
        self._socket.close()

    def stop_sending(self) -> None:
        with suppress(OSError):  # the peer has gone already
            self._socket.shutdown(socket.SHUT_WR)

    def write(self, data: bytes) -> None:
        self._socket.settimeout(self._timeout)
        try:
            self._socket.sendall(data)
        except OSError as error:
            raise SessionError(f"cannot send to the exchange: {error.strerror or error}") from error

    def read(self, deadline: float) -> Message | None:
        """The next message, or None once the peer has closed. Raises TimeoutError at the monotonic deadline."""
        while (message := self._take_message()) is None:
            # Never zero, which would mean non-blocking; a late call still gets what has already arrived.
            self._socket.settimeout(max(deadline - time.monotonic(), 0.001))
            try:
                data = self._socket.recv(65536)
            except (ConnectionError, ssl.SSLError):
                return None
            if not data:
                return None
            self._buffer += data
        return message

    def _take_message(self) -> Message | None:
        prefix = _PREFIX.match(self._buffer)
        if prefix is None:
            if self._buffer.count(1) >= 2 or not b"8=FIX".startswith(self._buffer[:5]):
                raise SessionError(f"expected BeginString and BodyLength, got {bytes(self._buffer[:60])!r}")
            return None
        body_end = prefix.end() + int(prefix[1])
        if len(self._buffer) < body_end + _TRAILER_SIZE:
            return None
        raw = bytes(self._buffer[: body_end + _TRAILER_SIZE])
        del self._buffer[: len(raw)]
        trailer = _TRAILER.fullmatch(raw, body_end - 1)
        if trailer is None:
            raise SessionError(f"wrong BodyLength in {raw!r}")
        if int(trailer[1]) != sum(raw[:body_end]) % 256:
            raise SessionError(f"wrong CheckSum in {raw!r}")
        try:
            return Message(raw)
        except ValueError as error:
            raise SessionError(str(error)) from error
