"""Reads the messages and API calls of a journal, even one that an exchange is writing."""

import os
from collections.abc import Iterator
from pathlib import Path

from fixvenue.fix_log.entry import Entry
from fixvenue.journal import entries
from fixvenue.journal.entries import EntryReader
from fixvenue.journal.folder import open_journal
from fixvenue.journal.records import HEADER_SIZE
from fixvenue.journal.sent import read_run
from fixvenue.masking import masked_fields

_TRAILER_START = b"\x0110="
_TRAILER_SIZE = len(b"\x0110=000\x01")


def journal_entries(path: Path) -> Iterator[Entry]:
    file, _, read_to = open_journal(path)
    try:
        end = file.size()
        for offset, payload in file.records(read_to, end):
            yield from _entries_of(payload)
            read_to = offset + HEADER_SIZE + len(payload)
        file.check_tail(read_to, end)
    finally:
        os.close(file.descriptor)


def _entries_of(payload: bytes) -> Iterator[Entry]:
    reader = EntryReader(payload)
    while kind := reader.next():
        if kind == entries.RECEIVED:
            reader.blob()
            yield _entry(reader.blob())
        elif kind == entries.SENT:
            # Nothing that the exchange sends has a data field, so each CheckSum ends a message.
            frames, at = read_run(reader)[1], 0
            while at < len(frames):
                start, at = at, frames.index(_TRAILER_START, at) + _TRAILER_SIZE
                yield _entry(frames[start:at])
        elif kind == entries.API_CALL:
            yield Entry(f"API: {reader.text()}".strip(), [])


def _entry(frame: bytes) -> Entry:
    return Entry("", masked_fields(frame.decode(errors="backslashreplace")))
