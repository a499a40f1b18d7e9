"""How a resting order's price follows the quotes."""

from __future__ import annotations

from matching import citations
from matching.book import Book
from matching.citations import Rule
from matching.events import REPRICED, WOULD_LOCK
from matching.order import HIDDEN_CANCEL_BACK, MULTIPLE_PRICE_ADJUST, MULTIPLE_SLIDE, NO_PEG, PRICE_ADJUST, Order
from matching.pegs import nbbo_in_words, peg_rule, pegged_price
from matching.prices import NO_PRICE, dollars
from matching.side import BookSide


def first_obstacle(side: BookSide) -> int:
    """The lowest offer that a bid may not be displayed at: the away offer, or one displayed on this book."""
    away = side.contra.away
    return side.contra.displayed_within(away) or away


def reprice(book: Book, order: Order) -> None:
    if order.peg != NO_PEG:
        _reprice_hidden(book, order, pegged_price(book, order))
    elif order.is_hidden:
        _reprice_hidden(book, order, order.ranked)  # it never moves back up
    elif order.is_price_adjusted:
        _readjust(book, order)
    else:
        _reslide(book, order)


def _reprice_hidden(book: Book, order: Order, price: int) -> None:
    side = book.side_of(order)
    away = side.contra.away
    if price == NO_PRICE or not side.crosses(price, away):
        if price != order.ranked:
            _move(book, order, price, NO_PRICE, False, peg_rule(order), nbbo_in_words(book))
        return
    text = f"the away {side.contra.name} of {dollars(away)} crossed its price of {dollars(price)}"
    if order.display == HIDDEN_CANCEL_BACK:
        book.cancel(order, citations.CANCEL_BACK, WOULD_LOCK, text)
    else:
        _move(book, order, away, NO_PRICE, False, citations.HIDDEN_REPRICING, text)


def _readjust(book: Book, order: Order) -> None:
    """Once, to the price that it would have locked; or in the multiple form, again and again toward its limit."""
    side = book.side_of(order)
    price = _displayable(side, order.locking_price if order.display == PRICE_ADJUST else order.working_limit)
    if order.display == PRICE_ADJUST and price != order.locking_price:
        return
    price = side.higher(order.ranked, price)
    following = order.display == MULTIPLE_PRICE_ADJUST and price != order.working_limit
    _move(book, order, price, price, following, citations.PRICE_ADJUST, _quotes_in_words(side))


def _reslide(book: Book, order: Order) -> None:
    side = book.side_of(order)
    multiple = order.display == MULTIPLE_SLIDE
    # Never ranked through the away offer, unless it is displayed there.
    ranked = side.rounded_inward(side.capped(order.working_limit if multiple else order.ranked, side.contra.away))
    ranked = side.higher(order.display_price, ranked)
    display_price = side.higher(order.display_price, _displayable(side, ranked))
    following = display_price != (order.working_limit if multiple else ranked)
    _move(book, order, ranked, display_price, following, citations.SLIDING, _quotes_in_words(side))


def _displayable(side: BookSide, price: int) -> int:
    obstacle = first_obstacle(side)
    return side.tick_short_of(obstacle) if side.locks(price, obstacle) else price


def _quotes_in_words(side: BookSide) -> str:
    away = side.contra.away
    return f"the away {side.contra.name} is {dollars(away) if away else 'gone'}"


def _move(book: Book, order: Order, ranked: int, display_price: int, following: bool, rule: Rule, text: str) -> None:
    """A new ranked price goes to the back of its queue. A new display price alone keeps its place."""
    if ranked == order.ranked and display_price == order.display_price:
        return
    side, ahead, keeps_place = book.side_of(order), order.ahead, ranked == order.ranked
    side.remove(order)
    order.ranked, order.display_price, order.following = ranked, display_price, following
    if keeps_place:
        side.put_back(order, ahead)
    else:
        side.add(order)
    book.ledger.record(REPRICED, order, rule, text)
