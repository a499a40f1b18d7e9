"""Brings a book to rest after its quotes have changed."""

from __future__ import annotations

from matching.book.book import Book
from matching.book.side import BookSide
from matching.orders.order import ARRIVING, RESTING, Order, time_priority
from matching.orders.watchlist import LOWEST_KEY
from matching.rules.pegs import displayed_reference, reference_price
from matching.rules.repricing import first_obstacle, reprice
from matching.rules.routing import reroute_rule, take_away_quote
from matching.steps.execute import trade_after_repricing, trade_and_route
from matching.steps.post import post
from matching.steps.retreat import retreat_short_sales, retreat_to_band
from matching.terms.prices import NO_PRICE
from matching.wording import posting as words


def settle(book: Book) -> None:
    """Limits re-price, then pegs; then those that moved trade; then orders re-route. Repeat until nothing moves."""
    bids, asks, ledger = book.bids, book.asks, book.ledger
    if bids.band_moved:
        retreat_to_band(book, bids)
    if asks.band_moved:
        retreat_to_band(book, asks)
    while bids.triggers.in_use or asks.triggers.in_use or book.newly_restricted:
        last_event = ledger.last_event
        moved: list[Order] = []
        affected: list[Order] = []

        _collect_limits(bids, affected)
        _collect_limits(asks, affected)
        _reprice_all(book, affected, moved)
        limits_moved = len(moved)
        if not (bids.triggers.displayed_pegs.is_empty and asks.triggers.displayed_pegs.is_empty):
            _reprice_displayed_pegs(book, moved)
        if book.is_short_restricted:
            retreat_short_sales(book, moved)
            asks.triggers.note_restricted_nbbo(book.national_best(bids), book.national_best(asks))
        queues_are_mixed = len(moved) > limits_moved
        _collect_pegs(book, bids, affected)
        _collect_pegs(book, asks, affected)
        _reprice_all(book, affected, moved)

        if moved:
            moved = _oldest_first(moved)
            for order in moved:
                ledger.give_new_time(order)
                if queues_are_mixed and order.state == RESTING:
                    book.side_of(order).remove(order)
                    book.side_of(order).add(order)
            for order in moved:
                trade_after_repricing(book, order)

        _collect_rerouting(bids, affected)
        _collect_rerouting(asks, affected)
        bids.away_moved = asks.away_moved = False
        for order in _oldest_first(affected):
            _reroute(book, order)

        if ledger.last_event == last_event:
            return
    bids.away_moved = asks.away_moved = False


def _collect_limits(side: BookSide, found: list[Order]) -> None:
    triggers, away = side.triggers, side.contra.away
    # Only a move of the away offer pushes an order back, so a sweep order that posted through it may stay.
    if side.contra.away_moved and away != NO_PRICE:
        triggers.retreating.collect_above(side.sign * away, found)
    triggers.awaiting_away.collect_above(_rising_threshold(side, away), found)
    if not triggers.awaiting_clear.is_empty:
        triggers.awaiting_clear.collect_above(_rising_threshold(side, first_obstacle(side)), found)


def _rising_threshold(side: BookSide, offer: int) -> int:
    return LOWEST_KEY if offer == NO_PRICE else -side.sign * offer


def _collect_pegs(book: Book, side: BookSide, found: list[Order]) -> None:
    for group in side.triggers.pegs:
        if group.orders.is_empty:
            group.forget()
        else:
            group.collect_moved(reference_price(book, side, group.peg), side.contra.away, side.sign, found)


def _reprice_displayed_pegs(book: Book, moved: list[Order]) -> None:
    """Both sides together, since a displayed peg is in the way of those on the other side."""
    sides, found, last_event = [book.bids, book.asks], list[Order](), book.ledger.last_event
    disturbed = [
        one.triggers.disturbs_displayed_pegs(displayed_reference(book, one), first_obstacle(one)) for one in sides
    ]
    for side in sides if any(disturbed) else []:
        side.triggers.displayed_pegs.collect_above(LOWEST_KEY, found)
    _reprice_all(book, found, moved)
    if book.ledger.last_event != last_event:
        book.bids.triggers.forget_displayed_pegs()


def _collect_rerouting(side: BookSide, found: list[Order]) -> None:
    if side.triggers.freed_to_route:
        found += side.triggers.freed_to_route
        side.triggers.freed_to_route.clear()
    if side.contra.away_moved and side.contra.away != NO_PRICE:
        side.triggers.rerouting.collect_above(side.sign * side.contra.away, found)


def _oldest_first(orders: list[Order]) -> list[Order]:
    """Each order once, though it may be on several lists."""
    for at in range(1, len(orders)):
        if orders[at - 1].priority >= orders[at].priority:
            return _without_repeats(sorted(orders, key=time_priority))
    return orders


def _without_repeats(by_age: list[Order]) -> list[Order]:
    return [order for at, order in enumerate(by_age) if at == 0 or order is not by_age[at - 1]]


def _reprice_all(book: Book, affected: list[Order], moved: list[Order]) -> None:
    if not affected:
        return
    for order in _oldest_first(affected):
        ranked = order.ranked
        reprice(book, order)
        if order.state == RESTING and order.ranked != ranked:
            moved.append(order)
    affected.clear()


def _reroute(book: Book, order: Order) -> None:
    side, ranked = book.side_of(order), order.ranked
    rule = reroute_rule(book, order) if order.state == RESTING else None
    if rule is None:
        return
    book.ledger.note(order, rule, words.reroutes(side, order))
    side.remove(order)
    order.state = ARRIVING
    is_iso, order.is_iso = order.is_iso, False  # its sender swept the away quotes of its arrival, not these
    if not order.is_hidden and side.contra.displayed_within(order.working_limit) != NO_PRICE:
        # A band had kept it short of an offer displayed here, which it must not trade through.
        trade_and_route(book, order, order.working_limit, rule)
    while take_away_quote(book, order, rule):
        pass
    if order.leaves:
        post(book, order, order.working_limit)
        if order.ranked != ranked:
            trade_after_repricing(book, order)
    order.is_iso = is_iso
