"""Where an order posts when it would lock or cross a quote (Rule 11.6(l))."""

from __future__ import annotations

from matching import citations
from matching.book import Book
from matching.citations import Rule
from matching.events import POSTED, WOULD_LOCK, WOULD_REMOVE
from matching.minimum_quantity import may_post
from matching.order import CANCEL_BACK, HIDDEN_CANCEL_BACK, POST_ONLY, PRICE_ADJUST, SLIDE_ON_LOCK, Order
from matching.prices import NO_PRICE, dollars


def post(book: Book, order: Order, price: int) -> None:
    """Rest what is left of an order at `price`, or as near to it as its instructions allow, or cancel it."""
    side = book.side_of(order)
    away = NO_PRICE if order.is_iso else side.contra.away
    order.following = False
    order.ranked = order.display_price = NO_PRICE
    if order.is_hidden:
        _post_hidden(book, order, price, away)
        return

    if order.routing == POST_ONLY:
        displayed = side.contra.displayed_within(side.capped(price, away))
        if displayed != NO_PRICE:
            quote = f"this book's displayed {side.contra.name} of {dollars(displayed)}"
            if order.is_price_adjusted:
                _step_back(book, order, price, displayed, quote)
            else:
                text = f"Post Only at {dollars(price)} would remove liquidity from {quote}"
                book.cancel(order, citations.POST_ONLY, WOULD_REMOVE, text)
            return

    if side.locks(price, away):
        _step_back(book, order, price, away, f"the away {side.contra.name} of {dollars(away)}")
    else:
        order.ranked = order.display_price = price
        _rest(book, order, citations.ORDER_ENTRY, "")


def _post_hidden(book: Book, order: Order, price: int, away: int) -> None:
    """A hidden order may lock the away offer, but not cross it."""
    side = book.side_of(order)
    rule, text = citations.ORDER_ENTRY, ""
    if side.crosses(price, away):
        rule, text = (
            citations.HIDDEN_REPRICING,
            f"{dollars(price)} would cross the away {side.contra.name} of {dollars(away)}",
        )
        if order.display == HIDDEN_CANCEL_BACK:
            book.cancel(order, citations.CANCEL_BACK, WOULD_LOCK, text)
            return
    order.ranked = side.capped(price, away)
    if not order.min_qty or may_post(book, order):
        _rest(book, order, rule, text)


def _step_back(book: Book, order: Order, price: int, locking_price: int, quote: str) -> None:
    """Display a tick short of the price that it would lock: ranked there too (Price Adjust), or not (sliding)."""
    side = book.side_of(order)
    crosses = side.crosses(price, locking_price)
    text = f"{dollars(price)} would {'cross' if crosses else 'lock'} {quote}"
    short = side.tick_short_of(locking_price)
    if order.display == CANCEL_BACK or (order.display == SLIDE_ON_LOCK and crosses) or short == NO_PRICE:
        book.cancel(order, citations.CANCEL_BACK, WOULD_LOCK, text)
        return
    order.locking_price = side.rounded_inward(locking_price)
    order.ranked = short if order.is_price_adjusted else order.locking_price
    order.display_price = short
    order.following = order.display != PRICE_ADJUST or order.locking_price != short
    _rest(book, order, citations.PRICE_ADJUST if order.is_price_adjusted else citations.SLIDING, text)


def _rest(book: Book, order: Order, rule: Rule, text: str) -> None:
    order.shown = order.full_display
    book.ledger.give_new_time(order)
    book.side_of(order).add(order)
    book.ledger.record(POSTED, order, rule, text)
