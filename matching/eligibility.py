"""Which instructions go together. An order that fails here is rejected as sent."""

from __future__ import annotations

from matching import citations
from matching.book import Book
from matching.events import Refusal
from matching.match_prevention import is_valid_instruction
from matching.order import (
    BOOK_ONLY,
    DEFAULT_DISPLAY,
    DEFAULT_ROUTING,
    GTD,
    HIDDEN,
    IOC,
    NO_PEG,
    NON_DISPLAYED_SWAP,
    POST_ONLY,
    ROUTABLE,
    SELL,
    Order,
)
from matching.prices import MAX_PRICE, NO_PRICE, dollars
from matching.rulebook import Rulebook


def apply_defaults(order: Order, rules: Rulebook) -> None:
    if order.peg != NO_PEG and not order.is_hidden:
        order.display = HIDDEN
    elif order.display == DEFAULT_DISPLAY:
        order.display = rules.default_display
    if order.routing == DEFAULT_ROUTING:
        order.routing = BOOK_ONLY if order.peg != NO_PEG or order.min_qty else ROUTABLE


def may_have_minimum(order: Order) -> bool:
    """Rule 11.6(h): only a hidden or IOC order, and one that does not route."""
    return (order.is_hidden or order.peg != NO_PEG or order.time_in_force == IOC) and not order.is_routable


def check_order(book: Book, order: Order) -> Refusal | None:
    if order.quantity <= 0:
        return _refuse("the quantity must be at least 1")
    if order.is_market and order.limit != NO_PRICE:
        return _refuse("a market order cannot have a price")
    if order.limit == NO_PRICE and not order.is_market and order.peg == NO_PEG:
        return _refuse("a limit order needs a price above zero")
    if order.time_in_force == GTD and order.expire_time <= book.ledger.now:
        return Refusal(citations.TIME_IN_FORCE, "a GTD order needs an ExpireTime (126) that has not passed")
    if order.is_iso and (order.is_market or order.peg != NO_PEG):
        return _refuse("an intermarket sweep order must be a limit order")
    if order.prevent_match and not is_valid_instruction(order.prevent_match):
        text = f"PreventMatch '{order.prevent_match}' must be N, O, B, S, D or d, then F or M, then an optional group"
        return Refusal(citations.MATCH_PREVENTION, text)
    return (
        check_price(book, order.limit)
        or (_check_options_order(order) if book.rules.trades_options else None)
        or _check_routing(book.rules, order)
        or _check_peg(order)
        or _check_minimum(book.rules, order)
        or check_reserve(book, order, order.max_floor)
        or _check_discretion(order)
    )


def check_price(book: Book, limit: int) -> Refusal | None:
    increments = book.instrument.increments
    if limit < 0:
        return _refuse("the price must be above zero")
    if limit >= MAX_PRICE:
        return _refuse(f"the price must be below {dollars(MAX_PRICE)}")
    if not increments.allows(limit):
        return _refuse(
            f"the price {dollars(limit)} is not a multiple of the {dollars(increments.tick(limit))} increment"
        )
    return None


def check_reserve(book: Book, order: Order, max_floor: int) -> Refusal | None:
    if max_floor and book.rules.trades_options:
        return _refuse("reserve orders (MaxFloor) are not simulated for options")
    if max_floor and order.is_hidden:
        return Refusal(citations.RESERVE, "a hidden or pegged order shows nothing, so it cannot have a MaxFloor")
    return None


def _check_options_order(order: Order) -> Refusal | None:
    if order.is_hidden or order.routing == NON_DISPLAYED_SWAP:
        return _refuse("options orders are displayed: they cannot be hidden, pegged or Non-Displayed Swap")
    if order.discretion:
        return _refuse("discretion is not simulated for options")
    if order.min_qty and order.single_order_minimum:
        return _refuse("the single-order minimum quantity is for equities only")
    if order.side > SELL:
        return _refuse("options are bought or sold (54=1 or 2), not sold short")
    return None


def _check_routing(rules: Rulebook, order: Order) -> Refusal | None:
    if order.routing == POST_ONLY and (order.is_market or order.is_immediate):
        return Refusal(citations.POST_ONLY, "Post Only cannot be a market, IOC or FOK order")
    if order.routing == NON_DISPLAYED_SWAP:
        if not rules.non_displayed_swap:
            return Refusal(citations.NON_DISPLAYED_SWAP, "Non-Displayed Swap did not exist on this venue on this date")
        if order.is_market or order.max_floor or not order.is_hidden:
            text = "Non-Displayed Swap needs a hidden limit order or a peg, not a displayed, market or reserve order"
            return Refusal(citations.NON_DISPLAYED_SWAP, text)
    return None


def _check_peg(order: Order) -> Refusal | None:
    if order.peg != NO_PEG and order.is_routable:
        return Refusal(citations.PEG, "a pegged order cannot be routable")
    if order.peg_difference and (order.peg == NO_PEG or order.is_midpoint):
        return Refusal(citations.PEG, "PegDifference is only for primary and market pegs")
    return None


def _check_minimum(rules: Rulebook, order: Order) -> Refusal | None:
    if not order.min_qty:
        return None
    if not may_have_minimum(order):
        text = "a minimum quantity needs a hidden or IOC order that does not route"
    elif order.min_qty > order.quantity:
        text = f"the minimum quantity of {order.min_qty} is above the order's size of {order.quantity}"
    elif order.single_order_minimum and not rules.single_order_minimum:
        text = "the single-order minimum quantity did not exist on this date"
    else:
        return None
    return Refusal(citations.MINIMUM_QUANTITY, text)


def _check_discretion(order: Order) -> Refusal | None:
    if order.discretion and (order.is_market or order.time_in_force == IOC or order.routing == POST_ONLY):
        return Refusal(citations.DISCRETION, "discretion cannot go with a market, IOC or Post Only order")
    return None


def _refuse(text: str) -> Refusal:
    return Refusal(citations.ORDER_ENTRY, text)
