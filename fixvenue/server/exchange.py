"""The one way through: a command goes to the engine, and its events to the journal, the front ends and the feed."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from fixvenue.journal.journal import Journal
from gateway.ports import order_faults
from gateway.ports.connection import PortConnection
from gateway.ports.front_end import Venue
from gateway.ports.ports import Ports
from marketdata.feed import Feed
from marketdata.sources.source import Source
from matching.commands import AwayQuote, AwayTrade, Command, HaltMarket, NewOrder, Reset, SetPhase, SetUnderlying, Tick
from matching.orders.order import Order

_MOST_STEPS: Final = 2000  # of the sources in one batch, so that a fast one cannot starve the sessions
_LONG_JUMP: Final = 3600 * 10**9


class EngineError(Exception):
    """A command failed part way. The books can no longer be trusted, so the exchange must stop."""


@final
class Exchange(Venue):
    def __init__(self, journal: Journal, ports: Ports, sources: list[Source], manual_clock: bool) -> None:
        feed = Feed(journal.engine, ports.comp_id.decode())
        super().__init__(journal.engine, feed)
        ports.venue = self
        self.ports: Final = ports
        self.journal: Final = journal
        self.sources = sources
        self.manual_clock = manual_clock
        self.skips_through_days = False  # on a long jump of the clock, the simulated market takes long steps
        self.after_commit: list[Callable[[], None]] = []  # each is called once, when this batch is in the journal
        self._traded_symbols: set[str] = set()
        self._simulated: Command | None = None  # the away source's latest quote or trade
        feed.on_watch = lambda symbol: self._introduce(symbol, None)

    @property
    def next_due(self) -> int:
        """When, on the exchange's clock, something next happens by itself."""
        due = self.engine.ledger.timers.next_due
        for source in self.sources:
            due = min(due, source.next_due)
        return due

    def start(self, now: int, resumed: bool) -> None:
        ledger = self.engine.ledger
        elapsed = ledger.now - self.journal.started_at if resumed else 0
        self.now = ledger.now if resumed and self.manual_clock else max(now, ledger.now)
        self.ports.resume()
        self._start_sources(elapsed)
        for port in self.ports.by_name.values():
            self.ports.on_disconnect(port)  # every connection ended with the last process
        self.advance(self.now)

    def execute(self, command: Command) -> None:
        if isinstance(command, NewOrder) and command.order.symbol not in self._traded_symbols and not command.refusal:
            self._introduce(command.order.symbol, command.order)
        self.command = command
        halted: list[Order] | None = None
        try:
            events = self.engine.apply(command)
            amended = self.engine.ledger.amended_symbols
            self.journal.outcomes(events, amended, command is self._simulated)
            for front_end in self.ports.front_ends:
                front_end.on_events(events)
            self.feed.observe(events, amended)
            if not isinstance(command, NewOrder):
                self._observe_market(command)
            if self.ports.has_controls:
                self.ports.inform_controls(events)
            if amended:
                for symbol in amended:
                    self.engine.books[symbol].amended = False
                halted = self.ports.note_halts(amended)
                amended.clear()
        except Exception as error:
            raise EngineError from error
        if halted:
            self.ports.cancel_on_halt(halted)
        if self.ports.has_faults:
            for injected in order_faults.after(events, self.ports, self.now):
                self.execute(injected)

    def reset(self) -> None:
        self.journal.before_reset()
        self.execute(Reset(self.now))
        self._traded_symbols.clear()
        self.ports.on_reset()
        self._start_sources(0)
        self.advance(self.now)  # the schedule sets the phase again
        self.feed.observe_reset()

    def advance(self, time: int) -> bool:
        """Move the clock toward `time`, doing what falls due on the way. False means that more is left to do."""
        if self.skips_through_days and time - self.now > _LONG_JUMP:
            for source in self.sources:
                source.jump_ends = time
        for _ in range(_MOST_STEPS):
            earliest: Source | None = None
            for source in self.sources:
                if source.next_due <= time and (earliest is None or source.next_due < earliest.next_due):
                    earliest = source
            due = self.engine.ledger.timers.next_due
            if due <= (max(self.now, time) if earliest is None else earliest.next_due):
                # One moment at a time, so that the feeds see a pause that is over by the end of a long step.
                self.now = max(self.now, due)
                self.execute(Tick(due))
                continue
            if earliest is None:
                self.now = max(self.now, time)
                self.engine.ledger.now = self.now
                return True
            self.now = max(self.now, earliest.next_due)
            self._run(earliest.step())
        return False

    def begin_batch(self, real_time: int) -> None:
        self.ports.now = real_time
        if not self.advance(self.now if self.manual_clock else real_time) and not self.manual_clock:
            self.now = max(self.now, real_time)

    def end_batch(self) -> list[PortConnection]:
        """Write the journal. Only then may the connections returned be written to."""
        self.feed.publish()
        connections = self.ports.end_batch()
        self.journal.commit(self.ports.now)
        while self.after_commit:
            self.after_commit.pop()()
        return connections

    def _observe_market(self, command: Command) -> None:
        if isinstance(command, (SetPhase, HaltMarket, SetUnderlying, Tick)):
            self.feed.observe_market()

    def _start_sources(self, elapsed: int) -> None:
        self.journal.started_at = self.now - elapsed
        for source in self.sources:
            source.start(self.now, elapsed)

    def _introduce(self, symbol: str, order: Order | None) -> None:
        if self.engine.check_symbol(symbol) is not None:
            return
        if order is not None:
            self._traded_symbols.add(symbol)
        for source in self.sources:
            self._run(source.introduce(symbol, order, self.now))

    def _run(self, commands: list[Command]) -> None:
        for command in commands:
            if isinstance(command, (AwayQuote, AwayTrade)):
                self._simulated = command
            self.execute(command)
            if isinstance(command, AwayQuote):
                for source in self.sources:
                    source.after_quote(command.symbol, self.now)
