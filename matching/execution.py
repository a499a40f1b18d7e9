"""Trades an order with this book."""

from __future__ import annotations

from matching.book import Book
from matching.citations import RESERVE, TIME_IN_FORCE
from matching.events import ADDED, REMOVED
from matching.match_prevention import apply_prevention
from matching.minimum_quantity import aggregate_falls_short
from matching.order import FOK, RESTING, Order
from matching.prices import NO_PRICE
from matching.priority import plan
from matching.sweep import Match, Sweep
from matching.trade_price import trade_price


def might_trade(book: Book, order: Order, limit: int) -> bool:
    """A quick look that spares most orders the whole walk."""
    side = book.side_of(order)
    best = side.contra.best
    if best is None:
        return False
    reach = limit + side.sign * order.discretion
    return side.locks(reach, best.price) or side.contra.triggers.discretionary.highest >= -side.sign * limit


def trade_on_arrival(book: Book, order: Order, limit: int) -> None:
    if not might_trade(book, order, limit):
        return
    sweep = Sweep(book, order, limit, False)
    plan(sweep)
    if order.time_in_force == FOK and sweep.filled < order.leaves:
        book.ledger.note(order, TIME_IN_FORCE, f"it could reach only {book.size_in_words(sweep.filled)} on this book")
    elif not aggregate_falls_short(sweep):
        _carry_out(sweep)


def trade_after_repricing(book: Book, order: Order) -> None:
    """As if arriving with its new price as the limit. What is left keeps its place."""
    if order.state != RESTING or not might_trade(book, order, order.ranked):
        return
    side, ahead = book.side_of(order), order.ahead
    side.remove(order)  # or it would hold back the very orders that it is about to meet
    while order.leaves:
        sweep = Sweep(book, order, order.ranked, True)
        if order.min_qty:
            # It stays bound by the rules for a resting order, and each fill may free it to pay more.
            sweep.reach = trade_price(book, order, sweep.reach)
        plan(sweep)
        _carry_out(sweep)
        if not (order.min_qty and sweep.matches):
            break
    if order.leaves:
        order.shown = min(order.shown, order.leaves)
        side.put_back(order, ahead)


def _carry_out(sweep: Sweep) -> None:
    book, contra = sweep.book, sweep.side.contra
    for match in sweep.matches:
        if match.price == NO_PRICE:
            apply_prevention(book, sweep.order, match)
        else:
            _fill(book, sweep.order, match)
    # Reserve orders reload only now, with a new time.
    for match in sweep.matches:
        resting = match.resting
        if resting.max_floor and resting.leaves and resting.shown == 0:
            contra.remove(resting)
            resting.shown = resting.full_display
            book.ledger.give_new_time(resting)
            contra.add(resting)
            book.ledger.note(resting, RESERVE, f"reloaded {book.size_in_words(resting.shown)}, with a new time")


def _fill(book: Book, order: Order, match: Match) -> None:
    resting, quantity, ledger = match.resting, match.quantity, book.ledger
    contra = book.side_of(resting)
    if quantity == resting.leaves:
        contra.remove(resting)
    else:
        contra.show(resting, max(0, resting.shown - quantity))
    swapped = match.resting_removes
    ledger.traded(order, quantity, match.price, ADDED if swapped else REMOVED, match.rule).contra = resting
    ledger.traded(resting, quantity, match.price, REMOVED if swapped else ADDED, match.rule).contra = order
