"""A snapshot is the live state in the journal's own entries, so a restart replays only the journal after it.

It is written in small steps between batches, and anything may change before its step comes. That is safe: recovery
replays the journal from where the snapshot began, and finds each such change there.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterator
from typing import Final, final

from fixvenue.journal import entries
from fixvenue.journal.entries import EntryReader, EntryWriter
from fixvenue.journal.images import write_book, write_counters, write_exchange, write_session
from fixvenue.journal.journal import Journal
from fixvenue.journal.orders import write_order
from fixvenue.journal.requests import awaited_order_ids, write_request
from gateway.ports.ports import Ports
from matching.book.orders_by_id import OrdersById
from matching.orders.order import Order
from matching.orders.prefetch import GROUP, Prefetcher

SNAPSHOT: Final = "snapshot"
PREVIOUS_SNAPSHOT: Final = "snapshot.previous"

_MARKS_PER_ENTRY: Final = 16  # so that an entry costs about what an order does


@final
class OpenOrders:
    """OrderIDs that include every open order's. Listing the exchange's own would stop trading on a deep book."""

    def __init__(self, order_ids: array[int], through: int) -> None:
        self.order_ids = order_ids
        self.through = through  # any later order may be open too


@final
class Snapshot:
    """Of the exchange as it is when this is made."""

    def __init__(self, journal: Journal, ports: Ports, before: OpenOrders) -> None:
        ledger = journal.engine.ledger
        self.position = journal.size
        self.open_orders = OpenOrders(array("q"), ledger.last_order_id)
        self._awaited = awaited_order_ids(ports)
        self._journal = journal
        self._out = EntryWriter()
        self._items = self._write(ports, before, ledger.directory.finished_orders(), ledger.directory.by_id)

    def step(self, most_items: int) -> tuple[bytes, bool]:
        """The next payload, which may be empty, and whether it is the last."""
        for _ in range(most_items):
            if not next(self._items, False):
                engine = self._journal.engine
                write_exchange(self._out, engine)
                write_counters(self._out, engine, self._journal.started_at)  # last, which shows that it is whole
                return self._out.take(), True
        return self._out.take(), False

    def _write(self, ports: Ports, before: OpenOrders, ended: list[Order], by_id: OrdersById) -> Iterator[bool]:
        journal, out = self._journal, self._out
        for book in list(journal.engine.books.values()):
            write_book(out, book)
            yield True
        for name in list(ports.by_name):
            port = ports.by_name[name]
            write_session(out, port)
            yield True
            for number, kept in list(port.kept_requests.items()):
                write_request(out, port, number, kept[0], kept[1])
                yield True
        for name in list(journal.sent_indexes):
            seqs, offsets = _write_sent_index(out, journal, name)
            for at in range(0, len(seqs), _MARKS_PER_ENTRY):
                out.begin(entries.SENT_MARKS)
                out.text(name)
                _write_numbers(out, seqs[at : at + _MARKS_PER_ENTRY])
                _write_numbers(out, offsets[at : at + _MARKS_PER_ENTRY])
                out.end()
                yield True
        ended.reverse()
        prefetcher = Prefetcher()
        while ended:  # taken out one by one, or those that the exchange has since forgotten would all be freed at once
            if len(ended) % GROUP == 0:
                prefetcher.fetch(ended, len(ended) - GROUP)
            order = ended.pop()
            order.has_stored_terms = False  # which shows below that it has been written
            write_order(out, order, True)
            yield True
        out.begin(entries.STILL_OPEN)
        out.end()
        for order_ids in (iter(before.order_ids), iter(range(before.through + 1, self.open_orders.through + 1))):
            for order_id in order_ids:
                found = by_id.get(order_id)
                if found is not None and (found.is_open or found.has_stored_terms):
                    self.open_orders.order_ids.append(order_id)
                    write_order(out, found, True)
                    yield True
                elif order_id in self._awaited:
                    self.open_orders.order_ids.append(order_id)
                elif order_id % 8 == 0:
                    yield True


def _write_sent_index(out: EntryWriter, journal: Journal, name: str) -> tuple[array[int], array[int]]:
    """Gives its marks, which follow in entries of their own."""
    index = journal.sent_indexes[name]
    out.begin(entries.SENT_INDEX)
    out.text(name)
    out.number(index.latest)
    out.number(index.runs_since_mark)
    out.end()
    return index.mark_seqs[:], index.mark_offsets[:]


def restore_sent_index(entry: EntryReader, kind: int, journal: Journal) -> None:
    index = journal.sent_index(entry.text())
    if kind == entries.SENT_INDEX:
        index.latest, index.runs_since_mark = entry.number(), entry.number()
    if entry.has_more:  # format 1 has all the marks in the first entry
        index.mark_seqs.extend(_read_numbers(entry))
        index.mark_offsets.extend(_read_numbers(entry))


def _write_numbers(out: EntryWriter, numbers: array[int]) -> None:
    out.number(len(numbers))
    for number in numbers:
        out.number(number)


def _read_numbers(entry: EntryReader) -> list[int]:
    return [entry.number() for _ in range(entry.number())]
