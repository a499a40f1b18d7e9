"""Re-pricing: where an order rests when it would lock or cross a quote, and how it follows the quotes afterwards.

Rule 11.6(l): display-price sliding, Price Adjust, cancel back and hidden orders. The details are from Cboe's order
entry specifications, and ours where those are silent.
"""

from __future__ import annotations

from matching.book.book import Book
from matching.book.side import BookSide
from matching.book.triggers import is_watched_alike_at_any_price
from matching.events import REPRICED, WOULD_LOCK
from matching.orders.order import (
    CANCEL_BACK,
    HIDDEN_CANCEL_BACK,
    MULTIPLE_PRICE_ADJUST,
    MULTIPLE_SLIDE,
    NO_PEG,
    POST_ONLY,
    PRICE_ADJUST,
    SLIDE_ON_LOCK,
    VISIBLE_PEG,
    Order,
    time_priority,
)
from matching.rules.pegs import peg_rule, pegged_price
from matching.rules.price_bands import bounded
from matching.rules.price_protections import start_drill_through_rest
from matching.rules.reserve import size_to_show
from matching.terms import citations
from matching.terms.citations import Rule
from matching.terms.prices import CENT, NO_PRICE
from matching.wording import posting as words


def step_back(side: BookSide, order: Order, price: int, locking_price: int) -> bool:
    """Display a tick short of the price that it would lock: ranked there too (Price Adjust), or not (sliding).

    False means that it is to be cancelled instead.
    """
    short = side.tick_short_of(locking_price)
    if order.display == CANCEL_BACK or short == NO_PRICE:
        return False
    if order.display == SLIDE_ON_LOCK and side.crosses(price, locking_price):
        return False
    order.locking_price = side.rounded_inward(locking_price)
    order.ranked = short if order.is_price_adjusted else order.locking_price
    order.display_price = short
    order.following = order.display != PRICE_ADJUST or order.locking_price != short
    return True


def cancels_when_crossing(hidden: Order) -> bool:
    """Any other hidden order is ranked at the away offer that it would cross."""
    return hidden.display == HIDDEN_CANCEL_BACK


def first_obstacle(side: BookSide) -> int:
    """The lowest offer that a bid may not be displayed at: the away offer, or one displayed on this book."""
    away = side.contra.away
    return side.contra.displayed_within(away) or away


def displayed_peg_price(book: Book, order: Order) -> int:
    """It stays a tick short of an offer that it would lock, here or away."""
    price = pegged_price(book, order)
    return NO_PRICE if price == NO_PRICE else _displayable(book.side_of(order), price)


def reprice(book: Book, order: Order) -> None:
    if order.display == VISIBLE_PEG:
        price = displayed_peg_price(book, order)
        move(book, order, price, price, False, peg_rule(order), words.nbbo(book))
    elif order.peg != NO_PEG:
        _reprice_hidden(book, order, pegged_price(book, order))
    elif order.is_hidden:
        _reprice_hidden(book, order, order.ranked)  # it never moves back up
    elif order.display == MULTIPLE_PRICE_ADJUST or (order.display == PRICE_ADJUST and order.following):
        _readjust(book, order)
    else:
        _reslide(book, order)


def _reprice_hidden(book: Book, order: Order, price: int) -> None:
    side = book.side_of(order)
    away = side.contra.away
    if price == NO_PRICE or not side.crosses(price, away):
        if price != order.ranked:
            move(book, order, price, NO_PRICE, False, peg_rule(order), words.nbbo(book))
        return
    text = words.crossed_by_away(side, price)
    if cancels_when_crossing(order):
        book.cancel(order, citations.CANCEL_BACK, WOULD_LOCK, text)
    else:
        move(book, order, away, NO_PRICE, False, citations.HIDDEN_REPRICING, text)


def _readjust(book: Book, order: Order) -> None:
    """Once, to the price that it would have locked; or in the multiple form, again and again toward its limit."""
    side = book.side_of(order)
    goal = order.locking_price if order.display == PRICE_ADJUST else order.working_limit
    price = _displayable(side, bounded(book, order, goal))
    if order.display == PRICE_ADJUST and price != order.locking_price:
        return
    ranked = side.higher(_rankable(side, order, order.ranked), price)
    display_price = side.higher(order.display_price, side.rounded_inward(price))
    following = order.display == MULTIPLE_PRICE_ADJUST and ranked != order.working_limit
    move(book, order, ranked, display_price, following, citations.PRICE_ADJUST, words.away_moved(side))


def _reslide(book: Book, order: Order) -> None:
    side = book.side_of(order)
    multiple = order.display == MULTIPLE_SLIDE
    furthest = bounded(book, order, order.working_limit) if multiple else order.ranked
    ranked = _rankable(side, order, side.higher(order.ranked, furthest))
    if book.rules.ranks_in_cents and order.ranked == ranked - side.sign * CENT and _post_only_at(side.contra, ranked):
        ranked = order.ranked
    display_price = side.higher(order.display_price, side.rounded_inward(_displayable(side, ranked)))
    goal = order.working_limit if multiple else ranked
    following = ranked != goal or display_price != side.rounded_inward(goal)
    move(book, order, ranked, display_price, following, citations.SLIDING, words.away_moved(side))


def make_way(book: Book, post_only: Order) -> None:
    """On BZX Options a slid bid is ranked one cent lower when a Post Only offer posts at its ranked price."""
    side, price = book.side_of(post_only).contra, post_only.display_price
    locked: list[Order] = []
    side.triggers.retreating.collect_above(side.sign * price - 1, locked)
    for bid in sorted(locked, key=time_priority):
        following = bid.display == MULTIPLE_SLIDE or bid.display_price != side.tick_short_of(price)
        text = words.locked_here(side, price)
        move(book, bid, price - side.sign * CENT, bid.display_price, following, citations.SLIDING, text)
        book.ledger.give_new_time(bid)


def _post_only_at(side: BookSide, price: int) -> bool:
    level = side.best
    while level is not None and side.locks(level.price, price):
        order = level.first
        while order is not None:
            if order.routing == POST_ONLY and order.display_price == price:
                return True
            order = order.behind
        level = level.worse
    return False


def _rankable(side: BookSide, order: Order, price: int) -> int:
    """Never through the away offer, unless it is displayed there."""
    away = side.contra.away
    return side.higher(order.display_price, side.rounded_inward(away) if side.crosses(price, away) else price)


def _displayable(side: BookSide, price: int) -> int:
    obstacle = first_obstacle(side)
    return side.tick_short_of(obstacle) if side.locks(price, obstacle) else price


def move(book: Book, order: Order, ranked: int, display_price: int, following: bool, rule: Rule, text: str) -> None:
    """A new ranked price goes to the back of its queue. A new display price alone keeps its place."""
    if ranked == order.ranked and display_price == order.display_price:
        return
    side, ahead, keeps_place = book.side_of(order), order.ahead, ranked == order.ranked
    if is_watched_alike_at_any_price(order) and not following:
        side.move_peg(order, ranked)
    else:
        side.remove(order)
        if order.ranked == NO_PRICE:  # an idle peg wakes
            order.shown = size_to_show(book, order)
        order.ranked, order.display_price, order.following = ranked, display_price, following
        if keeps_place:
            side.put_back(order, ahead)
        else:
            side.add(order)
    book.ledger.record(REPRICED, order, rule, text)
    start_drill_through_rest(book, order)
