"""The matching engine: the same commands always give the same events."""

from __future__ import annotations

from typing import final

from matching import citations, events
from matching.arrival import arrive
from matching.book import Book
from matching.commands import (
    CLOSED,
    OPEN,
    PRE_OPEN,
    UNCHANGED,
    AmendInstrument,
    AmendTrade,
    AwayQuote,
    CancelOrders,
    Command,
    ForceFill,
    NewOrder,
    Replace,
    Request,
    Reset,
    SetPhase,
)
from matching.directory import Directory
from matching.eligibility import apply_defaults, check_order
from matching.events import Event, Refusal
from matching.instrument import is_stock_symbol, parse_series
from matching.interventions import amend_trade, force_fill
from matching.ledger import Ledger
from matching.order import BUY, FILLED, REJECTED, RESTING, Order
from matching.protections import check_limit_order, check_market_order, convert_no_bid_sell
from matching.replacing import carry_over, check_replace, keeps_priority, leaves_after, replace
from matching.rulebook import Rulebook
from matching.settling import settle
from matching.timers import Timers
from matching.trading_day import check_hours, close_book, expire, open_book


@final
class Engine:
    def __init__(self, rules: Rulebook) -> None:
        self.rules = rules
        self.ledger = Ledger()
        self.books: dict[str, Book] = {}
        self.phase = OPEN

    def apply(self, command: Command) -> list[Event]:
        ledger = self.ledger
        ledger.events = []
        if ledger.timers.next_due <= command.time:
            self._expire_until(command.time)
        ledger.now = max(ledger.now, command.time)
        if isinstance(command, NewOrder):
            self._enter(command.order, command.refusal)
        elif isinstance(command, Request):
            self._answer(command)
        elif isinstance(command, AwayQuote):
            self._quote(command)
        elif isinstance(command, CancelOrders):
            self._cancel_orders(command)
        elif isinstance(command, AmendInstrument):
            self._amend(command)
        elif isinstance(command, SetPhase):
            self._set_phase(command.phase)
        elif isinstance(command, ForceFill):
            self._force_fill(command)
        elif isinstance(command, AmendTrade):
            amend_trade(ledger, command)
        elif isinstance(command, Reset):
            self.reset()
        return ledger.events

    def check_symbol(self, symbol: str) -> Refusal | None:
        """Why the exchange cannot keep a book for this symbol."""
        rules = self.rules
        if symbol in self.books:
            return None
        if rules.trades_options and parse_series(symbol) is None:
            text = f"'{symbol}' is not an options series like XYZ270115P00050000"
        elif not rules.trades_options and parse_series(symbol) is not None:
            text = f"{symbol} is an options series, and this is an equities venue"
        elif not rules.trades_options and not is_stock_symbol(symbol):
            text = f"'{symbol}' is not a well-formed symbol"
        elif rules.listed and symbol not in rules.listed and rules.instrument(symbol).root not in rules.listed:
            text = f"{symbol} is not listed on this exchange"
        elif len(self.books) >= rules.most_symbols:
            text = f"the exchange has reached its limit of {rules.most_symbols} symbols (limits.symbols)"
        else:
            return None
        return Refusal(citations.ORDER_ENTRY, text, events.UNKNOWN_SYMBOL)

    def book(self, symbol: str) -> Book:
        book = self.books.get(symbol)
        if book is None:
            book = self.books[symbol] = Book(self.rules.instrument(symbol), self.rules, self.ledger)
        return book

    def find(self, owner: str, cl_ord_id: str, order_id: int) -> Order | None:
        """One of the owner's own orders, live or lately finished."""
        directory = self.ledger.directory
        order = directory.find(owner, cl_ord_id) if cl_ord_id else directory.by_id.get(order_id)
        return order if order is not None and order.owner == owner else None

    def _enter(self, order: Order, refusal: Refusal | None) -> None:
        ledger = self.ledger
        apply_defaults(order, self.rules)
        refusal = refusal or self._check_capacity(order) or self.check_symbol(order.symbol)
        if refusal is not None:
            ledger.rejected(order, refusal)
            return
        book = self.book(order.symbol)
        order.symbol = book.symbol  # one string for all its orders, which stays in the processor's cache
        refusal = check_hours(book, self.phase, order) or check_order(book, order)
        conversion = ""
        if refusal is None and self.rules.trades_options:
            if not order.is_market:
                refusal = check_limit_order(book, book.side_of(order), order.limit, self.phase == PRE_OPEN)
            else:
                conversion = convert_no_bid_sell(book, order)
                refusal = None if conversion else check_market_order(book, order)
        if refusal is not None:
            ledger.rejected(order, refusal)
            return
        ledger.enter(order)
        rule = citations.NO_BID if conversion else citations.ORDER_ENTRY
        self._arrive(book, order, ledger.record(events.ACCEPTED, order, rule, conversion))

    def _check_capacity(self, order: Order) -> Refusal | None:
        directory, most = self.ledger.directory, self.rules.most_open_orders
        if directory.is_live(order.owner, order.cl_ord_id):
            text = f"ClOrdID {order.cl_ord_id} belongs to a live order"
            return Refusal(citations.ORDER_ENTRY, text, events.DUPLICATE_ID)
        if directory.open_orders >= most:
            return Refusal(
                citations.SESSION, f"the exchange is at its limit of {most} open orders (limits.open_orders)"
            )
        return None

    def _arrive(self, book: Book, order: Order, acknowledgement: Event) -> None:
        ledger = self.ledger
        if self.phase == OPEN:
            arrive(book, order)
        else:
            ledger.give_new_time(order)
            book.hold(order)
            ledger.note(order, citations.TRADING_DAY, "held until the open")
        if order.state == RESTING:
            # The acknowledgement tells the client where the order came to rest.
            acknowledgement.ranked = order.ranked
            acknowledgement.display_price = order.display_price
        if order.leaves:
            ledger.timers.set(order, ledger.directory.by_id)
        self._settle(book)

    def _answer(self, request: Request) -> None:
        order = self.find(request.owner, request.orig_cl_ord_id, request.order_id)
        if order is None:
            name = request.orig_cl_ord_id
            text = f"this session has no order {name}; a replaced order goes by its latest ClOrdID"
            text = text if name else "this session has no order with that OrderID"
            unknown = Order(request.owner, request.orig_cl_ord_id, "", BUY, 0, 0)
            unknown.state = REJECTED
            why = Refusal(citations.REPLACE, text, events.UNKNOWN_ORDER)
            self._refuse(request, unknown, why)
            return
        if not order.is_open:
            end = "filled" if order.state == FILLED else "rejected" if order.state == REJECTED else "cancelled"
            self._refuse(request, order, Refusal(citations.REPLACE, f"the order is already {end}", events.TOO_LATE))
            return
        book = self.books[order.symbol]
        refusal = request.refusal or _check_identity(request, order)
        if isinstance(request, Replace):
            self._replace(book, request, order, refusal)
        elif refusal is not None:
            self._refuse(request, order, refusal)
        else:
            book.cancel(order, citations.REPLACE, events.USER_REQUEST, "").answers(request.cl_ord_id)
        self._settle(book)

    def _replace(self, book: Book, request: Replace, order: Order, refusal: Refusal | None) -> None:
        carry_over(request, order)
        if refusal is None and leaves_after(request, order) <= 0:
            text = f"the new quantity of {request.quantity} leaves nothing to trade"
            book.cancel(order, citations.REPLACE, events.USER_REQUEST, text).answers(request.cl_ord_id)
            return
        if refusal is not None and refusal.reason == events.RATE_LIMIT:
            book.cancel(order, refusal.rule, refusal.reason, refusal.text).answers(request.cl_ord_id)
            return
        refusal = refusal or check_hours(book, self.phase, order)
        refusal = refusal or check_replace(book, request, order, self.phase == PRE_OPEN)
        if refusal is not None:
            self._refuse(request, order, refusal)
            if request.cancel_on_refusal:
                book.cancel(order, citations.REPLACE, events.USER_REQUEST, "the replace failed, and it had 9619=Y")
        elif keeps_priority(request, order):
            replace(book, request, order, True)
        else:
            self._arrive(book, order, replace(book, request, order, False))

    def _refuse(self, request: Request, order: Order, refusal: Refusal) -> None:
        kind = events.REPLACE_REFUSED if isinstance(request, Replace) else events.CANCEL_REFUSED
        event = self.ledger.record(kind, order, refusal.rule, refusal.text)
        event.reason = refusal.reason
        event.answers(request.cl_ord_id)

    def _cancel_orders(self, command: CancelOrders) -> None:
        """All go before any book settles, so that none of them trades because another has gone."""
        books: dict[str, Book] = {}
        why = command.why
        for order_id in command.order_ids:
            order = self.ledger.directory.by_id.get(order_id)
            if order is not None and order.is_open:
                book = books[order.symbol] = self.books[order.symbol]
                book.cancel(order, why.rule, why.reason, why.text)
        for book in books.values():
            self._settle(book)

    def _force_fill(self, command: ForceFill) -> None:
        order = self.ledger.directory.by_id.get(command.order_id)
        if order is not None and order.is_open:
            book = self.books[order.symbol]
            force_fill(book, order, command.quantity, command.price)
            self._settle(book)

    def _quote(self, command: AwayQuote) -> None:
        book = self.book(command.symbol)
        if book.scripted and not command.scripted:
            return
        if command.scripted and not book.scripted:
            book.scripted = True
            book.away.quotes.clear()
        if command.others is not None:
            book.away.quotes = command.others.copy()
        book.away.update(command.quote)
        book.refresh_away()
        self._settle(book)

    def _amend(self, command: AmendInstrument) -> None:
        book = self.book(command.symbol)
        instrument = book.instrument
        if command.increments is not None:
            book.set_increments(command.increments)
        if command.adjusted is not None:
            instrument.adjusted = command.adjusted
        if command.previous_close != UNCHANGED:
            instrument.previous_close = command.previous_close
        if command.halted is not None:
            instrument.halted = command.halted
        book.mark_amended()
        if self._is_trading(book):
            open_book(book)

    def _set_phase(self, phase: str) -> None:
        if phase == self.phase:
            return
        self.phase = phase
        for symbol in sorted(self.books):
            book = self.books[symbol]
            if phase == CLOSED:
                close_book(book)
            elif self._is_trading(book):
                open_book(book)

    def reset(self) -> None:
        for book in self.books.values():
            for order in book.orders():
                book.withdraw(order)
        self.books = {}
        self.ledger.directory = Directory()
        self.ledger.timers = Timers()
        self.ledger.amended_symbols.clear()
        self.phase = OPEN

    def _expire_until(self, time: int) -> None:
        ledger = self.ledger
        while ledger.timers.next_due <= time:
            ledger.now = max(ledger.now, ledger.timers.next_due)
            # Orders that end together all go before any book settles.
            books: dict[str, Book] = {}
            while ledger.timers.next_due <= ledger.now:
                order = ledger.timers.pop(ledger.directory.by_id)
                if order is not None:
                    book = books[order.symbol] = self.books[order.symbol]
                    expire(book, order)
            for book in books.values():
                self._settle(book)

    def _is_trading(self, book: Book) -> bool:
        return self.phase == OPEN and not book.instrument.halted

    def _settle(self, book: Book) -> None:
        if self._is_trading(book):
            settle(book)


def _check_identity(request: Request, order: Order) -> Refusal | None:
    if request.symbol and request.symbol != order.symbol:
        return Refusal(citations.REPLACE, f"the order is in {order.symbol}, not {request.symbol}")
    if request.side != UNCHANGED and (request.side == BUY) != order.is_buy:
        return Refusal(citations.REPLACE, f"the order is a {'buy' if order.is_buy else 'sell'}, and that cannot change")
    return None
