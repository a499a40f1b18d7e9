"""A full segment's index is saved beside it. It holds nothing of its own: one that is lost or damaged is made again."""

from __future__ import annotations

import contextlib
import os
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Final

from fixvenue.errors import UserError
from fixvenue.journal.index import PAGE_SIZE, GrowingIndex, Index, SavedIndex
from fixvenue.journal.records import HEADER_SIZE, RecordFile, heading, open_records, record
from fixvenue.journal.segments import Segment, Segments

_PAGES_PER_STEP: Final = 8
_rebuilding: Final = threading.Lock()


def save_index(segment: Segment, index: GrowingIndex, is_full: bool) -> Iterator[None]:
    """In steps. Once it is saved, the segment no longer keeps it in memory."""
    draft = Path(segment.index_file + ".draft")
    facts = {"journal": segment.facts["id"], "base": segment.base, "end": segment.end, "bits": index.bits}
    try:
        with draft.open("wb") as file:
            file.write(heading("index", {**facts, "is_full": is_full}))
            for number in range(index.page_count):
                file.write(record(index.page(number).ljust(PAGE_SIZE, b"\0")))
                if number % _PAGES_PER_STEP == _PAGES_PER_STEP - 1:
                    yield
        draft.replace(segment.index_file)
        segment.index = segment.index_layout = None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def saved_size(index: GrowingIndex) -> int:
    return len(heading("index", {})) + index.page_count * (HEADER_SIZE + PAGE_SIZE)


def was_full(segment: Segment) -> bool:
    """Whether its index shows that another segment came after it."""
    try:
        facts = open_records(Path(segment.index_file)).read_heading("index")[0]
    except (OSError, UserError):
        return False
    return facts["journal"] == segment.facts["id"] and facts["end"] == segment.end and facts["is_full"] is True


def offsets_in(journal: Segments, segment: Segment, key: int) -> Iterator[int]:
    """Of the segment's records that may have this key, newest first."""
    latest = segment.end
    index: Index | None = segment.index
    if index is None:
        try:
            for latest in _saved_index(segment).offsets(key):
                yield latest
            return
        except (FileNotFoundError, UserError):
            index = _rebuild(journal, segment)
    for offset in index.offsets(key):
        if offset < latest:
            yield offset


def _saved_index(segment: Segment) -> SavedIndex:
    file = RecordFile(os.open(segment.index_file, os.O_RDONLY), segment.index_file)
    layout = segment.index_layout
    if layout is None:
        facts, first_page = file.read_heading("index")
        if (facts["journal"], facts["base"], facts["end"]) != (segment.facts["id"], segment.base, segment.end):
            raise FileNotFoundError
        layout = segment.index_layout = first_page, int(facts["bits"])
    return SavedIndex(file, layout[0], layout[1])


def _rebuild(journal: Segments, segment: Segment) -> GrowingIndex:
    with _rebuilding:
        index, is_last = segment.index, segment is journal.all[-1]
        if index is not None:
            return index
        index = GrowingIndex(segment.stored_bytes)
        for position, payload in segment.checked_records(segment.start, is_last and not journal.may_save_indexes):
            index.add_record(position - segment.base, payload)
        if is_last and journal.may_save_indexes:  # it is still being written, so this one is already out of date
            return index
        segment.index = index
        if journal.may_save_indexes:
            with contextlib.suppress(OSError):
                for _ in save_index(segment, index, True):
                    pass
        return index
