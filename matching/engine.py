"""The matching engine: the same commands always give the same events."""

from __future__ import annotations

from typing import Final, final

from matching import events
from matching.book.book import Book
from matching.book.directory import Directory
from matching.book.ledger import Ledger
from matching.book.market import Market
from matching.book.timers import EVERY_BOOK, Timers
from matching.commands import (
    AmendInstrument,
    AmendTrade,
    AwayQuote,
    AwayTrade,
    CancelOrders,
    Command,
    ForceFill,
    NewOrder,
    Replace,
    Request,
    Reset,
    ResetRisk,
)
from matching.events import Event, Refusal
from matching.orders.order import BUY, REJECTED, RESTING, Order
from matching.rulebook import Rulebook
from matching.rules import risk_monitor
from matching.rules.eligibility import apply_defaults, check_capacity, check_new_symbol, check_order
from matching.rules.interventions import amend_trade, force_fill
from matching.rules.limit_up_limit_down import compute_bands, set_alarm
from matching.rules.price_protections import check_protections
from matching.rules.replacing import carry_over, check_identity, check_replace, keeps_priority, leaves_after, replace
from matching.rules.risk_monitor import check_lockout
from matching.rules.trading_day import check_hours, must_wait, why_it_waits
from matching.steps import all_books
from matching.steps.arrive import arrive
from matching.steps.catch_up import catch_up
from matching.steps.status import amend
from matching.terms import citations
from matching.wording import entry


@final
class Engine:
    def __init__(self, rules: Rulebook) -> None:
        self.rules: Final = rules
        self.ledger: Final = Ledger()
        self.books: dict[str, Book] = {}

    @property
    def phase(self) -> str:
        return self.ledger.market.phase

    def apply(self, command: Command) -> list[Event]:
        ledger = self.ledger
        ledger.events = []
        if ledger.timers.next_due <= command.time:
            all_books.pass_time(ledger, self.books, command.time)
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
            amend(self.book(command.symbol), command)
        elif isinstance(command, ForceFill):
            self._force_fill(command)
        elif isinstance(command, AmendTrade):
            amend_trade(ledger, command)
        elif isinstance(command, AwayTrade):
            self._trade_away(command)
        elif isinstance(command, ResetRisk):
            risk_monitor.reset(ledger, self.rules, command)
        elif isinstance(command, Reset):
            self.reset()
        else:
            all_books.change_market(ledger, self.books, command)
        if ledger.market.has_tripped:
            all_books.enforce_lockouts(ledger, self.books)
        return ledger.events

    def check_symbol(self, symbol: str) -> Refusal | None:
        """Why the exchange cannot keep a book for this symbol."""
        return None if symbol in self.books else check_new_symbol(self.rules, symbol, len(self.books))

    def book(self, symbol: str) -> Book:
        book = self.books.get(symbol)
        if book is None:
            book = self.books[symbol] = Book(self.rules.instrument(symbol), self.rules, self.ledger)
            compute_bands(book)
        return book

    def book_to_show(self, symbol: str) -> Book:
        """Looking at a symbol must not give the engine a book for it."""
        book = self.books.get(symbol)
        if book is None:
            ledger = Ledger()  # its own, so that it leaves no alarm behind
            ledger.now, ledger.market = self.ledger.now, self.ledger.market
            book = Book(self.rules.instrument(symbol), self.rules, ledger)
            compute_bands(book)
        return book

    def find(self, owner: str, cl_ord_id: str, order_id: int) -> Order | None:
        """One of the owner's own orders, live or lately finished."""
        directory = self.ledger.directory
        order = directory.find(owner, cl_ord_id) if cl_ord_id else directory.by_id.get(order_id)
        return order if order is not None and order.owner == owner else None

    def _enter(self, order: Order, refusal: Refusal | None) -> None:
        ledger = self.ledger
        apply_defaults(order, self.rules)
        refusal = refusal or check_capacity(self.rules, ledger.directory, order) or self.check_symbol(order.symbol)
        if refusal is not None:
            ledger.rejected(order, refusal)
            return
        book = self.book(order.symbol)
        order.symbol = book.symbol  # one string for all its orders, which stays in the processor's cache
        refusal = check_hours(book, order) or check_order(book, order)
        conversion = ""
        if refusal is None and self.rules.trades_options:
            refusal = check_lockout(book, order) if ledger.market.lockouts else None
            if refusal is None:
                refusal, conversion = check_protections(book, order)
        if refusal is not None:
            ledger.rejected(order, refusal)
            return
        ledger.enter(order)
        rule = citations.NO_BID if conversion else citations.ORDER_ENTRY
        self._arrive(book, order, ledger.record(events.ACCEPTED, order, rule, conversion))

    def _arrive(self, book: Book, order: Order, acknowledgement: Event) -> None:
        ledger = self.ledger
        if must_wait(book, order):
            ledger.give_new_time(order)
            book.hold(order)
            rule = citations.STOP if order.awaits_election else citations.TRADING_DAY
            ledger.note(order, rule, why_it_waits(book, order))
        else:
            arrive(book, order)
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
            unknown = Order(request.owner, request.orig_cl_ord_id, "", BUY, 0, 0)
            unknown.state = REJECTED
            why = Refusal(citations.REPLACE, entry.unknown_order(request.orig_cl_ord_id), events.UNKNOWN_ORDER)
            self._refuse(request, unknown, why)
            return
        if not order.is_open:
            self._refuse(request, order, Refusal(citations.REPLACE, entry.already_ended(order), events.TOO_LATE))
            return
        book = self.books[order.symbol]
        refusal = request.refusal or check_identity(request, order)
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
            text = entry.nothing_left(request.quantity)
            book.cancel(order, citations.REPLACE, events.USER_REQUEST, text).answers(request.cl_ord_id)
            return
        if refusal is not None and refusal.reason == events.RATE_LIMIT:
            book.cancel(order, refusal.rule, refusal.reason, refusal.text).answers(request.cl_ord_id)
            return
        refusal = refusal or check_hours(book, order) or check_replace(book, request, order)
        if refusal is not None:
            self._refuse(request, order, refusal)
            if request.cancel_on_refusal:
                book.cancel(order, citations.REPLACE, events.USER_REQUEST, entry.CANCELLED_WITH_REPLACE)
        elif keeps_priority(book, request, order):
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

    def _trade_away(self, command: AwayTrade) -> None:
        book = self.book(command.symbol)
        if book.scripted and not command.scripted:
            return
        if command.scripted and not book.has_posted_trade:
            book.has_posted_trade = book.is_watched = True
            book.mark_amended()
        book.note_trade(command.price, command.size)
        self._settle(book)

    def take_up_stored_state(self) -> None:
        """Work out what follows from books that have been restored. No order is matched again."""
        self.ledger.timers.set_alarm(self.ledger.market.halted_until, EVERY_BOOK)
        for book in self.books.values():
            book.refresh_status()
            set_alarm(book)
            for side in [book.bids, book.asks]:
                # A book that is not trading has yet to catch up with its quotes and bands.
                side.away_moved = side.band_moved = not book.is_trading
                book.is_watched = book.is_watched or not side.triggers.market_orders.is_empty

    def reset(self) -> None:
        for book in self.books.values():
            for order in book.orders():
                book.withdraw(order)
        self.books = {}
        self.ledger.directory = Directory()
        self.ledger.timers = Timers()
        self.ledger.market = Market()
        self.ledger.amended_symbols.clear()

    def _settle(self, book: Book) -> None:
        if book.is_trading:
            catch_up(book)
        if self.ledger.market.has_tripped:
            all_books.enforce_lockouts(self.ledger, self.books)
