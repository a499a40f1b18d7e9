"""Why an order rests where it does, moves, routes, or may not rest at all."""

from __future__ import annotations

from matching.book.book import Book
from matching.book.side import BookSide
from matching.orders.order import Order
from matching.terms.prices import dollars


def nbbo(book: Book) -> str:
    """Every peg that one quote moves is told the same."""
    bid, offer = book.national_best(book.bids), book.national_best(book.asks)
    if book.worded_nbbo[0] != bid or book.worded_nbbo[1] != offer:
        text = f"the NBBO is {dollars(bid) if bid else 'no bid'} by {dollars(offer) if offer else 'no offer'}"
        book.worded_nbbo = bid, offer, text
    return book.worded_nbbo[2]


def away_quote(side: BookSide) -> str:
    return f"the away {side.contra.name} of {dollars(side.contra.away)}"


def displayed_quote(side: BookSide, price: int) -> str:
    return f"this book's displayed {side.contra.name} of {dollars(price)}"


def would_lock(side: BookSide, price: int, locking_price: int, quote: str) -> str:
    return f"{dollars(price)} would {'cross' if side.crosses(price, locking_price) else 'lock'} {quote}"


def would_remove(side: BookSide, price: int, displayed: int) -> str:
    return f"Post Only at {dollars(price)} would remove liquidity from {displayed_quote(side, displayed)}"


def minimum_would_cross(side: BookSide, order: Order, displayed: int) -> str:
    return (
        f"its minimum of {order.minimum} is not met, and at {dollars(order.ranked)} "
        f"it would cross the displayed {side.contra.name} of {dollars(displayed)}"
    )


def ranked_at_locking_price(price: int) -> str:
    return f"ranked at {dollars(price)}, so as not to cross this book"


def crossed_by_away(side: BookSide, price: int) -> str:
    return f"{away_quote(side)} crossed its price of {dollars(price)}"


def locked_here(side: BookSide, price: int) -> str:
    return f"it is ranked one cent short of {displayed_quote(side, price)}"


def away_moved(side: BookSide) -> str:
    away = side.contra.away
    return f"the away {side.contra.name} is {dollars(away) if away else 'gone'}"


def reroutes(side: BookSide, order: Order) -> str:
    crossed = side.crosses(order.working_limit, side.contra.away)
    return f"{away_quote(side)} {'crossed' if crossed else 'locked'} its limit, so it routes"
