"""A FIX session: its identity and numbers, which outlive any one connection, and the messages that it sends."""

from __future__ import annotations

from typing import TYPE_CHECKING, final

from librt.strings import BytesWriter

from gateway.encoding import DECIMALS, put, put_int, write_frame
from gateway.faults import Faults
from gateway.fields import FIX42, FIX44
from gateway.schema import SCHEMAS
from gateway.settings import FaultSettings, SessionSettings
from gateway.values import SECOND

if TYPE_CHECKING:
    from gateway.connection import Connection
    from gateway.switchboard import Switchboard


@final
class Session:
    def __init__(self, name: str, settings: SessionSettings, switchboard: Switchboard) -> None:
        self.name = name  # the client's SenderCompID
        self.settings = settings
        self.switchboard = switchboard
        self.connection: Connection | None = None
        self.schema = SCHEMAS[FIX44 if settings.fix_version == "4.4" else FIX42]
        self.next_in = 1
        self.next_out = 1
        self.route = b""  # the Logon's SubIDs and LocationIDs, swapped
        self.last_sent = 0
        self.last_disconnect = ""
        self.last_disconnect_detail = ""
        self.last_client_reject = ""

        # Read for every message, so kept where compiled code reaches them directly.
        self.name_bytes = name.encode("latin-1")
        self.comp_ids = b"49=" + switchboard.comp_id + b"\x0156=" + self.name_bytes + b"\x01"
        self.firm = settings.firm or name
        self.clearing = settings.clearing_number or ""
        self.is_drop_copy = settings.role == "drop-copy"
        self.refuses_unknown_tags = settings.unknown_tags == "reject"
        self.largest_order = settings.largest_order
        self.restatements = settings.restatements
        self.decimals = DECIMALS[settings.timestamp_precision]
        self.sending_time_tolerance = settings.sending_time_tolerance_seconds * SECOND
        self._messages_per_second = settings.messages_per_second

        self._window_ends = 0
        self._in_window = 0
        self._body = BytesWriter()
        self._unflushed = BytesWriter()
        self._unflushed_count = 0
        self._touched = False

        self.faults: Faults | None = None
        for fault in settings.faults:
            self.arm(fault)

    @property
    def is_fix42(self) -> bool:
        return self.schema.version == FIX42

    def begin(self, msg_type: bytes, route: bytes = b"") -> BytesWriter:
        """Start the next message. The caller writes its fields and then calls `send`."""
        if self.faults is not None and self.connection is not None:
            skipped = self.faults.numbers_to_skip(msg_type.decode())
            if skipped:
                self.flush()
                self.next_out += skipped
        body = self._body
        body.truncate(0)
        put(body, b"35=", msg_type)
        put_int(body, b"34=", self.next_out)
        body.write(self.comp_ids)
        put(body, b"52=", self.sending_time())
        body.write(route or self.route)
        return body

    def send(self) -> None:
        """Number the message. It is stored whether or not the client is connected."""
        write_frame(self._unflushed, self.schema.begin_string, self._body.getvalue())
        self._unflushed_count += 1
        self.next_out += 1
        self.touch()

    def sending_time(self) -> bytes:
        return self.switchboard.timestamps.text(self.switchboard.now, self.decimals)

    def expect(self, seq: int) -> None:
        self.next_in = seq
        self.touch()

    def renumber(self, next_in: int, next_out: int) -> None:
        self.flush()
        if next_out < self.next_out:
            self.switchboard.store.forget(self)
        self.next_out = next_out
        self.expect(next_in)
        if self.connection is not None and self.connection.inbound is not None:
            self.connection.inbound.forget_gap()

    def arm(self, fault: FaultSettings) -> None:
        self.flush()  # it strikes only what comes after
        if self.faults is None:
            self.faults = Faults(self.switchboard.seed, self.name)
        self.faults.arm(fault)
        self.switchboard.has_faults = True

    def disarm(self) -> None:
        self.faults = None
        if self.connection is not None:
            self.connection.end_pauses()

    def is_over_rate(self) -> bool:
        """Count one application message against the limit for each second."""
        if not self._messages_per_second:
            return False
        if not 0 < self._window_ends - self.switchboard.now <= SECOND:  # the clock may also be set back
            self._window_ends = self.switchboard.now + SECOND
            self._in_window = 0
        self._in_window += 1
        return self._in_window > self._messages_per_second

    def touch(self) -> None:
        if not self._touched:
            self._touched = True
            self.switchboard.touched.append(self)

    def flush(self) -> None:
        """Hand what has been sent to the store, and to the connection's outbox."""
        count = self._unflushed_count
        if count == 0:
            return
        data = self._unflushed.getvalue()
        self._unflushed = BytesWriter()
        self._unflushed_count = 0
        self.last_sent = self.switchboard.now
        self.switchboard.messages_sent += count
        self.switchboard.store.sent(self, self.next_out - count, count, data)
        if self.connection is None:
            return
        if self.faults is None:
            self.connection.transmit(data)
        else:
            self.faults.deliver(self, self.connection, self.next_out - count, data)

    def end_batch(self) -> None:
        self.flush()
        self._touched = False
        self.switchboard.store.numbers_changed(self)
