"""Gathers a batch's entries, and writes them as one record before anything is sent."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterator
from typing import Final, final

from fixvenue.journal import entries, requests
from fixvenue.journal.entries import EntryWriter
from fixvenue.journal.histories import write_event
from fixvenue.journal.images import write_book, write_counters, write_exchange, write_session, write_statistics
from fixvenue.journal.orders import may_change_terms, write_order
from fixvenue.journal.records import HEADER_SIZE, write_record
from fixvenue.journal.segments import Segment, Segments
from fixvenue.journal.sent import Runs, SentIndex, write_run
from gateway.ports.port import Port
from gateway.ports.store import Store
from gateway.transport.outbox import StoreDamagedError
from matching.engine import Engine
from matching.events import REMOVED, TRADED, Event
from matching.orders.order import Order

_NS_A_QUOTE_BYTE: Final = 2_500_000  # simulated quotes that change no order get 400 bytes a second
_RECORD_OVERHEAD: Final = 60
_MARK_SPACING: Final = 1 << 20
_MOST_MARKS: Final = 16


class JournalWriteError(Exception):
    pass


@final
class Journal(Store):
    def __init__(self, file: Segments, engine: Engine, fsync: bool) -> None:
        self.file = file
        self.size = file.all[-1].end  # the position after all that has been written
        self.engine = engine
        self.started_at = 0
        self.marks = [file.all[-1].start]  # of recent records, a megabyte or so apart, for reading back a little
        self.sent_indexes: dict[str, SentIndex] = {}
        self._fsync = fsync
        self._out: Final = EntryWriter()
        self._scratch = EntryWriter()
        self._stored_exchange = b""
        self._changed_orders: Final[list[Order]] = []  # one that is here twice counts only at its `batch_place`
        self._changed_books: dict[str, None] = {}
        self._traded_books: dict[str, None] = {}
        self._requoted_books: dict[str, None] = {}  # the longest unstored first
        self._next_quote_time = 0
        self._event_time = 0
        self._segment = file.all[-1]
        self._runs = _StoredRuns(self, self._out)

    @property
    def pending_bytes(self) -> int:
        return len(self._out.out)

    def sent_index(self, name: str) -> SentIndex:
        index = self.sent_indexes.get(name)
        if index is None:
            index = self.sent_indexes[name] = SentIndex()
        return index

    def received(self, port: Port, raw: bytes) -> None:
        out = self._out
        out.begin(entries.RECEIVED_BINARY if port.is_binary else entries.RECEIVED)
        out.blob(port.name_bytes)
        out.blob(raw)
        out.end()

    def api_call(self, text: str) -> None:
        self._write_text(entries.API_CALL, text)
        self._next_quote_time = 0  # it may have moved the manual clock, and it needs a record in any case

    def outcomes(self, events: list[Event], amended_symbols: list[str], is_simulated: bool) -> None:
        """What one command did. A simulated quote that changes no order is stored only when there is room."""
        out = self._out
        for event in events:
            if event.time != self._event_time:
                self._event_time = event.time
                out.begin(entries.EVENT_TIME)
                out.fixed(event.time)
                out.end()
            write_event(out, event)
            order = event.order
            if event.kind == TRADED and event.liquidity == REMOVED:
                self._traded_books[order.symbol] = None
            # They are stored in the order of their ends, which decides who keeps a ClOrdID used twice.
            if order.order_id and not (order.batch_place and event.leaves):
                self._changed_orders.append(order)
                order.batch_place = len(self._changed_orders)
            if may_change_terms(event.kind):
                order.has_stored_terms = False
        for symbol in amended_symbols:
            if is_simulated and not events:
                self._requoted_books[symbol] = None
            else:
                self._changed_books[symbol] = None

    def store_all_quotes(self) -> None:
        self._changed_books.update(self._requoted_books)

    def before_reset(self) -> None:
        self._write_changes()
        self._write_text(entries.RESET, "")
        self._stored_exchange = b""
        self._requoted_books.clear()

    def sent(self, port: Port, first_seq: int, count: int, data: bytes) -> None:
        index, offset = self.sent_index(port.name), self.size + HEADER_SIZE + self.pending_bytes
        write_run(self._out, port, index.latest, first_seq, count, data)
        index.note(first_seq, offset, self.file.first_position)
        index.note_answers(port, data)

    def numbers_changed(self, port: Port) -> None:
        write_session(self._out, port)

    def forget(self, port: Port) -> None:
        self.sent_index(port.name).forget(self.size + HEADER_SIZE + self.pending_bytes)
        self._write_text(entries.SENT_FORGOTTEN, port.name)

    def first_kept(self, port: Port) -> int:
        return self.sent_index(port.name).first_kept(self._runs, port.next_out)

    def sent_from(self, port: Port, seq: int) -> Iterator[bytes]:
        return self.sent_index(port.name).runs_from(self._runs, seq)

    def order_answered(self, port: Port, cl_ord_id: bytes) -> bytes:
        return self.sent_index(port.name).order_answered(self._runs, port, cl_ord_id)

    def keep_request(self, port: Port, number: int, order_id: int, record: bytes) -> None:
        requests.keep(port, number, order_id, record)
        requests.write_request(self._out, port, number, order_id, record)

    def commit(self, real_time: int) -> None:
        if self._requoted_books and not 0 < self._next_quote_time - real_time < 60 * 10**9:
            self._write_oldest_quotes(real_time)
        write_exchange(self._scratch, self.engine)
        exchange = self._scratch.take()
        if exchange != self._stored_exchange:
            self._stored_exchange = exchange
            self._out.out.write(exchange)
        if not self.pending_bytes and not self._changed_books:
            return
        self._write_changes()
        write_counters(self._out, self.engine, self.started_at)
        payload, segment = self._out.take(), self._segment
        self._event_time = 0
        descriptor = segment.open().descriptor
        try:
            write_record(descriptor, payload)
            if self._fsync:
                os.fsync(descriptor)
        except OSError as error:
            with contextlib.suppress(OSError):  # failing that, the next start drops it as torn
                os.ftruncate(descriptor, segment.stored_bytes)
            raise JournalWriteError(f"cannot write to {segment.name}: {error.strerror}") from None
        position = self.size
        self.size = segment.end = position + HEADER_SIZE + len(payload)
        self.note_record(segment, position, payload)

    def note_record(self, segment: Segment, position: int, payload: bytes) -> None:
        index = segment.index
        if index is not None:
            index.add_record(position - segment.base, payload)
        if position - self.marks[-1] >= _MARK_SPACING:
            self.marks = [*self.marks[-_MOST_MARKS:], position]

    def begin_segment(self, segment: Segment) -> None:
        """Between batches only."""
        self._segment = segment
        self.file.all = [*self.file.all, segment]
        self.size = segment.end

    def _write_oldest_quotes(self, real_time: int) -> None:
        symbol, before = next(iter(self._requoted_books)), self.pending_bytes
        del self._requoted_books[symbol]
        write_book(self._out, self.engine.books[symbol])
        self._next_quote_time = real_time + (self.pending_bytes - before + _RECORD_OVERHEAD) * _NS_A_QUOTE_BYTE

    def _write_changes(self) -> None:
        if self._traded_books:
            for symbol in self._traded_books:
                if symbol not in self._changed_books:  # whose image is followed by them
                    write_statistics(self._out, self.engine.books[symbol])
            self._traded_books.clear()
        if self._requoted_books:  # an order's prices must be recovered with the quotes that they came from
            for changed in self._changed_orders:
                if changed.symbol in self._requoted_books:
                    self._changed_books[changed.symbol] = None
        for symbol in self._changed_books:
            self._requoted_books.pop(symbol, None)
            write_book(self._out, self.engine.books[symbol])
        for index, order in enumerate(self._changed_orders):
            if order.batch_place == index + 1:
                write_order(self._out, order, not order.has_stored_terms)
                order.batch_place, order.has_stored_terms = 0, True
        self._changed_books.clear()
        self._changed_orders.clear()

    def _write_text(self, kind: int, text: str) -> None:
        self._out.begin(kind)
        self._out.text(text)
        self._out.end()


@final
class _StoredRuns(Runs):
    """In the journal, or in the batch that is about to join it."""

    def __init__(self, journal: Journal, pending: EntryWriter) -> None:
        self._journal = journal
        self._pending = pending

    @property
    def first_position(self) -> int:
        return self._journal.file.first_position

    def read(self, position: int, length: int) -> bytes:
        journal = self._journal
        if position >= journal.size:
            start = position - journal.size - HEADER_SIZE
            return self._pending.out.getvalue()[start : start + length]
        try:
            return journal.file.read(position, length)
        except OSError as error:
            raise StoreDamagedError(f"cannot read {journal.file.place_of(position)}: {error.strerror}") from None

    def damaged(self, position: int) -> StoreDamagedError:
        if position < self.first_position:
            return StoreDamagedError("messages being resent have just been dropped (journal.keep_bytes); ask again")
        return StoreDamagedError(f"the journal is damaged at {self._journal.file.place_of(position)}")
