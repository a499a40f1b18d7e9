"""What an execution report says of an event, in every dialect."""

from __future__ import annotations

from typing import Final

from librt.strings import BytesWriter
from mypy_extensions import u8

from gateway.fix.codec.encoding import SOH, put_int, put_sentence, write_tag
from matching import events
from matching.events import Event
from matching.orders import order as states
from matching.rulebook import Rulebook
from matching.terms import citations

# Kinds of report that tell of no event of the engine's.
STATUS: Final = 0
PENDING_NEW: Final = -1
PENDING_CANCEL: Final = -2
PENDING_REPLACE: Final = -3

_PENDING_CODES: Final = b"-A6E"  # by the negated kind
_ORD_REJ_REASONS: Final = {
    events.UNKNOWN_SYMBOL: 1,
    events.ADMIN: 2,
    events.TOO_LARGE: 3,
    events.UNKNOWN_ORDER: 5,
    events.DUPLICATE_ID: 6,
}
_UNDISCLOSED: Final = 7  # in FIX 4.2, for a rejected order's side that only later versions have


def put_char(body: BytesWriter, tag: bytes, code: int) -> None:
    write_tag(body, tag)
    body.append(u8(code))
    body.append(SOH)


def put_side(body: BytesWriter, side: int, is_fix42: bool) -> None:
    put_char(body, b"54=", ord("0") + (_UNDISCLOSED if is_fix42 and side > 9 else side))


def put_reason(body: BytesWriter, event: Event, status: int, rules: Rulebook) -> None:
    if status == ord("8"):
        put_int(body, b"103=", _ORD_REJ_REASONS.get(event.reason, 0))
    put_sentence(body, b"58=", reason_text(event, rules))


def reason_text(event: Event, rules: Rulebook) -> str:
    citation = event.rule.citation_on(rules.trades_options) if event.rule.standing == citations.FILED else ""
    return f"{event.reason}: {event.text} ({citation})" if citation else f"{event.reason}: {event.text}"


def ord_status(event: Event, is_fix42: bool) -> int:
    """Leaving aside any request that is pending."""
    kind = event.kind
    if kind == PENDING_NEW:
        return ord("A")
    if event.leaves:
        if event.cum_qty:
            return ord("1")
        return ord("5") if kind == events.REPLACED and is_fix42 else ord("0")
    if kind == events.TRADED or event.order.state == states.FILLED:
        return ord("2")
    return ord("8") if event.order.state == states.REJECTED else ord("4")


def with_pending(status: int, event: Event, pending: list[int] | None) -> int:
    """FIX ranks Pending Cancel above Pending Replace, and both above the rest: even the fill that ends the order."""
    if pending is None or not (event.leaves or event.kind == events.TRADED):
        return status
    if PENDING_CANCEL in pending:
        return ord("6")
    return ord("E") if PENDING_REPLACE in pending else ord("A")


def exec_trans_type(kind: int) -> int:
    if kind == events.BUSTED or kind == events.CORRECTED:
        return ord("1") if kind == events.BUSTED else ord("2")
    return ord("3") if kind == STATUS else ord("0")


def exec_type(kind: int, status: int, is_fix42: bool) -> int:
    if kind == events.TRADED:
        return status if is_fix42 else ord("F")
    if kind == events.REPLACED:
        return ord("5")
    if kind == events.REPRICED or kind == events.DECREMENTED or kind == events.NOTED or kind == events.ELECTED:
        return ord("D")
    if (kind == events.BUSTED or kind == events.CORRECTED) and not is_fix42:
        return ord("H") if kind == events.BUSTED else ord("G")
    if kind < 0:
        return _PENDING_CODES[-kind]
    return ord("I") if kind == STATUS and not is_fix42 else status
