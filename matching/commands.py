"""Everything that can change the exchange. Each command carries its own time, in nanoseconds since 1970."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import mypyc_attr

from matching.events import Refusal
from matching.orders.order import Order
from matching.terms import phases
from matching.terms.prices import Increments
from matching.terms.quote import Quote

PRE_OPEN: Final = phases.PRE_OPEN
OPEN: Final = phases.OPEN
CLOSED: Final = phases.CLOSED

UNCHANGED: Final = -1


@mypyc_attr(acyclic=True)
class Command:
    def __init__(self, time: int) -> None:
        self.time = time


@final
@mypyc_attr(acyclic=True, free_list_len=1)
class NewOrder(Command):
    """`refusal` is what the gateway already holds against the order."""

    def __init__(self, time: int, order: Order, refusal: Refusal | None = None) -> None:
        self.time = time
        self.order = order
        self.refusal = refusal


@mypyc_attr(acyclic=True)
class Request(Command):
    """Names one of its owner's orders: by OrigClOrdID, or failing that by OrderID."""

    def __init__(self, time: int, owner: str, cl_ord_id: str, orig_cl_ord_id: str, order_id: int = 0) -> None:
        self.time = time
        self.owner = owner
        self.cl_ord_id = cl_ord_id
        self.orig_cl_ord_id = orig_cl_ord_id
        self.order_id = order_id
        self.refusal: Refusal | None = None
        self.symbol = ""  # if given, it must be the order's
        self.side = UNCHANGED


@final
@mypyc_attr(acyclic=True, free_list_len=1)
class Cancel(Request):
    pass


@final
class Replace(Request):
    def __init__(self, time: int, owner: str, cl_ord_id: str, orig_cl_ord_id: str, order_id: int = 0) -> None:
        super().__init__(time, owner, cl_ord_id, orig_cl_ord_id, order_id)
        self.quantity = UNCHANGED
        self.limit = UNCHANGED
        self.max_floor = UNCHANGED
        self.cancel_on_refusal = False
        self.to_market = False  # for a stop order that waits, a stop without a limit
        self.stop_price = UNCHANGED
        self.may_keep_id = False  # if it only cuts the size


@final
class CancelOrders(Command):
    """Cancels that no one request answers: a mass cancel, a disconnect, an operator."""

    def __init__(self, time: int, order_ids: list[int], why: Refusal) -> None:
        self.time = time
        self.order_ids = order_ids
        self.why = why
        self.is_summarised = False  # the owners hear of it in one summary, and not order by order


@final
class ForceFill(Command):
    """A quantity of zero is all that is left, and no price is the order's own."""

    def __init__(self, time: int, order_id: int, quantity: int, price: int) -> None:
        self.time = time
        self.order_id = order_id
        self.quantity = quantity
        self.price = price
        self.fee_code = ""  # in place of the one that it would earn


@final
class AmendTrade(Command):
    """Busts one order's side of a trade or, given a new quantity and price, corrects it."""

    def __init__(self, time: int, order_id: int, event_number: int, quantity: int, price: int) -> None:
        self.time = time
        self.order_id = order_id
        self.event_number = event_number
        self.quantity = quantity
        self.price = price
        self.new_quantity = 0
        self.new_price = 0
        # Of the trade as it was first reported.
        self.trade_number = 0
        self.traded_at = 0
        self.liquidity = ""


@final
class AwayQuote(Command):
    """A scripted quote is the user's own: it drops the away source's quotes in that symbol and shuts them out."""

    def __init__(self, time: int, symbol: str, quote: Quote, scripted: bool = False) -> None:
        self.time = time
        self.symbol = symbol
        self.quote = quote
        self.scripted = scripted
        self.others: list[Quote] | None = None  # if set, every other market's quote, changed at the same instant


@final
class AwayTrade(Command):
    """A trade on another market. A scripted one is the user's own, and arms the short-sale trigger in its symbol."""

    def __init__(self, time: int, symbol: str, price: int, size: int, scripted: bool = False) -> None:
        self.time = time
        self.symbol = symbol
        self.price = price
        self.size = size
        self.scripted = scripted


@final
class AmendInstrument(Command):
    def __init__(self, time: int, symbol: str) -> None:
        self.time = time
        self.symbol = symbol
        self.increments: Increments | None = None
        self.adjusted: bool | None = None
        self.previous_close = UNCHANGED
        self.halted: bool | None = None
        self.lower_band = UNCHANGED
        self.upper_band = UNCHANGED
        self.luld_tier = UNCHANGED
        self.short_sale_restricted: bool | None = None
        self.tape = ""


@final
class SetUnderlying(Command):
    """The state of the stock behind an option root."""

    def __init__(self, time: int, root: str, state: str) -> None:
        self.time = time
        self.root = root
        self.state = state


@final
class SetPhase(Command):
    def __init__(self, time: int, phase: str) -> None:
        self.time = time
        self.phase = phase
        # Only the venue's schedule knows these. Days are ordinals of trading dates.
        self.day = 0
        self.next_day = 0
        self.opens_at = 0  # of the regular session
        self.closes_at = 0


@final
class HaltMarket(Command):
    def __init__(self, time: int, level: int) -> None:
        self.time = time
        self.level = level


@final
class LockOut(Command):
    """Trips the Risk Monitor for a firm in one option root or, with no root, in all."""

    def __init__(self, time: int, firm: str, root: str) -> None:
        self.time = time
        self.firm = firm
        self.root = root


@final
class ResetRisk(Command):
    """`letters` are those of RiskReset: S for the root, F for the firm, G for its groups."""

    def __init__(self, time: int, firm: str, root: str, letters: str) -> None:
        self.time = time
        self.firm = firm
        self.root = root
        self.letters = letters


@final
class Tick(Command):
    """Only moves the clock."""


@final
class Reset(Command):
    """Empties every book, without events, and opens the market."""
