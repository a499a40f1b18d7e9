"""Minimum quantity: Rule 11.6(h), as amended by SR-CboeEDGA-2018-005.

The prices at which a resting minimum may trade are in `trade_price`.
"""

from __future__ import annotations

from matching.book import Book
from matching.citations import MINIMUM_QUANTITY
from matching.events import WOULD_LOCK
from matching.order import NO_PEG, Order
from matching.prices import NO_PRICE, dollars
from matching.sweep import Sweep


def minimums_allow(sweep: Sweep, resting: Order, size: int) -> bool:
    """May the sweep trade with `size` of this resting order?"""
    order, book = sweep.order, sweep.book

    # A resting minimum trades only with one order that meets it alone. Otherwise it cedes priority.
    if sweep.remaining < resting.minimum:
        offered = book.size_in_words(sweep.remaining)
        sweep.explain(
            resting,
            MINIMUM_QUANTITY,
            f"passed over an order with a minimum of {resting.minimum}: it had only {offered} left",
            f"passed over: {offered} is below its minimum of {resting.minimum}",
        )
        return False

    minimum = min(order.min_qty, sweep.remaining)
    if size < minimum and (order.single_order_minimum or sweep.was_resting):
        # An arriving order never trades past one that is too small. One that was resting cedes, as it would at rest.
        sweep.stopped = not sweep.was_resting
        sweep.explain(
            resting,
            MINIMUM_QUANTITY,
            f"did not trade: the next order's {book.size_in_words(size)} is below its minimum of {minimum}",
            f"did not trade: its {book.size_in_words(size)} is below the other order's minimum of {minimum}",
        )
        return False
    return True


def aggregate_falls_short(sweep: Sweep) -> bool:
    """By default an arriving order trades only if all that it can reach adds up to its minimum."""
    order = sweep.order
    if order.single_order_minimum or sweep.was_resting or sweep.filled >= order.minimum:
        return False
    reachable = sweep.book.size_in_words(sweep.filled)
    for match in sweep.matches:
        sweep.explain(
            match.resting,
            MINIMUM_QUANTITY,
            f"did not trade: all that it could reach, {reachable}, is below its minimum of {order.minimum}",
            f"did not trade: the arriving order could reach only {reachable} of its minimum of {order.minimum}",
        )
    return True


def may_post(book: Book, order: Order) -> bool:
    """It may lock a displayed sell and cross a hidden one, but is cancelled if it would cross a displayed price."""
    side = book.side_of(order)
    if book.rules.minimum_reprices_to_lock:
        _rank_at_locking_price(book, order)
        return True
    displayed = side.contra.displayed_within(order.ranked)
    if not side.crosses(order.ranked, displayed):
        return True
    text = (
        f"its minimum of {order.minimum} is not met, and at {dollars(order.ranked)} "
        f"it would cross the displayed {side.contra.name} of {dollars(displayed)}"
    )
    order.ranked = NO_PRICE
    book.cancel(order, MINIMUM_QUANTITY, WOULD_LOCK, text)
    return False


def _rank_at_locking_price(book: Book, order: Order) -> None:
    """The rule from 2017-10-12 to 2018-03-16: it crosses no order at all."""
    side = book.side_of(order)
    locking_price = side.contra.best_ranked()
    if side.crosses(order.ranked, locking_price):
        order.ranked = locking_price
        if order.peg != NO_PEG:
            order.working_limit = locking_price
        book.ledger.note(order, MINIMUM_QUANTITY, f"ranked at {dollars(locking_price)}, so as not to cross this book")
