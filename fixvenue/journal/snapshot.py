"""A snapshot is the live state in the journal's own entries, so a restart reads only the journal after it."""

from __future__ import annotations

import json
import os
from pathlib import Path
from typing import Final

from fixvenue.journal import entries
from fixvenue.journal.entries import EntryReader, EntryWriter
from fixvenue.journal.images import write_book, write_counters, write_order, write_session
from fixvenue.journal.journal import Journal
from fixvenue.journal.records import record, title
from gateway.switchboard import Switchboard

_RECORD_SIZE: Final = 1 << 20


def write_snapshot(path: Path, journal_id: str, journal: Journal, switchboard: Switchboard, fsync: bool) -> int:
    """Between batches only. Gives its size. The old snapshot stands until the new one is whole."""
    engine, out = journal.engine, EntryWriter()
    directory, draft = engine.ledger.directory, path.with_suffix(".draft")
    try:
        with draft.open("wb") as file:
            file.write(title("snapshot") + record(json.dumps({"journal": journal_id, "offset": journal.size}).encode()))
            for book in engine.books.values():
                write_book(out, book)
            for session in switchboard.sessions.values():
                write_session(out, session)
            _write_indexes(out, journal)
            for order in directory.finished_orders() + [order for order in directory.by_id.values() if order.is_open]:
                write_order(out, order)
                if len(out.out) > _RECORD_SIZE:
                    file.write(record(out.take()))
            write_counters(out, engine, journal.started_at)  # last, so it also shows that the file is whole
            file.write(record(out.take()))
            file.flush()
            if fsync:
                os.fsync(file.fileno())
            size = file.tell()
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
    return size


def restore_sent_index(entry: EntryReader, journal: Journal) -> None:
    index = journal.sent_index(entry.text())
    index.latest, index.runs_since_mark = entry.number(), entry.number()
    index.mark_seqs, index.mark_offsets = _read_numbers(entry), _read_numbers(entry)


def restore_order_index(entry: EntryReader, journal: Journal) -> None:
    journal.order_index.order_ids, journal.order_index.offsets = _read_numbers(entry), _read_numbers(entry)


def _write_indexes(out: EntryWriter, journal: Journal) -> None:
    for name, index in journal.sent_indexes.items():
        out.begin(entries.SENT_INDEX)
        out.text(name)
        out.number(index.latest)
        out.number(index.runs_since_mark)
        _write_numbers(out, index.mark_seqs)
        _write_numbers(out, index.mark_offsets)
        out.end()
    out.begin(entries.ORDER_INDEX)
    _write_numbers(out, journal.order_index.order_ids)
    _write_numbers(out, journal.order_index.offsets)
    out.end()


def _write_numbers(out: EntryWriter, numbers: list[int]) -> None:
    out.number(len(numbers))
    for number in numbers:
        out.number(number)


def _read_numbers(entry: EntryReader) -> list[int]:
    return [entry.number() for _ in range(entry.number())]
