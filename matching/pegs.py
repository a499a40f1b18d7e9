"""Midpoint, primary and market pegs: hidden orders that follow the NBBO."""

from __future__ import annotations

from matching import citations
from matching.book import Book
from matching.citations import Rule
from matching.order import MARKET_PEG, MIDPOINT_UNLESS_LOCKED, PRIMARY_PEG, Order
from matching.prices import NO_PRICE, dollars
from matching.side import BookSide


def reference_price(book: Book, side: BookSide, peg: int) -> int:
    """What a peg follows. With nothing to follow it is idle."""
    if peg == PRIMARY_PEG:
        return book.national_best(side)
    if peg == MARKET_PEG:
        return book.national_best(side.contra)
    bid, offer = book.national_best(book.bids), book.national_best(book.asks)
    if bid == NO_PRICE or offer == NO_PRICE or bid > offer or (bid == offer and peg == MIDPOINT_UNLESS_LOCKED):
        return NO_PRICE
    # Half a cent is a price. Half of $0.0001 is not, and rounds away from the other side.
    return (bid + offer) // 2 if side.sign > 0 else (bid + offer + 1) // 2


def pegged_price(book: Book, order: Order) -> int:
    side = book.side_of(order)
    price = reference_price(book, side, order.peg)
    if price != NO_PRICE and order.peg_difference:
        price += order.peg_difference
        if price <= 0:
            return NO_PRICE if order.is_buy else order.working_limit
        price = side.rounded_inward(price)
    return NO_PRICE if price == NO_PRICE else side.capped(price, order.working_limit)


def peg_rule(order: Order) -> Rule:
    return citations.MIDPOINT_PEG if order.is_midpoint else citations.PEG


def nbbo_in_words(book: Book) -> str:
    bid, offer = book.national_best(book.bids), book.national_best(book.asks)
    return f"the NBBO is {dollars(bid) if bid else 'no bid'} by {dollars(offer) if offer else 'no offer'}"
