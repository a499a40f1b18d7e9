"""One instrument's book, with the away quotes beside it."""

from __future__ import annotations

from typing import Final, final

from matching.book.away import AwayMarkets
from matching.book.bands import Bands
from matching.book.ledger import Ledger
from matching.book.side import BookSide
from matching.book.statistics import Statistics
from matching.events import Event
from matching.orders.order import HELD, Order
from matching.orders.watchlist import unwatch
from matching.rulebook import Rulebook
from matching.terms.citations import Rule
from matching.terms.instrument import Instrument
from matching.terms.phases import CLOSED, EARLY, HALTED, NORMAL, OPEN, POST_MARKET, PRE_MARKET, PRE_OPEN
from matching.terms.prices import NO_PRICE, Increments


@final
class Book:
    def __init__(self, instrument: Instrument, rules: Rulebook, ledger: Ledger) -> None:
        self.instrument: Final = instrument
        self.symbol = instrument.symbol
        self.rules: Final = rules
        self.ledger: Final = ledger
        self.bids: Final = BookSide(1, instrument.increments, rules.pro_rata)
        self.asks: Final = BookSide(-1, instrument.increments, rules.pro_rata)
        self.bids.contra = self.asks
        self.asks.contra = self.bids
        self.away = AwayMarkets()
        self.scripted = False  # a user has set its quotes, so the away source leaves it alone
        self.held: dict[int, Order] = {}  # waiting for their session, or for the end of a halt
        self.stops: dict[int, Order] = {}  # unelected, oldest first
        self.amended = False  # its quotes or instrument changed since the engine last said so
        self.worded_nbbo = (-1, -1, "")  # the last that was put into words

        self.day = Statistics()
        self.bands = Bands()
        self.prints: list[int] = []  # the prices of round-lot trades, on any market, that the rules have yet to read
        self.last_sale = NO_PRICE
        self.has_posted_trade = False  # a user has reported a trade in it
        self.newly_restricted = False  # its short sales have yet to be tested
        self.awaits_underlying = False  # a series that could not open

        # These follow from the rest, in `refresh_status`.
        self.phase = OPEN
        self.is_halted = False
        self.is_trading = True
        self.is_watched = False  # it has had bands, stops or the short-sale test, so its trades must be read
        self.refresh_status()

    @property
    def is_short_restricted(self) -> bool:
        return self.instrument.restricted_closes > 0

    @property
    def underlying(self) -> str:
        return self.ledger.market.underlyings.get(self.instrument.root, NORMAL)

    def side_of(self, order: Order) -> BookSide:
        return self.bids if order.is_buy else self.asks

    def national_best(self, side: BookSide) -> int:
        """The better of the away quote and this book's best displayed round lot."""
        displayed = side.displayed_within(side.away, self.rules.round_lot)
        return side.away if displayed == NO_PRICE else displayed

    def orders(self) -> list[Order]:
        resting = self.bids.in_priority() + self.asks.in_priority()
        return [*resting, *self.bids.idle.values(), *self.asks.idle.values(), *self.held.values(), *self.stops.values()]

    def set_increments(self, increments: Increments) -> None:
        self.instrument.increments = self.bids.increments = self.asks.increments = increments

    def refresh_away(self) -> None:
        """Take up a change to `away`."""
        _set_away(self.bids, self.away.best_price(1))
        _set_away(self.asks, self.away.best_price(-1))
        self.mark_amended()

    def refresh_status(self) -> None:
        """Take up a change to the market, the instrument or the bands."""
        instrument, bands = self.instrument, self.bands
        self.phase = self._own_phase()
        is_stopped = bands.paused_until != 0 or self.ledger.market.halted_until != 0 or self.underlying == HALTED
        self.is_halted = instrument.halted or is_stopped
        self.is_trading = not self.is_halted and self.phase != PRE_OPEN and self.phase != CLOSED
        is_regular = self.phase == OPEN
        _set_band(self.bids, (instrument.upper_band or bands.upper) if is_regular else NO_PRICE)
        _set_band(self.asks, (instrument.lower_band or bands.lower) if is_regular else NO_PRICE)
        if self.rules.has_schedule or self.has_posted_trade or self.is_short_restricted or instrument.luld_tier:
            self.is_watched = True
        if instrument.upper_band or instrument.lower_band:
            self.is_watched = True

    def note_trade(self, price: int, size: int) -> None:
        """Only a round lot in the regular session counts as a last sale."""
        if self.is_watched and size >= self.rules.round_lot and self.is_trading and self.phase == OPEN:
            self.prints.append(price)

    def _own_phase(self) -> str:
        """Options have no extended sessions, though a class may close late."""
        phase = self.ledger.market.phase
        if not self.rules.trades_options:
            return phase
        if phase == POST_MARKET:
            phase = OPEN if self.instrument.closes_late else CLOSED
        return PRE_OPEN if phase in (EARLY, PRE_MARKET) or (phase == OPEN and self.awaits_underlying) else phase

    def mark_amended(self) -> None:
        if not self.amended:
            self.amended = True
            self.ledger.amended_symbols.append(self.symbol)

    def hold(self, order: Order) -> None:
        order.state = HELD
        if order.awaits_election:
            side = self.side_of(order)
            self.stops[order.order_id] = order
            side.stops.add(order, -side.sign * order.stop_price)
            self.is_watched = True
        else:
            self.held[order.order_id] = order

    def withdraw(self, order: Order) -> None:
        """Take an order out of wherever it waits."""
        if order.state == HELD:
            unwatch(order)
            del (self.stops if order.awaits_election else self.held)[order.order_id]
        else:
            self.side_of(order).remove(order)

    def cancel(self, order: Order, rule: Rule, reason: str, text: str) -> Event:
        self.withdraw(order)
        return self.ledger.cancelled(order, rule, reason, text)


def _set_away(side: BookSide, price: int) -> None:
    if price != side.away:
        side.away = price
        side.away_moved = True


def _set_band(side: BookSide, price: int) -> None:
    if price != side.band:
        side.band = price
        # Either band also decides which away quotes may be taken.
        side.band_moved = side.away_moved = side.contra.away_moved = True
