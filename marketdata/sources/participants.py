"""Simulated traders, so that a lone client's passive orders fill. They send real orders, and the rules decide."""

from __future__ import annotations

import heapq
from collections import deque
from random import Random

from marketdata.settings import ParticipantSettings
from marketdata.sources.source import Source
from matching.book.book import Book
from matching.book.side import BookSide
from matching.book.timers import NEVER
from matching.commands import Cancel, Command, NewOrder
from matching.engine import Engine
from matching.orders.order import BUY, GTX, IOC, POST_ONLY, RESTING, SELL, Order
from matching.terms.prices import NO_PRICE

OWNER = "simulated participant"  # no CompID has a space, so no session can pose as one

# How far behind the away quote an order may be, as the greater of ticks and a fraction of its price.
_AT_THE_NBBO = (1, 0.0003)
_LEFT_BEHIND = (10, 0.01)

# Quotes may be minutes apart, so they also go round the traded symbols, looking for orders.
_ROUND_NS = 250_000_000
_LEAST_NS_A_SYMBOL = 200_000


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
        self._last_away: dict[tuple[str, int], int] = {}
        self._visits: list[tuple[int, str, int, bool]] = []  # when, symbol, side, and whether the market went through
        self._round = deque(symbol for symbol, book in self._engine.books.items() if book.orders())
        self._traded = set(self._round)
        self._next_look = self.next_due = now if self._round else NEVER

    def introduce(self, symbol: str, order: Order | None, now: int) -> list[Command]:
        if order is not None and symbol not in self._traded:
            self._traded.add(symbol)
            self._round.append(symbol)
            self._next_look = min(self._next_look, now + 1)
            self._set_next_due()
            self.after_quote(symbol, now)
        return []

    def after_quote(self, symbol: str, now: int) -> None:
        book = self._open_book(symbol) if symbol in self._traded else None
        if book is None:
            return
        for side in (book.bids, book.asks):
            # An order may have joined the quote that has just gone.
            key = symbol, side.sign
            quoted, self._last_away[key] = (side.away, self._last_away.get(key) or side.away), side.away
            for order in side.in_priority(1):
                noticed = self._noticed.get(key)
                if _is_overrun(side, order):
                    self._visit_at(now, symbol, side, True)
                if noticed is not None and noticed.state == RESTING:
                    continue
                if any(_is_within(book, order, away, _AT_THE_NBBO) for away in quoted):
                    self._noticed[key] = order
                    if noticed is None:
                        self._visit_later(now, symbol, side)

    def step(self) -> list[Command]:
        now, commands = self.next_due, []
        if self._next_look == now:
            self._next_look = now + self.stretched(now, max(_LEAST_NS_A_SYMBOL, _ROUND_NS // len(self._round)))
            self.after_quote(self._round[0], now)
            self._round.rotate(-1)
        else:
            commands = self._visit(*heapq.heappop(self._visits))
        self._set_next_due()
        return commands

    def _visit(self, now: int, symbol: str, sign: int, overrun: bool) -> list[Command]:
        noticed = None if overrun else self._noticed.pop((symbol, sign))
        book = self._open_book(symbol)
        if book is None:
            return []
        side = book.bids if sign > 0 else book.asks
        if noticed is None:
            targets = [order for order in side.in_priority(1) if _is_overrun(side, order)]
            return self._trade_with(book, side, targets[0], now) if targets else []
        if noticed.state != RESTING or not _is_within(book, noticed, side.away, _LEFT_BEHIND):
            return []
        self._noticed[symbol, sign] = noticed
        self._visit_later(now, symbol, side)
        return self._trade_with(book, side, noticed, now)

    def _open_book(self, symbol: str) -> Book | None:
        book = self._engine.books.get(symbol)
        if book is None or book.scripted or not book.is_trading:
            return None
        return book

    def _visit_later(self, now: int, symbol: str, side: BookSide) -> None:
        wait = int(self._random.uniform(0.5, 1.5) / self._settings.rate * 1e9)
        self._visit_at(now + self.stretched(now, wait), symbol, side, False)

    def _visit_at(self, time: int, symbol: str, side: BookSide, overrun: bool) -> None:
        heapq.heappush(self._visits, (time, symbol, side.sign, overrun))
        self._set_next_due()

    def _set_next_due(self) -> None:
        self.next_due = min(self._next_look, self._visits[0][0]) if self._visits else self._next_look

    def _trade_with(self, book: Book, side: BookSide, target: Order, now: int) -> list[Command]:
        """Sell to a resting bid. Better away bids are taken first, so as not to trade through them."""
        lot, sign, limit = book.rules.round_lot, side.sign, side.rounded_inward(target.ranked)
        # An order for each, since one order for all would be stopped by the options protections.
        better = [quote for quote in book.away.quotes if side.crosses(quote.price(sign), limit) and quote.size(sign)]
        better.sort(key=lambda quote: -sign * quote.price(sign))
        orders = [self._order(book, side, one.size(sign), side.rounded_inward(one.price(sign))) for one in better]
        size = max(target.minimum, lot * (int(target.quantity * self._random.uniform(0.3, 1)) // lot + 1))
        orders.append(order := self._order(book, side, size, limit))
        commands: list[Command] = [NewOrder(now, each) for each in orders]
        if self._random.random() < self._settings.post_only_chance and not better:
            order.time_in_force, order.routing = GTX, POST_ONLY  # good in every session
            commands.append(Cancel(now, OWNER, f"C{self._orders_sent}", order.cl_ord_id))
        return commands

    def _order(self, book: Book, against: BookSide, size: int, limit: int) -> Order:
        self._orders_sent += 1
        order = Order(OWNER, f"P{self._orders_sent}", book.symbol, SELL if against.sign > 0 else BUY, size, limit)
        order.time_in_force = IOC
        order.firm = order.member = "SIMU"
        order.capacity = "M" if book.rules.trades_options else "P"
        return order


def _is_overrun(side: BookSide, order: Order) -> bool:
    return side.locks(order.display_price or order.ranked, side.contra.away)


def _is_within(book: Book, order: Order, away: int, distance: tuple[int, float]) -> bool:
    side, (ticks, fraction) = book.side_of(order), distance
    slack = max(
        ticks * side.increments.tick(order.ranked), order.ranked * fraction * (10 if book.rules.trades_options else 1)
    )
    return away == NO_PRICE or int(side.sign * (away - order.ranked)) <= slack
