"""The rules for a logged-on session's incoming messages: identity, sequence, and the session-level messages."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Final, final

from mypy_extensions import i64

from gateway.fix.codec import session_rejects as rejects
from gateway.fix.codec import tags
from gateway.fix.codec.fields import FIX50
from gateway.fix.codec.message import Message
from gateway.fix.codec.session_rejects import Fault
from gateway.fix.codec.validation import quoted
from gateway.fix.codec.values import NOT_A_TIME
from gateway.fix.session import admin
from gateway.fix.session.identifiers import overlong_identifier
from gateway.fix.session.logon import clock_error
from gateway.fix.session.resend import Resend
from gateway.fix.session.session import Session
from gateway.transport import disconnects

if TYPE_CHECKING:
    from gateway.fix.session.connection import FixConnection

HEARTBEAT: Final = 48
TEST_REQUEST: Final = 49
RESEND_REQUEST: Final = 50
REJECT: Final = 51
SEQUENCE_RESET: Final = 52
LOGOUT: Final = 53
LOGON: Final = 65
BUSINESS_REJECT: Final = 106

_SERVED: Final = b""  # stands in the queue for an early message that was acted on at once
_TYPICAL_BYTES: Final = 2048
_OTHER_REASON: Final = 0  # of BusinessRejectReason
_DICTIONARY_REASONS: Final = [0, 2, 3, 5, 11]  # of SessionRejectReason: a tag, a value or a MsgType that it lacks
_CUSTOM_TAG: Final = re.compile(r"\b(769[456]|9303|9479|96(88|90|91)|9730|9882)\b")


@final
class Inbound:
    def __init__(self, connection: FixConnection, session: Session) -> None:
        self._connection: Final = connection
        self._session: Final = session
        self._early: dict[int, bytes] = {}
        self._early_bytes = 0
        self._requested_up_to = 0  # the gap that our ResendRequest is waiting on ends here

    def receive(self, message: Message) -> None:
        session, kind = self._session, message.msg_type
        seq = message.whole(tags.MSG_SEQ_NUM)
        if not self._is_authentic(message, seq):
            return
        sound = message.fault is None
        if kind == LOGOUT and (sound or seq != session.next_in):
            if seq == session.next_in:
                session.expect(seq + 1)
            self._connection.confirm_logout(message.text(tags.TEXT))
        elif kind == LOGON and sound and message.flag(tags.RESET_SEQ_NUM_FLAG):
            self._connection.log_on(message)
        elif kind == SEQUENCE_RESET and not message.flag(tags.GAP_FILL_FLAG):
            self._reset_sequence(message, session.next_in)
        elif seq == session.next_in:
            self._act(message, seq)
        elif kind == RESEND_REQUEST and sound:
            # Served whatever its own number, or two sides with a gap each would wait for ever.
            self._serve_resend(message)
            if seq > session.next_in:
                self.hold(seq, _SERVED)
        elif seq > session.next_in:
            self.hold(seq, message.raw)
        elif message.flag(tags.POSS_DUP_FLAG):
            self._is_honest_duplicate(message)
        else:
            self._connection.log_out(disconnects.SEQUENCE_TOO_LOW, too_low(session, seq))
        if self._early:
            self._catch_up(message)

    def hold(self, seq: int, raw: bytes, asks: bool = True) -> None:
        """Keep a message that came early, and ask once for what is missing, unless tag 789 has done so."""
        session, most = self._session, self._session.ports.limits.early_messages
        if seq not in self._early:
            self._early[seq] = raw
            self._early_bytes += len(raw)
        if len(self._early) > most or self._early_bytes > most * _TYPICAL_BYTES + len(raw):
            text = f"message {session.next_in} never came, and the limit of {most} early messages is passed"
            self._connection.log_out(disconnects.TOO_MANY_EARLY_MESSAGES, f"{text} (limits.early_messages)")
        elif asks and session.next_in > self._requested_up_to:
            self._requested_up_to = seq - 1
            self._connection.warn("sequence gap", f"expected {session.next_in} but received {seq}")
            admin.send_resend_request(session)

    def resend(self, request: Message, tag: int, end: int) -> None:
        """From the number in that tag of the request."""
        session, begin = self._session, request.whole(tag)
        session.flush()
        session.resend = Resend(session, begin, end)
        self._connection.transmit(session.resend)
        kept = session.ports.store.first_kept(session)
        if begin < kept:
            text = f"messages {begin} to {kept - 1} are no longer kept (journal.keep_bytes); a gap fill stands for them"
            self._reject(request, Fault(rejects.VALUE_OUT_OF_RANGE, tag, text))

    def forget_gap(self) -> None:
        """The numbers have been set anew, so what is missing must be asked for afresh."""
        self._early.clear()
        self._early_bytes = self._requested_up_to = 0

    def _catch_up(self, message: Message) -> None:
        session = self._session
        while session.next_in in self._early and self._connection.inbound is self:
            seq = session.next_in
            raw = self._early.pop(seq)
            self._early_bytes -= len(raw)
            if raw == _SERVED:
                session.expect(seq + 1)
            else:
                message.parse(raw, session.schema, session.refuses_unknown_tags)
                self._act(message, seq)
        if session.next_in > self._requested_up_to:
            # Drop what a gap fill has jumped over. A later gap is asked for when the next message shows it.
            for seq in [seq for seq in self._early if seq < session.next_in]:
                self._early_bytes -= len(self._early.pop(seq))

    def _is_authentic(self, message: Message, seq: int) -> bool:
        session, connection = self._session, self._connection
        if not message.equals(tags.BEGIN_STRING, session.schema.begin_string):
            text = (
                f"BeginString (8) is {quoted(message.value(tags.BEGIN_STRING))} on a {session.schema.version} session"
            )
            connection.log_out(disconnects.WRONG_BEGIN_STRING, text)
            return False
        if seq < 0:
            connection.log_out(disconnects.SEQUENCE_MISSING, "MsgSeqNum (34) is missing or not a usable number")
            return False
        if not self._has_comp_id(message, tags.SENDER_COMP_ID, session.name_bytes):
            return False
        if not self._has_comp_id(message, tags.TARGET_COMP_ID, session.ports.comp_id):
            return False
        sent = message.timestamp(tags.SENDING_TIME)
        late = "" if sent == NOT_A_TIME else clock_error(sent, session.ports.now, session.sending_time_tolerance)
        if late:
            self._end(message, Fault(rejects.SENDING_TIME_ACCURACY, tags.SENDING_TIME, late))
        return not late

    def _has_comp_id(self, message: Message, tag: i64, expected: bytes) -> bool:
        if message.equals(tag, expected) or not message.has(tag):  # a missing one is the message's own fault
            return True
        text = f"{message.schema.name_of(tag)} is {quoted(message.value(tag))}, not {quoted(expected)}"
        self._end(message, Fault(rejects.COMP_ID_PROBLEM, tag, text))
        return False

    def _is_honest_duplicate(self, message: Message) -> bool:
        if not message.has(tags.ORIG_SENDING_TIME):
            if message.msg_type == SEQUENCE_RESET:
                return True
            text = "OrigSendingTime (122) is required with PossDupFlag (43)"
            self._reject(message, Fault(rejects.REQUIRED_TAG_MISSING, tags.ORIG_SENDING_TIME, text))
            return False
        if message.timestamp(tags.ORIG_SENDING_TIME) > message.timestamp(tags.SENDING_TIME) != NOT_A_TIME:
            text = "OrigSendingTime (122) is later than SendingTime (52)"
            self._end(message, Fault(rejects.SENDING_TIME_ACCURACY, tags.ORIG_SENDING_TIME, text))
            return False
        return True

    def _act(self, message: Message, seq: int) -> None:
        """Take the message whose turn it is. A rejected one uses up its number too."""
        session, kind = self._session, message.msg_type
        session.expect(seq + 1)
        fault = message.fault or _unusable_header(message) or overlong_identifier(message)
        if fault is None and session.dialect.needs_sub_ids:
            fault = _wrong_sub_ids(message)
        if fault is not None:
            self._reject(message, fault)
        elif message.flag(tags.POSS_DUP_FLAG) and not self._is_honest_duplicate(message):
            return
        elif kind == TEST_REQUEST:
            session.layer.application.on_barrier()
            admin.send_heartbeat(session, message.value(tags.TEST_REQ_ID))
        elif kind == RESEND_REQUEST:
            self._serve_resend(message)
        elif kind == SEQUENCE_RESET:
            self._reset_sequence(message, seq + 1)
        elif kind in (REJECT, BUSINESS_REJECT):
            self._note_client_reject(message)
        elif kind == LOGON:
            self._connection.log_out(disconnects.INVALID_LOGON, "a second Logon must have ResetSeqNumFlag (141) Y")
        elif kind != HEARTBEAT and message.flag(tags.POSS_DUP_FLAG) and _is_from_an_earlier_day(session, message):
            text = "it was first sent before this day began, so it is not carried out again; start each day at 1"
            self._connection.warn("a resent message of an earlier day was refused", text)
            admin.send_business_reject(session, message, _OTHER_REASON, text)
        elif kind != HEARTBEAT:
            session.layer.application.on_message(session, message)

    def _reset_sequence(self, message: Message, lowest: int) -> None:
        new_seq = message.whole(tags.NEW_SEQ_NO)
        if message.fault is not None:
            self._reject(message, message.fault)
        elif new_seq < lowest:
            text = f"NewSeqNo (36) {new_seq} would lower the expected number, {lowest}"
            self._reject(message, Fault(rejects.VALUE_OUT_OF_RANGE, tags.NEW_SEQ_NO, text))
        else:
            self._session.expect(new_seq)

    def _serve_resend(self, message: Message) -> None:
        session = self._session
        begin, end, last = message.whole(tags.BEGIN_SEQ_NO), message.whole(tags.END_SEQ_NO), session.next_out - 1
        if not 1 <= begin <= last:
            text = f"BeginSeqNo (7) is {begin}, but the messages sent so far are 1 to {last}"
            self._reject(message, Fault(rejects.VALUE_OUT_OF_RANGE, tags.BEGIN_SEQ_NO, text))
        elif 0 < end < begin:
            text = f"EndSeqNo (16) {end} is below BeginSeqNo (7) {begin}"
            self._reject(message, Fault(rejects.VALUE_OUT_OF_RANGE, tags.END_SEQ_NO, text))
        else:
            self.resend(message, tags.BEGIN_SEQ_NO, min(end or last, last))

    def _note_client_reject(self, message: Message) -> None:
        tag = f", tag {message.text(tags.REF_TAG_ID)}" if message.has(tags.REF_TAG_ID) else ""
        text = f"message {message.text(tags.REF_SEQ_NUM)}{tag}: {message.text(tags.TEXT) or 'no reason given'}"[:500]
        session = self._session
        cure = session.dialect.dictionary_cure if _blames_dictionary(message) else ""
        session.last_client_reject, session.client_reject_cure = text, cure
        self._connection.warn("the client rejected a message", f"{text} ({cure})" if cure else text)

    def _reject(self, message: Message, fault: Fault) -> None:
        self._connection.warn("message rejected", fault.text)
        admin.send_reject(self._session, message, fault)

    def _end(self, message: Message, fault: Fault) -> None:
        if message.whole(tags.MSG_SEQ_NUM) == self._session.next_in:
            self._session.expect(self._session.next_in + 1)
        admin.send_reject(self._session, message, fault)
        is_comp_id = fault.reason == rejects.COMP_ID_PROBLEM
        self._connection.log_out(
            disconnects.WRONG_COMP_ID if is_comp_id else disconnects.WRONG_SENDING_TIME, fault.text
        )


def too_low(session: Session, seq: int) -> str:
    return (
        f"MsgSeqNum too low, expecting {session.next_in} but received {seq}. "
        "To start again, log on with ResetSeqNumFlag (141=Y) and 34=1"
    )


def _is_from_an_earlier_day(session: Session, resent: Message) -> bool:
    """An engine that kept its numbers through a new day is asked for them all, and would trade its orders twice."""
    sent = resent.timestamp(tags.ORIG_SENDING_TIME)
    return sent != NOT_A_TIME and sent < session.day_began


def _blames_dictionary(reject: Message) -> bool:
    """Not every engine fills in 371 and 373: some name the tag only in their text."""
    return (
        reject.whole(tags.REF_TAG_ID) > reject.schema.last_standard_tag
        or reject.whole(tags.SESSION_REJECT_REASON) in _DICTIONARY_REASONS
        or _CUSTOM_TAG.search(reject.text(tags.TEXT)) is not None
    )


def _wrong_sub_ids(message: Message) -> Fault | None:
    for tag in (tags.SENDER_SUB_ID, tags.TARGET_SUB_ID):
        if not message.has(tag):
            return Fault(rejects.REQUIRED_TAG_MISSING, tag, f"{message.name_of(tag)} is required on every message")
    if not message.equals(tags.TARGET_SUB_ID, b"TEST"):
        return Fault(rejects.VALUE_OUT_OF_RANGE, tags.TARGET_SUB_ID, "TargetSubID (57) must be TEST")
    return None


def _unusable_header(message: Message) -> Fault | None:
    if not message.has_rare_tags:
        return None
    is_other_version = message.has(tags.APPL_VER_ID) and not message.equals(tags.APPL_VER_ID, admin.APPL_VER_ID)
    if is_other_version and message.schema.version == FIX50:
        return Fault(rejects.UNSUPPORTED_APPL_VER_ID, tags.APPL_VER_ID, "ApplVerID (1128) must be 9, FIX 5.0 SP2")
    if message.has(tags.SECURE_DATA):
        return Fault(rejects.DECRYPTION_PROBLEM, tags.SECURE_DATA, "SecureData (91) cannot be read: EncryptMethod is 0")
    if message.has(tags.SIGNATURE):
        return Fault(rejects.SIGNATURE_PROBLEM, tags.SIGNATURE, "Signature (89) cannot be verified: no keys are kept")
    return None
