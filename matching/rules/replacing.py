"""Cancel and replace: what a request may change, and when the order keeps its priority.

Source: Cboe's order entry specifications, under Modify Order.
"""

from __future__ import annotations

from matching.book.book import Book
from matching.commands import UNCHANGED, Replace, Request
from matching.events import DUPLICATE_ID, REPLACED, Event, Refusal
from matching.orders.order import BUY, NO_PEG, POST_ONLY, RESTING, SELL, SELL_SHORT, Order
from matching.rules.eligibility import check_price, check_stop_price
from matching.rules.price_protections import check_limit_order, check_market_order
from matching.rules.reserve import check_reserve
from matching.rules.short_sales import is_restricted
from matching.terms import citations
from matching.terms.phases import OPEN, PRE_OPEN
from matching.terms.prices import NO_PRICE
from matching.wording import entry as words
from matching.wording.stops import NOT_A_STOP
from matching.wording.trading_day import NOT_BEFORE_THE_OPEN, ONLY_IN_REGULAR_SESSION


def check_identity(request: Request, order: Order) -> Refusal | None:
    if request.symbol and request.symbol != order.symbol:
        return Refusal(citations.REPLACE, words.other_symbol(order, request.symbol))
    if request.side != UNCHANGED and (request.side == BUY) != order.is_buy:
        return Refusal(citations.REPLACE, words.other_side(order))
    return None


def carry_over(request: Replace, order: Order) -> None:
    """Fill in what the request leaves out."""
    if request.quantity == UNCHANGED:
        request.quantity = order.quantity
    if request.limit == UNCHANGED:
        request.limit = order.limit
    if request.max_floor == UNCHANGED or request.max_floor == 0:  # the venue ignores a MaxFloor of 0
        request.max_floor = order.max_floor
    if request.side == UNCHANGED:
        request.side = order.side
    if request.stop_price == UNCHANGED or order.is_elected:
        request.stop_price = order.stop_price
    if order.awaits_election and order.is_market and request.limit == NO_PRICE:
        request.to_market = True


def leaves_after(request: Replace, order: Order) -> int:
    """The change in OrderQty applies to the leaves."""
    return order.leaves + request.quantity - order.quantity


def keeps_priority(book: Book, request: Replace, order: Order) -> bool:
    """Only for a size cut, a new MaxFloor or stop price, or a switch among the sell sides that passes Rule 201."""
    if request.limit != order.limit or request.quantity > order.quantity:
        return False
    becomes_restricted = request.side == SELL_SHORT and order.side != SELL_SHORT and book.is_short_restricted
    if becomes_restricted and order.state == RESTING and order.ranked <= book.national_best(book.bids):
        return False
    if request.stop_price != order.stop_price:
        return True
    return request.quantity < order.quantity or request.max_floor != order.max_floor or request.side != order.side


def check_replace(book: Book, request: Replace, order: Order) -> Refusal | None:
    if book.ledger.directory.is_live(request.owner, request.cl_ord_id) and not _may_keep_id(request, order):
        return Refusal(citations.REPLACE, words.duplicate_id(request.cl_ord_id), DUPLICATE_ID)
    if book.rules.trades_options and request.side > SELL:
        return Refusal(citations.REPLACE, words.OPTIONS_SHORT_SALE)
    if request.stop_price and not order.stop_price:
        return Refusal(citations.STOP, NOT_A_STOP)
    refusal = check_reserve(book, order, request.max_floor)
    if refusal is None and request.stop_price != order.stop_price:
        refusal = check_stop_price(book, request.stop_price)
    if refusal is not None or keeps_priority(book, request, order):
        return refusal
    if request.to_market:
        return _check_as_market_order(book, order)
    if request.limit == NO_PRICE and order.peg == NO_PEG:
        return Refusal(citations.REPLACE, words.UNPRICED_REPLACEMENT)
    refusal = check_price(book, order, request.limit)
    if refusal is None and book.rules.trades_options:
        return check_limit_order(book, order, request.limit)
    return refusal


def _may_keep_id(request: Replace, order: Order) -> bool:
    is_cut = request.quantity < order.quantity and request.limit == order.limit and request.side == order.side
    is_pure = is_cut and request.max_floor == order.max_floor
    return request.may_keep_id and is_pure and request.cl_ord_id == order.cl_ord_id


def _check_as_market_order(book: Book, order: Order) -> Refusal | None:
    """The order must be one that could have been sent as a market order."""
    if not order.awaits_election and not (book.is_trading and book.phase == OPEN):
        return Refusal(
            citations.TRADING_DAY, NOT_BEFORE_THE_OPEN if book.phase == PRE_OPEN else ONLY_IN_REGULAR_SESSION
        )
    if order.is_iso or order.peg != NO_PEG or order.routing == POST_ONLY or order.discretion:
        return Refusal(citations.REPLACE, words.NOT_AS_MARKET_ORDER)
    return check_market_order(book, order) if book.rules.trades_options and not order.awaits_election else None


def replace(book: Book, request: Replace, order: Order, in_place: bool) -> Event:
    """Give the order its new terms. Unless it stays in place, it leaves the book and must arrive again."""
    old_id = order.cl_ord_id
    if not in_place:
        book.withdraw(order)
        order.ranked = order.display_price = NO_PRICE
        order.is_market = request.to_market
        order.deadline = 0  # the drill-through rest was the old order's
    elif request.stop_price != order.stop_price:
        book.withdraw(order)
        order.stop_price = request.stop_price
        book.hold(order)
    elif order.peg != NO_PEG and request.side != order.side:
        book.side_of(order).triggers.forget()  # the short-sale test may now give it another price
    elif order.reroutes and order.state == RESTING and is_restricted(book, order) and request.side != SELL_SHORT:
        book.asks.triggers.freed_to_route.append(order)
    order.stop_price = request.stop_price
    order.leaves = leaves_after(request, order)
    order.quantity, order.limit, order.side = request.quantity, request.limit, request.side
    order.max_floor = request.max_floor
    order.replaces += 1
    book.ledger.directory.rename(order, request.cl_ord_id)
    if in_place:
        # A new MaxFloor applies from the next reload.
        book.side_of(order).show(order, min(order.shown, order.leaves))
    text = words.KEEPS_PRIORITY if in_place else words.LOSES_PRIORITY
    event = book.ledger.record(REPLACED, order, citations.REPLACE, text)
    event.orig_cl_ord_id = old_id
    return event
