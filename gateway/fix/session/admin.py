"""Writes the session-level messages, and the routing tags that a reply swaps."""

from __future__ import annotations

from typing import Final

from librt.strings import BytesWriter

from gateway.fix.codec import tags
from gateway.fix.codec.encoding import put, put_int, put_sentence
from gateway.fix.codec.fields import FIX50
from gateway.fix.codec.message import Message
from gateway.fix.codec.session_rejects import LAST_IN_FIX42, Fault
from gateway.fix.session.session import Session

APPL_VER_ID: Final = b"9"  # FIX 5.0 SP2

# BusinessRejectReason, tag 380
OTHER: Final = 0
UNKNOWN_ID: Final = 1
UNKNOWN_SECURITY: Final = 2
FIELD_MISSING: Final = 5
NOT_SUBSCRIBED: Final = "no subscription has this request's id"

_SUB_IDS: Final = [
    (tags.SENDER_SUB_ID, b"57="),
    (tags.TARGET_SUB_ID, b"50="),
    (tags.SENDER_LOCATION_ID, b"143="),
    (tags.TARGET_LOCATION_ID, b"142="),
]
_THIRD_PARTIES: Final = [
    (tags.ON_BEHALF_OF_COMP_ID, b"128="),
    (tags.ON_BEHALF_OF_SUB_ID, b"129="),
    (tags.ON_BEHALF_OF_LOCATION_ID, b"145="),
    (tags.DELIVER_TO_COMP_ID, b"115="),
    (tags.DELIVER_TO_SUB_ID, b"116="),
    (tags.DELIVER_TO_LOCATION_ID, b"144="),
]


def sub_id_route(message: Message) -> bytes:
    route = b""
    for tag, reply_tag in _SUB_IDS:
        if message.has(tag):
            route += reply_tag + message.value(tag) + b"\x01"
    return route


def reply_route(session: Session, message: Message) -> bytes:
    """The header fields for a reply to this message; empty where the session's own will do."""
    if not (message.has_rare_tags or message.has(tags.SENDER_SUB_ID) or message.has(tags.TARGET_SUB_ID)):
        return b""
    third_parties = b""
    for tag, reply_tag in _THIRD_PARTIES:
        if message.has(tag):
            third_parties += reply_tag + message.value(tag) + b"\x01"
    sub_ids = sub_id_route(message)
    if not third_parties and (not sub_ids or sub_ids == session.route):
        return b""
    return (sub_ids or session.route) + third_parties


def send_logon(session: Session, heartbeat_seconds: int, reset: bool, next_expected: int) -> None:
    body = session.begin(b"A")
    body.write(b"98=0\x01")
    put_int(body, b"108=", heartbeat_seconds)
    if reset:
        body.write(b"141=Y\x01")
    if next_expected:
        put_int(body, b"789=", next_expected)
    if session.schema.version == FIX50:
        put(body, b"1137=", APPL_VER_ID)
    session.send()


def send_logout(session: Session, text: str) -> None:
    body = session.begin(b"5")
    if text:
        put_sentence(body, b"58=", text)
    session.send()


def send_heartbeat(session: Session, test_req_id: bytes = b"") -> None:
    body = session.begin(b"0")
    if test_req_id:
        put(body, b"112=", test_req_id)
    session.send()


def send_test_request(session: Session, test_req_id: bytes) -> None:
    put(session.begin(b"1"), b"112=", test_req_id)
    session.send()


def send_resend_request(session: Session) -> None:
    body = session.begin(b"2")
    put_int(body, b"7=", session.next_in)
    body.write(b"16=0\x01")
    session.send()


def send_reject(session: Session, message: Message, fault: Fault) -> None:
    counts = session.ports.malformed
    counts[fault.reason] = counts.get(fault.reason, 0) + 1
    body = _begin_reject(b"3", session, message)
    put_int(body, b"371=", fault.tag)
    if fault.reason <= LAST_IN_FIX42 or not session.is_fix42:
        put_int(body, b"373=", fault.reason)
    put_sentence(body, b"58=", fault.text)
    session.send()


def send_business_reject(session: Session, message: Message, reason: int, text: str) -> None:
    body = _begin_reject(b"j", session, message)
    put_int(body, b"380=", reason)
    if session.schema.version == FIX50:
        put(body, b"1137=", APPL_VER_ID)  # as QuickFIX does, and its acceptance scripts expect
    put_sentence(body, b"58=", text)
    session.send()


def refuse_request(session: Session, request: Message, id_tag: int, reason: int, text: str) -> None:
    """A business reject that gives the request's own id."""
    body = _begin_reject(b"j", session, request)
    put(body, b"379=", request.value(id_tag))
    put_int(body, b"380=", reason)
    put_sentence(body, b"58=", text)
    session.send()


def refuses_subscription(session: Session, request: Message, id_tag: int, held: int) -> bool:
    most = session.ports.limits.subscriptions
    if held >= most:
        refuse_request(session, request, id_tag, OTHER, f"the limit is {most} subscriptions (limits.subscriptions)")
    return held >= most


def _begin_reject(msg_type: bytes, session: Session, message: Message) -> BytesWriter:
    body = session.begin(msg_type, reply_route(session, message))
    put_int(body, b"45=", message.whole(tags.MSG_SEQ_NUM))
    if message.has(tags.MSG_TYPE):
        put(body, b"372=", message.value(tags.MSG_TYPE))
    return body
