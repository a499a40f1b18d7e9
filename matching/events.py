"""What happened to an order, with the rule that caused it."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import mypyc_attr

from matching.orders.order import Order
from matching.terms.citations import Rule
from matching.terms.prices import NO_PRICE

# Kinds, stored in journals: never change or reuse a number.
ACCEPTED: Final = 1
REJECTED: Final = 2
POSTED: Final = 3
TRADED: Final = 4
CANCELLED: Final = 5
REPLACED: Final = 6
REPRICED: Final = 7
DECREMENTED: Final = 8
CANCEL_REFUSED: Final = 9
REPLACE_REFUSED: Final = 10
NOTED: Final = 11  # part of an order's history, but no report is owed
BUSTED: Final = 12
CORRECTED: Final = 13
ELECTED: Final = 14

# Liquidity
ADDED: Final = "A"
REMOVED: Final = "R"
ROUTED: Final = "X"

# Reasons: the venue's own letters.
ADMIN: Final = "A"
NO_CAPACITY: Final = "C"
DUPLICATE_ID: Final = "D"
HALTED: Final = "H"
TOO_LATE: Final = "J"
RATE_LIMIT: Final = "K"
WOULD_LOCK: Final = "L"
TOO_LARGE: Final = "M"
NO_LIQUIDITY: Final = "N"
UNKNOWN_ORDER: Final = "O"
PENDING: Final = "P"
SHORT_SALE_PRICE: Final = "S"
USER_REQUEST: Final = "U"
SELF_MATCH: Final = "V"
WOULD_REMOVE: Final = "W"
EXPIRED: Final = "X"
UNKNOWN_SYMBOL: Final = "Y"
OTHER: Final = "Z"
FIRM_LOCKOUT: Final = "f"
SYMBOL_LOCKOUT: Final = "s"
PRICE_BAND: Final = "u"
GROUP_LOCKOUT: Final = "+"
IN_REPLAY: Final = "y"


@final
class Refusal:
    """Why a request cannot be taken as sent."""

    def __init__(self, rule: Rule, text: str, reason: str = OTHER) -> None:
        self.rule = rule
        self.text = text
        self.reason = reason


@final
@mypyc_attr(acyclic=True, free_list_len=1)
class Event:
    """Carries the order's figures of that moment, since the same command may go on to change them."""

    def __init__(self, kind: int, number: int, time: int, order: Order, rule: Rule, text: str) -> None:
        self.kind = kind
        self.number = number  # unique for the life of the exchange
        self.time = time
        self.order = order
        self.rule = rule
        self.reason = ""
        self.text = text

        self.cl_ord_id = order.cl_ord_id
        self.orig_cl_ord_id = ""
        self.side = order.side
        self.quantity = order.quantity
        self.limit = order.limit
        self.leaves = order.leaves
        self.cum_qty = order.cum_qty
        self.notional = order.notional
        self.ranked = order.ranked
        self.display_price = order.display_price
        self.shown = order.shown

        self.last_qty = 0
        self.last_price = NO_PRICE
        self.liquidity = ""
        self.trade_number = 0  # the same on both sides of a trade, and on its bust or correction
        self.contra: Order | None = None
        self.market = ""  # the away market of a routed fill
        self.refers_to = 0  # the number of the event that a bust or correction changes

    def answers(self, request_id: str) -> None:
        """Mark the event as the answer to a cancel or replace request."""
        self.orig_cl_ord_id = self.cl_ord_id
        self.cl_ord_id = request_id
