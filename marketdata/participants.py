"""Simulated traders, so that a lone client's passive orders fill. They send real orders, and the rules decide."""

from __future__ import annotations

import heapq
from random import Random

from marketdata.settings import ParticipantSettings
from marketdata.source import Source
from matching.book import Book
from matching.commands import OPEN, Cancel, Command, NewOrder
from matching.engine import Engine
from matching.order import BUY, IOC, POST_ONLY, RESTING, SELL, Order
from matching.prices import NO_PRICE
from matching.side import BookSide
from matching.timers import NEVER

OWNER = "simulated participant"  # no CompID has a space, so no session can pose as one

# How far behind the away quote an order may be, as the greater of ticks and a fraction of its price.
_AT_THE_NBBO = (1, 0.0003)
_LEFT_BEHIND = (10, 0.01)


class Participants(Source):
    def __init__(self, engine: Engine, settings: ParticipantSettings, seed: int) -> None:
        super().__init__()
        self._engine = engine
        self._settings = settings
        self._seed = seed
        self.start(0, 0)

    def start(self, now: int, elapsed: int) -> None:
        self._random = Random(f"{self._seed} participants {elapsed}")
        self._orders_sent = 0
        self._noticed: dict[tuple[str, int], Order] = {}  # by symbol and side: an order that has been at the NBBO
        self._visits: list[tuple[int, str, int, bool]] = []  # when, symbol, side, and whether the market went through
        self.next_due = NEVER

    def after_quote(self, symbol: str, now: int) -> None:
        book = self._open_book(symbol)
        if book is None:
            return
        for side in (book.bids, book.asks):
            for order in side.in_priority(1):
                if _is_overrun(side, order):
                    self._visit_at(now, symbol, side, True)
                elif (symbol, side.sign) not in self._noticed and _is_within(book, side, order, _AT_THE_NBBO):
                    self._noticed[symbol, side.sign] = order
                    self._visit_later(now, symbol, side)

    def step(self) -> list[Command]:
        now, symbol, sign, overrun = heapq.heappop(self._visits)
        self.next_due = self._visits[0][0] if self._visits else NEVER
        noticed = None if overrun else self._noticed.pop((symbol, sign))
        book = self._open_book(symbol)
        if book is None:
            return []
        side = book.bids if sign > 0 else book.asks
        if noticed is None:
            targets = [order for order in side.in_priority(1) if _is_overrun(side, order)]
            return self._trade_with(book, side, targets[0], now) if targets else []
        if noticed.state != RESTING or not _is_within(book, side, noticed, _LEFT_BEHIND):
            return []
        self._noticed[symbol, sign] = noticed
        self._visit_later(now, symbol, side)
        return self._trade_with(book, side, noticed, now)

    def _open_book(self, symbol: str) -> Book | None:
        book = self._engine.books.get(symbol)
        if book is None or book.scripted or book.instrument.halted or self._engine.phase != OPEN:
            return None
        return book

    def _visit_later(self, now: int, symbol: str, side: BookSide) -> None:
        self._visit_at(now + int(self._random.uniform(0.5, 1.5) / self._settings.rate * 1e9), symbol, side, False)

    def _visit_at(self, time: int, symbol: str, side: BookSide, overrun: bool) -> None:
        heapq.heappush(self._visits, (time, symbol, side.sign, overrun))
        self.next_due = self._visits[0][0]

    def _trade_with(self, book: Book, side: BookSide, target: Order, now: int) -> list[Command]:
        """Sell to a resting bid. Where away bids are better, take those on the way, so as not to trade through."""
        lot, sign = book.rules.round_lot, side.sign
        limit = side.rounded_inward(target.ranked)
        size = max(target.minimum, lot * (int(target.quantity * self._random.uniform(0.3, 1)) // lot + 1))
        better = sum(quote.size(sign) for quote in book.away.quotes if side.contra.crosses(limit, quote.price(sign)))
        self._orders_sent += 1
        order = Order(OWNER, f"P{self._orders_sent}", book.symbol, SELL if sign > 0 else BUY, size + better, limit)
        order.firm = order.member = "SIMU"
        order.capacity = "M" if book.rules.trades_options else "P"
        if better or self._random.random() >= self._settings.post_only_chance:
            order.time_in_force = IOC
            return [NewOrder(now, order)]
        order.routing = POST_ONLY
        return [NewOrder(now, order), Cancel(now, OWNER, f"C{self._orders_sent}", order.cl_ord_id)]


def _is_overrun(side: BookSide, order: Order) -> bool:
    return side.locks(order.display_price or order.ranked, side.contra.away)


def _is_within(book: Book, side: BookSide, order: Order, distance: tuple[int, float]) -> bool:
    ticks, fraction = distance
    slack = max(
        ticks * side.increments.tick(order.ranked), order.ranked * fraction * (10 if book.rules.trades_options else 1)
    )
    return side.away == NO_PRICE or side.sign * (side.away - order.ranked) <= slack
