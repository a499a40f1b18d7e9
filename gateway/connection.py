"""One connection's state machine, from Logon to a named end. Bytes and time go in and bytes come out."""

from __future__ import annotations

import re
from typing import Final, final

import structlog

from gateway import admin, disconnects, framing, tags
from gateway.fields import FIX42, FIX44
from gateway.framing import Framer
from gateway.inbound import LOGON, TEST_REQUEST, Inbound, too_low
from gateway.logon import check_logon, refusal_frame
from gateway.message import Message
from gateway.outbox import Outbox
from gateway.resend import Resend
from gateway.schema import SCHEMAS
from gateway.session import Session
from gateway.switchboard import Switchboard
from gateway.validation import quoted
from gateway.values import SECOND

_LOGOUT_WAIT: Final = 2 * SECOND
_WARNINGS_LOGGED: Final = 100  # and after those one in a thousand, so that a broken client cannot fill the log
_SECRETS: Final = re.compile(rb"\x01(554|925|1402|1404)=[^\x01]*")  # passwords, plain and encrypted
_SECRET_DATA: Final = [(tags.RAW_DATA, b"\x0196="), (tags.SECURE_DATA, b"\x0191=")]  # these may hold SOH
_ROUTINE_ENDS: Final = (disconnects.CLIENT_LOGOUT, disconnects.SHUTDOWN, disconnects.OPERATOR_LOGOUT)

_log = structlog.get_logger()


@final
class Connection:
    def __init__(self, switchboard: Switchboard, peer: str, now: int) -> None:
        self.switchboard = switchboard
        self.peer = peer
        self.framer = Framer(switchboard.limits.message_bytes)
        self.outbox = Outbox()
        self.session: Session | None = None
        self.inbound: Inbound | None = None  # only while logged on
        self.heartbeat_seconds = 0
        self.end_reason = ""
        self.peer_closed = False
        self.is_cut = False  # by an injected fault: it sends no more, and closes at the next timer check
        self.is_listed_for_output = False
        self.is_in_process = False  # the program's own, which needs no listing or password
        self._last_received = now
        self._test_request_sent = False
        self._logon_deadline = now + int(switchboard.limits.logon_seconds * SECOND)
        self._logout_deadline = 0
        self._logout_reason = ""
        self._postponed = b""
        self._warnings = 0

    def process(self) -> bool:
        """Act on the input so far. False asks to be called again, once other connections' input has been read."""
        if self._postponed:
            raw, self._postponed = self._postponed, b""
            self._take(raw, False)
        while not self.end_reason:
            outcome = self.framer.next()
            if outcome == framing.FRAME:
                self._take(self.framer.frame, True)
                if self._postponed:
                    return False
            elif outcome == framing.GARBLED:
                self._drop_garbled(self.framer.problem)
            elif outcome == framing.TOO_LARGE:
                self.log_out(disconnects.MESSAGE_TOO_LARGE, self.framer.problem)
            elif self.peer_closed:
                self.close(self._logout_reason or disconnects.CLIENT_CLOSED, "the client closed without a Logout")
            else:
                break
        return True

    def check_timers(self, is_reading: bool) -> None:
        now, session = self.switchboard.now, self.session
        if self.end_reason:
            return
        if session is None:
            if now >= self._logon_deadline:
                limit = self.switchboard.limits.logon_seconds
                self.close(disconnects.LOGON_TIMEOUT, f"no Logon within {limit:g} seconds (limits.logon_seconds)")
        elif self.is_cut:
            self.close(disconnects.INJECTED_FAULT, "a disconnect was injected")
        elif self._logout_reason:
            if now >= self._logout_deadline:
                self.close(self._logout_reason, "the client did not answer the Logout")
        elif self.heartbeat_seconds:
            if not is_reading or now < self._last_received:  # its silence is our doing, or the clock was set back
                self._last_received = now
            session.last_sent = min(session.last_sent, now)
            self._keep_alive(session, now)

    def transmit(self, part: bytes | Resend) -> None:
        if not self.is_cut:
            self.outbox.add(part)
            self._list_for_output()

    def end_pauses(self) -> None:
        self.outbox.release()
        self._list_for_output()

    def log_on(self, logon: Message) -> None:
        """Open the session; or, on a connection that has one, start its numbers again."""
        switchboard = self.switchboard
        refusal = check_logon(switchboard, logon, self.is_in_process)
        if refusal is not None:
            if self.session is None:
                self.transmit(refusal_frame(switchboard, logon, refusal.text))
            self.log_out(refusal.reason, refusal.text)
            return
        session = switchboard.session(logon.text(tags.SENDER_COMP_ID))
        seq, asks_reset = logon.whole(tags.MSG_SEQ_NUM), logon.flag(tags.RESET_SEQ_NUM_FLAG)
        if asks_reset or session.settings.reset_on_logon:
            session.renumber(1, 1)
        elif session.schema is not logon.schema and session.next_out > 1:
            text = f"this session's messages so far are {session.schema.version}; log on with 141=Y to change version"
            self.transmit(refusal_frame(switchboard, logon, text))
            self.close(disconnects.WRONG_BEGIN_STRING, text)
            return
        session.flush()  # what was sent while it was away comes only by resend
        if self.session is None:
            switchboard.store.received(session, _without_secrets(logon))
        session.connection, session.schema, session.route = self, logon.schema, admin.sub_id_route(logon)
        self.session = session
        if seq < session.next_in:
            self.log_out(disconnects.SEQUENCE_TOO_LOW, too_low(session, seq))
            return
        self.heartbeat_seconds = logon.whole(tags.HEART_BT_INT)
        self.inbound = Inbound(self, session)
        admin.send_logon(session, self.heartbeat_seconds, asks_reset)
        if not self.is_in_process:
            _log.info("logged on", session=session.name, version=session.schema.version, peer=self.peer)
        if seq == session.next_in:
            session.expect(seq + 1)
        else:
            self.inbound.hold(seq, b"")

    def request_logout(self, reason: str, text: str) -> None:
        """Send a Logout, and give the client a moment to answer it."""
        if self.session is None:
            self.close(reason, text)
        elif not self.end_reason and not self._logout_reason:
            admin.send_logout(self.session, text)
            self._logout_reason = reason
            self._logout_deadline = self.switchboard.now + _LOGOUT_WAIT

    def confirm_logout(self, text: str) -> None:
        if self.session is not None and not self._logout_reason:
            admin.send_logout(self.session, "")
        self.close(self._logout_reason or disconnects.CLIENT_LOGOUT, text[:500])

    def log_out(self, reason: str, text: str) -> None:
        """Say why, and close without waiting."""
        if self.session is not None and not self.end_reason:
            admin.send_logout(self.session, text)
        self.close(reason, text)

    def close(self, reason: str, detail: str) -> None:
        """Read no more. What is in the outbox is still to be written."""
        if self.end_reason:
            return
        session, was_logged_on = self.session, self.inbound is not None
        self.end_reason, self.inbound = reason, None
        self._list_for_output()
        write = _log.info if reason in _ROUTINE_ENDS else _log.warning
        write("disconnected", session=session.name if session else None, reason=reason, detail=detail, peer=self.peer)
        if session is None:
            self.switchboard.refused.append((self.peer, reason, detail))
        else:
            session.flush()
            session.connection = None
            session.last_disconnect, session.last_disconnect_detail = reason, detail
            if was_logged_on:
                self.switchboard.application.on_disconnect(session)

    def warn(self, event: str, detail: str) -> None:
        self._warnings += 1
        if self._warnings <= _WARNINGS_LOGGED or self._warnings % 1000 == 0:
            _log.warning(event, session=self.session.name if self.session else None, detail=detail)

    def _take(self, raw: bytes, may_wait: bool) -> None:
        switchboard, session, inbound = self.switchboard, self.session, self.inbound
        message = switchboard.message
        if session is None or inbound is None:
            if not self.end_reason:
                self._take_first(raw, may_wait)
        elif not message.parse(raw, session.schema, session.refuses_unknown_tags):
            self._drop_garbled("one of its fields is not tag=value")
        elif message.msg_type == TEST_REQUEST and may_wait:
            self._postponed = raw  # its Heartbeat vouches for all earlier input, from any session
        else:
            self._last_received = switchboard.now
            self._test_request_sent = False
            switchboard.messages_received += 1
            switchboard.store.received(session, _without_secrets(message))
            inbound.receive(message)

    def _take_first(self, raw: bytes, may_wait: bool) -> None:
        switchboard, message = self.switchboard, self.switchboard.message
        schema = SCHEMAS[FIX44 if raw.startswith(b"8=FIX.4.4\x01") else FIX42]
        if not message.parse(raw, schema, False):
            self._drop_garbled("one of its fields is not tag=value")
            return
        name = message.text(tags.SENDER_COMP_ID)
        session = switchboard.sessions.get(name)
        if not message.equals(tags.BEGIN_STRING, schema.begin_string):
            version = quoted(message.value(tags.BEGIN_STRING))
            self.close(disconnects.WRONG_BEGIN_STRING, f"BeginString (8) is {version}, not FIX.4.2 or FIX.4.4")
        elif message.msg_type != LOGON:
            self.close(disconnects.NOT_A_LOGON, f"the first message has MsgType {quoted(message.value(tags.MSG_TYPE))}")
        elif session is not None and session.connection is not None:
            if may_wait:
                self._postponed = raw  # the other connection's end may be waiting to be read
            else:
                self.close(disconnects.ALREADY_LOGGED_ON, f"{name} is logged on from {session.connection.peer}")
        else:
            if switchboard.listed.get(name, switchboard.defaults).unknown_tags == "reject":
                message.parse(raw, schema, True)
            self._last_received = switchboard.now
            switchboard.messages_received += 1
            self.log_on(message)

    def _drop_garbled(self, problem: str) -> None:
        if self.session is None:
            self.close(disconnects.GARBLED_BEFORE_LOGON, problem)
        else:
            self.warn("garbled message dropped", problem)

    def _keep_alive(self, session: Session, now: int) -> None:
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

    def _list_for_output(self) -> None:
        if not self.is_listed_for_output:
            self.is_listed_for_output = True
            self.switchboard.with_output.append(self)


def _without_secrets(message: Message) -> bytes:
    raw = message.raw
    for tag, prefix in _SECRET_DATA:
        if message.has(tag):
            raw = raw.replace(prefix + message.value(tag), prefix + b"***")
    if message.msg_type == LOGON or message.has(tags.PASSWORD) or message.has(tags.NEW_PASSWORD):
        raw = _SECRETS.sub(b"\x01\\1=***", raw)
    return raw
