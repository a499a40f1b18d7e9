"""A FIX session: a port, with the header and the frame that each of its messages has."""

from __future__ import annotations

import re
from typing import Final, final

from librt.strings import BytesWriter

from gateway.fix.codec.encoding import DECIMALS, Timestamps, put, put_int
from gateway.fix.codec.fields import FIX42, VERSIONS_BY_SETTING
from gateway.fix.codec.message import Message
from gateway.fix.codec.schema import ANY_EXEC_INST, SCHEMAS, Schema
from gateway.fix.codec.stock import STOCK
from gateway.fix.codec.values import SECOND
from gateway.ports.port import Port
from gateway.ports.ports import Ports
from gateway.ports.settings import SessionSettings
from gateway.transport.outbox import Backlog

# A status report, whose ExecID is 0, answers no order.
_ANSWERS: Final = re.compile(rb"\x01(?:37=([^\x01]+)\x01)?11=([^\x01]+)\x01(?!(?:41=[^\x01]+\x01)?17=0\x01)")


@final
class Session(Port):
    """Its name is the client's SenderCompID, and its route is the Logon's SubIDs and LocationIDs, swapped."""

    def __init__(self, name: str, settings: SessionSettings, layer: SessionLayer) -> None:
        super().__init__(name, settings, layer.ports)
        self.layer: Final = layer
        self.schema = self.schema_of(VERSIONS_BY_SETTING[settings.fix_version or "4.2"])
        self.comp_ids = b"49=" + layer.ports.comp_id + b"\x0156=" + self.name_bytes + b"\x01"
        self.refuses_unknown_tags = settings.unknown_tags == "reject"
        self.default_account = settings.default_account or ""
        self.decimals = DECIMALS[settings.timestamp_precision]
        self._sending_decimals = 0 if self.dialect.whole_second_sending_time else self.decimals
        self._only_stock_fields = self.dialect.sends_only_stock_fields
        self.sending_time_tolerance = settings.sending_time_tolerance_seconds * SECOND
        self.resend: Backlog | None = None  # the last that it asked for on this connection
        self._body: Final = BytesWriter()
        self._stamp = b""  # the CompIDs and SendingTime, which all of a batch's messages share
        self._stamped_at = -1

    @property
    def version(self) -> bytes:
        return self.schema.version_bytes

    @property
    def is_fix42(self) -> bool:
        return self.schema.is_fix42

    def restore_version(self, version: str) -> None:
        self.schema = self.schema_of(version)

    def schema_of(self, version: str) -> Schema:
        return ANY_EXEC_INST if version == FIX42 and self.dialect.ignores_unlisted_exec_inst else SCHEMAS[version]

    def can_receive(self, msg_type: bytes) -> bool:
        return not self._only_stock_fields or msg_type in STOCK[self.schema.version].tags

    def ids_answered(self, frames: bytes) -> list[tuple[bytes, bytes]]:
        return [(cl_ord_id, order_id or b"NONE") for order_id, cl_ord_id in _ANSWERS.findall(frames)]

    def begin(self, msg_type: bytes, route: bytes = b"") -> BytesWriter:
        """Start the next message. The caller writes its fields and then calls `send`."""
        if self.faults is not None:
            self.skip_numbers(msg_type.decode())
        body = self._body
        body.truncate(0)
        put(body, b"35=", msg_type)
        put_int(body, b"34=", self.next_out)
        if self._stamped_at != self.ports.now:
            self._stamped_at = self.ports.now
            self._stamp = b"".join([self.comp_ids, b"52=", self.sending_time(), b"\x01"])
        body.write(self._stamp)
        if len(route) or len(self.route):
            body.write(route or self.route)
        return body

    def send(self) -> None:
        body = self._body.getvalue()
        if self._only_stock_fields:
            body = STOCK[self.schema.version].conform(body)
            if not body:
                return
        self.schema.envelope.write(self.unflushed, body)
        self.count_sent()

    def sending_time(self) -> bytes:
        return self.layer.timestamps.text(self.ports.now, self._sending_decimals)


class Application:
    """Takes what the session layer has passed."""

    def on_message(self, session: Session, message: Message) -> None:
        raise NotImplementedError

    def on_barrier(self) -> None:
        """Send whatever is still owed for earlier input, since a Heartbeat is about to vouch for it."""
        raise NotImplementedError


@final
class SessionLayer:
    """What all the FIX sessions share."""

    def __init__(self, ports: Ports, application: Application) -> None:
        self.ports: Final = ports
        self.application: Final = application
        self.timestamps: Final = Timestamps()
        self.message: Final = Message()  # each incoming message is parsed into this one

    def session(self, name: str) -> Session:
        session = self.ports.port(name)
        assert isinstance(session, Session)
        return session
