"""One FIX connection's state machine, from Logon to Logout. Bytes and time go in and bytes come out."""

from __future__ import annotations

import re
from typing import Final, final

import structlog

from gateway.fix.codec import framing, tags
from gateway.fix.codec.fields import FIX42, FIX44, FIX50
from gateway.fix.codec.framing import Framer
from gateway.fix.codec.message import Message
from gateway.fix.codec.schema import SCHEMAS
from gateway.fix.codec.validation import quoted
from gateway.fix.codec.values import SECOND
from gateway.fix.session import admin
from gateway.fix.session.inbound import LOGON, TEST_REQUEST, Inbound, too_low
from gateway.fix.session.logon import check_logon, refusal_frame
from gateway.fix.session.resend import Resend
from gateway.fix.session.session import Session, SessionLayer
from gateway.ports.connection import PortConnection
from gateway.transport import disconnects

_SECRETS: Final = re.compile(rb"\x01(554|925|1402|1404)=[^\x01]*")  # passwords, plain and encrypted
_SECRET_DATA: Final = [(tags.RAW_DATA, b"\x0196="), (tags.SECURE_DATA, b"\x0191=")]  # these may hold SOH
_VERSIONS: Final = {b"8=FIX.4.4": FIX44, b"8=FIXT.1.1": FIX50}

_log = structlog.get_logger()


@final
class FixConnection(PortConnection):
    def __init__(self, layer: SessionLayer, peer: str, now: int) -> None:
        super().__init__(layer.ports, peer, now)
        self.session: Session | None = None
        self.inbound: Inbound | None = None  # only while logged on
        self.heartbeat_seconds = 0
        self._layer: Final = layer
        self._framer: Final = Framer(layer.ports.limits.message_bytes)
        self._last_received = now
        self._test_request_sent = False
        self._postponed = b""

    @property
    def unread_bytes(self) -> int:
        return self._framer.pending

    def feed(self, data: bytes) -> None:
        self._framer.feed(data)

    def process(self) -> bool:
        if len(self._postponed):
            raw, self._postponed = self._postponed, b""
            self._take(raw, False)
        while not self.end_reason:
            outcome = self._framer.next()
            if outcome == framing.FRAME:
                self._take(self._framer.frame, True)
                if len(self._postponed):
                    return False
            elif outcome == framing.GARBLED:
                self._drop_garbled(self._framer.problem)
            elif outcome == framing.TOO_LARGE:
                self.log_out(disconnects.MESSAGE_TOO_LARGE, self._framer.problem)
            elif self.peer_closed:
                self.close(self.logout_reason or disconnects.CLIENT_CLOSED, "the client closed without a Logout")
            else:
                break
        return True

    def log_on(self, logon: Message) -> None:
        """Open the session; or, on a connection that has one, start its numbers again."""
        ports = self.ports
        refusal = check_logon(ports, logon, self.is_in_process)
        if refusal is not None:
            if self.session is None:
                self.transmit(refusal_frame(self._layer, logon, refusal.text))
            self.log_out(refusal.reason, refusal.text)
            return
        session = self._layer.session(logon.text(tags.SENDER_COMP_ID))
        seq, asks_reset = logon.whole(tags.MSG_SEQ_NUM), logon.flag(tags.RESET_SEQ_NUM_FLAG)
        resend_from = logon.whole(tags.NEXT_EXPECTED_MSG_SEQ_NUM)
        if asks_reset or session.settings.reset_on_logon:
            resend_from = min(resend_from, 1)
            session.renumber(1, 1)
        elif session.schema.version != logon.schema.version and session.next_out > 1:
            text = f"this session's messages so far are {session.schema.version}; log on with 141=Y to change version"
            self.transmit(refusal_frame(self._layer, logon, text))
            self.close(disconnects.WRONG_BEGIN_STRING, text)
            return
        session.flush()  # what was sent while it was away comes only by resend
        if self.session is None:
            ports.store.received(session, _without_secrets(logon))
        session.connection, session.route, session.resend = self, admin.sub_id_route(logon), None
        session.schema = session.schema_of(logon.schema.version)
        self.port = self.session = session
        if seq < session.next_in:
            self.log_out(disconnects.SEQUENCE_TOO_LOW, too_low(session, seq))
            return
        if resend_from > session.next_out:
            text = f"NextExpectedMsgSeqNum (789) is {resend_from}, but the next message is number {session.next_out}"
            self.log_out(disconnects.INVALID_LOGON, f"{text}. To start again, log on with 141=Y and 34=1")
            return
        self.heartbeat_seconds = logon.whole(tags.HEART_BT_INT)
        self.inbound, self.is_logged_on = Inbound(self, session), True
        tells_next = resend_from > 0 and not session.is_fix42  # FIX 4.2 has no such field to answer with
        next_in, logon_seq = session.next_in + int(seq == session.next_in), session.next_out
        admin.send_logon(session, self.heartbeat_seconds, asks_reset, next_in if tells_next else 0)
        if 0 < resend_from < logon_seq:
            self.inbound.resend(logon, tags.NEXT_EXPECTED_MSG_SEQ_NUM, logon_seq)  # a gap fill covers the Logon itself
        if not self.is_in_process:
            _log.info("logged on", session=session.name, version=session.schema.version, peer=self.peer)
        if seq == session.next_in:
            session.expect(seq + 1)
        else:
            self.inbound.hold(seq, b"", not tells_next)

    def send_logout(self, text: str) -> None:
        assert self.session is not None
        admin.send_logout(self.session, text)

    def close(self, reason: str, detail: str) -> None:
        self.inbound = None
        super().close(reason, detail)

    def keep_alive(self, is_reading: bool) -> None:
        now, session = self.ports.now, self.session
        if session is not None and self.heartbeat_seconds:
            if not is_reading or now < self._last_received:  # its silence is our doing, or the clock was set back
                self._last_received = now
            session.flush()  # what this very batch has sent counts too
            session.last_sent = min(session.last_sent, now)
            self._send_what_is_due(session, now)

    def on_renumbered(self) -> None:
        if self.inbound is not None:
            self.inbound.forget_gap()

    def split(self, data: bytes) -> list[tuple[str, bytes]]:
        framer, frames = Framer(len(data)), []
        framer.feed(data)
        while framer.next() == framing.FRAME:
            frames.append((framer.frame.split(b"\x01", 3)[2][3:].decode(), framer.frame))
        return frames

    def garbled(self, frame: bytes) -> bytes:
        return frame[:-4] + f"{(int(frame[-4:-1]) + 1) % 256:03d}\x01".encode()

    def resent(self, seq: int) -> Resend:
        assert self.session is not None
        return Resend(self.session, seq, seq)

    def _take(self, raw: bytes, may_wait: bool) -> None:
        ports, session, inbound = self.ports, self.session, self.inbound
        message = self._layer.message
        if session is None or inbound is None:
            if not self.end_reason:
                self._take_first(raw, may_wait)
        elif not message.parse(raw, session.schema, session.refuses_unknown_tags):
            self._drop_garbled("one of its fields is not tag=value")
        elif message.msg_type == TEST_REQUEST and may_wait:
            self._postponed = raw  # its Heartbeat vouches for all earlier input, from any session
        else:
            self._last_received = ports.now
            self._test_request_sent = False
            ports.messages_received += 1
            ports.store.received(session, _without_secrets(message))
            inbound.receive(message)

    def _take_first(self, raw: bytes, may_wait: bool) -> None:
        ports, message = self.ports, self._layer.message
        schema = SCHEMAS[_VERSIONS.get(raw[: raw.index(b"\x01")], FIX42)]
        if not message.parse(raw, schema, False):
            self._drop_garbled("one of its fields is not tag=value")
            return
        name = message.text(tags.SENDER_COMP_ID)
        session = ports.by_name.get(name)
        if not message.equals(tags.BEGIN_STRING, schema.begin_string):
            version = quoted(message.value(tags.BEGIN_STRING))
            text = f"BeginString (8) is {version}; the exchange speaks FIX.4.2, FIX.4.4, and FIX 5.0 SP2 over FIXT.1.1"
            if message.msg_type == LOGON:
                self.transmit(refusal_frame(self._layer, message, text))
            self.close(disconnects.WRONG_BEGIN_STRING, text)
        elif message.msg_type != LOGON:
            self.close(disconnects.NOT_A_LOGON, f"the first message has MsgType {quoted(message.value(tags.MSG_TYPE))}")
        elif session is not None and session.connection is not None:
            if may_wait:
                self._postponed = raw  # the other connection's end may be waiting to be read
            else:
                self.close(disconnects.ALREADY_LOGGED_ON, f"{name} is logged on from {session.connection.peer}")
        else:
            if ports.settings_of(name).unknown_tags == "reject":
                message.parse(raw, schema, True)
            self._last_received = ports.now
            ports.messages_received += 1
            self.log_on(message)

    def _drop_garbled(self, problem: str) -> None:
        if self.session is None:
            self.close(disconnects.GARBLED_BEFORE_LOGON, problem)
        else:
            self.last_garbled = problem
            self.warn("garbled message dropped", problem)

    def _send_what_is_due(self, session: Session, now: int) -> None:
        interval, silence = self.heartbeat_seconds * SECOND, now - self._last_received
        patience = interval + interval // 5  # a fifth more, for time in transit
        if self._test_request_sent and silence >= 2 * patience:
            text = f"nothing received for {silence // SECOND} seconds, and a TestRequest went unanswered"
            self.log_out(disconnects.HEARTBEAT_TIMEOUT, text)
        elif self._test_request_sent:
            return
        elif silence >= patience:
            self._test_request_sent = True
            admin.send_test_request(session, session.sending_time())
        elif now - session.last_sent >= interval:
            admin.send_heartbeat(session)


def _without_secrets(message: Message) -> bytes:
    raw = message.raw
    if not message.has_rare_tags:
        return raw
    for tag, prefix in _SECRET_DATA:
        if message.has(tag):
            raw = raw.replace(prefix + message.value(tag), prefix + b"***")
    if message.msg_type == LOGON or message.has(tags.PASSWORD) or message.has(tags.NEW_PASSWORD):
        raw = _SECRETS.sub(b"\x01\\1=***", raw)
    return raw
