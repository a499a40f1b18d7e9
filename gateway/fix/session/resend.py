"""Answers a ResendRequest from the store, a little at a time."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Final, final

from librt.strings import BytesWriter

from gateway.fix.codec.encoding import put, put_int
from gateway.fix.codec.framing import FRAME, Framer
from gateway.fix.session.session import Session
from gateway.transport.outbox import Backlog, StoreDamagedError

# Session messages and market data are stale by now, so a gap fill stands for them. A Reject is resent.
_GAP_FILLED: Final = b"01245AWXf"
_HEADER: Final = re.compile(rb"\x01(35=(.)\x0134=([0-9]+)\x01[^\x01]+\x01[^\x01]+\x01)52=([^\x01]+)\x01")
_TRAILER_LENGTH: Final = 7


@final
class Resend(Backlog):
    def __init__(self, session: Session, begin: int, end: int) -> None:
        super().__init__()
        self._session = session
        self._next = begin  # the first number not yet resent or covered by a gap fill
        self._end = end
        self._runs: Iterator[bytes] = session.ports.store.sent_from(session, begin)
        self._framer = Framer(1 << 30)

    def produce(self, most_bytes: int) -> bytes:
        """The next frames, after reading about `most_bytes` from the store."""
        out = BytesWriter()
        while most_bytes > 0 and not self.is_done:
            if not self._framer.pending:
                run = next(self._runs, b"")
                if not run:
                    self._finish(out)
                    break
                self._framer.feed(run)
            if self._framer.next() != FRAME:
                raise StoreDamagedError(f"a stored message at or after number {self._next} is garbled")
            most_bytes -= len(self._framer.frame)
            self._resend(out, self._framer.frame)
        return out.getvalue()

    def _resend(self, out: BytesWriter, stored: bytes) -> None:
        header = _HEADER.search(stored)
        assert header is not None
        seq = int(header[3])
        if self._next <= seq <= self._end and header[2] not in _GAP_FILLED:
            self._fill_gap_up_to(out, seq)
            body = BytesWriter()
            body.write(header[1])
            self._write_times(body, header[4])
            body.write(stored[header.end() : -_TRAILER_LENGTH])
            self._session.schema.envelope.write(out, body.getvalue())
            self._next = seq + 1
        if seq >= self._end:
            self._finish(out)

    def _finish(self, out: BytesWriter) -> None:
        self._fill_gap_up_to(out, self._end + 1)
        self.is_done = True

    def _fill_gap_up_to(self, out: BytesWriter, new_seq: int) -> None:
        if new_seq <= self._next:
            return
        session, body = self._session, BytesWriter()
        body.write(b"35=4\x01")
        put_int(body, b"34=", self._next)
        body.write(session.comp_ids)
        self._write_times(body, session.sending_time())
        body.write(session.route)
        body.write(b"123=Y\x01")
        put_int(body, b"36=", new_seq)
        session.schema.envelope.write(out, body.getvalue())

    def _write_times(self, body: BytesWriter, first_sent: bytes) -> None:
        put(body, b"52=", self._session.sending_time())
        body.write(b"43=Y\x01")
        put(body, b"122=", first_sent)
