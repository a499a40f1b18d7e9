"""Takes the away markets' quotes."""

from __future__ import annotations

from matching.book import Book
from matching.citations import Rule
from matching.events import ROUTED
from matching.order import Order


def take_away_quote(book: Book, order: Order, rule: Rule) -> bool:
    """Trade with the best away offer if it is within the limit. That market's size goes down by the fill."""
    side = book.side_of(order)
    if order.leaves == 0 or not side.locks(order.working_limit, side.contra.away):
        return False
    sign = side.contra.sign
    quote = book.away.best(sign)
    assert quote is not None
    quantity = min(order.leaves, quote.size(sign))
    book.away.take(quote, sign, quantity)
    book.refresh_away()
    book.ledger.traded(order, quantity, quote.price(sign), ROUTED, rule).market = quote.market
    return True
