"""The open, the close, halts and expiry."""

from __future__ import annotations

from matching import citations
from matching.arrival import arrive
from matching.book import Book
from matching.commands import CLOSED, PRE_OPEN
from matching.events import ADMIN, EXPIRED, HALTED, Refusal
from matching.order import GTC, GTD, Order, time_priority
from matching.prices import NO_PRICE, dollars
from matching.settling import settle


def check_hours(book: Book, phase: str, order: Order) -> Refusal | None:
    if book.instrument.halted:
        return Refusal(citations.TRADING_DAY, f"{book.symbol} is halted", HALTED)
    if phase == CLOSED:
        return Refusal(citations.TRADING_DAY, "the market is closed", ADMIN)
    if phase == PRE_OPEN and (order.is_market or order.is_immediate):
        return Refusal(citations.TRADING_DAY, "market, IOC and FOK orders are not accepted before the open")
    return None


def open_book(book: Book) -> None:
    """Resting orders catch up with the quotes; then the held orders arrive, oldest first."""
    settle(book)
    for order in list(book.held.values()):
        book.withdraw(order)
        book.ledger.note(order, citations.TRADING_DAY, "the market opened")
        arrive(book, order)
        book.ledger.timers.set(order, book.ledger.directory.by_id)
        settle(book)


def close_book(book: Book) -> None:
    """Record the closing midpoint, and cancel all but the options orders that are good beyond the day."""
    bid, offer = book.national_best(book.bids), book.national_best(book.asks)
    if bid != NO_PRICE and offer != NO_PRICE:
        book.instrument.previous_close = (bid + offer) // 2
        book.mark_amended()
    for order in sorted(book.orders(), key=time_priority):
        if not (book.rules.trades_options and order.time_in_force in (GTC, GTD)):
            book.cancel(order, citations.TRADING_DAY, EXPIRED, "the market closed")


def expire(book: Book, order: Order) -> None:
    if order.deadline and order.deadline <= book.ledger.now:
        rest_ms = book.rules.class_of(book.instrument).drill_through_rest_ns // 1_000_000
        text = f"it rested for {rest_ms} ms at its drill-through price of {dollars(order.working_limit)}"
        book.cancel(order, citations.DRILL_THROUGH, EXPIRED, text)
    else:
        book.cancel(order, citations.TIME_IN_FORCE, EXPIRED, "its ExpireTime was reached")
