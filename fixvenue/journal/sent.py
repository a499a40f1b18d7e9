"""Finds what a session was sent, by position in the journal.

Each run of messages points back to the session's previous run, so memory holds only one offset in many.
"""

from __future__ import annotations

from array import array
from bisect import bisect_right
from collections.abc import Iterator
from typing import Final, final

from fixvenue.journal import entries, format_1
from fixvenue.journal.crc import crc32
from fixvenue.journal.entries import PREFIX_SIZE, EntryReader, EntryWriter
from gateway.ports.port import Port
from gateway.transport.outbox import StoreDamagedError

REMEMBERED_IDS: Final = 100_000  # for PossResend, at least this many messages back

_RUNS_PER_MARK: Final = 128
_HEAD_SIZE: Final = PREFIX_SIZE + 24


class Runs:
    """Where runs are read from."""

    @property
    def first_position(self) -> int:
        """Anything before it has been dropped."""
        raise NotImplementedError

    def read(self, position: int, length: int) -> bytes:
        raise NotImplementedError

    def damaged(self, position: int) -> StoreDamagedError:
        raise NotImplementedError


def write_run(out: EntryWriter, port: Port, previous: int, first_seq: int, count: int, data: bytes) -> None:
    out.begin(entries.SENT_BINARY if port.is_binary else entries.SENT)
    out.fixed(previous)
    out.fixed(first_seq)
    out.fixed(count)
    out.blob(port.name_bytes)
    out.blob(data)
    out.number(_checksum(previous, first_seq, count, data))
    out.end()


def _checksum(previous: int, first_seq: int, count: int, data: bytes) -> int:
    """A resend reads a run without the rest of its record, so the record's own checksum is no use to it."""
    checksum: int = crc32(data, (previous + 3 * first_seq + 5 * count) % 0xFFFFFFFB)
    return checksum


def read_run(entry: EntryReader) -> tuple[bytes, bytes]:
    """The session's name, and its frames."""
    for _ in range(3):
        entry.fixed()
    return entry.blob(), entry.blob()


@final
class _Run:
    def __init__(self, runs: Runs, offset: int) -> None:
        head = runs.read(offset, _HEAD_SIZE)
        entry = EntryReader(head)
        if len(head) < _HEAD_SIZE or entry.next() not in (entries.SENT, entries.SENT_BINARY):
            raise runs.damaged(offset)
        self.offset = offset
        self.previous = entry.fixed()
        self.first_seq = entry.fixed()
        self.count = entry.fixed()
        self._length = int.from_bytes(head[:4], "little")
        if not 0 <= self.previous < offset or self.count < 0:
            raise runs.damaged(offset)

    def frames(self, runs: Runs) -> bytes:
        entry = EntryReader(runs.read(self.offset, self._length))
        try:
            entry.next()
            data = read_run(entry)[1]
            if entry.has_more:
                is_sound = entry.number() == _checksum(self.previous, self.first_seq, self.count, data)
            else:
                is_sound = format_1.is_run(data, self.first_seq, self.count)
        except (IndexError, ValueError):
            is_sound = False
        if not is_sound:
            raise runs.damaged(self.offset)
        return data


@final
class SentIndex:
    """What it has already seen it ignores, since a snapshot may hold it as it was some way into the replay."""

    def __init__(self) -> None:
        self.latest = 0
        self.runs_since_mark = 0
        self.mark_seqs: array[int] = array("q")
        self.mark_offsets: array[int] = array("q")
        self._recent_ids: dict[bytes, bytes] | None = None  # OrderIDs by ClOrdID, kept only once one is asked for
        self._older_ids: dict[bytes, bytes] = {}

    def note(self, first_seq: int, offset: int, first_position: int) -> None:
        if offset <= self.latest:
            return
        self.latest = offset
        self.runs_since_mark += 1
        if self.runs_since_mark >= _RUNS_PER_MARK or not self.mark_seqs:
            self.runs_since_mark = 0
            self.mark_seqs.append(first_seq)
            self.mark_offsets.append(offset)
            dropped = self._first_mark(first_position)
            if dropped:
                self.mark_seqs, self.mark_offsets = self.mark_seqs[dropped:], self.mark_offsets[dropped:]

    def note_answers(self, port: Port, data: bytes) -> None:
        if self._recent_ids is not None:
            self._recent_ids.update(port.ids_answered(data))
            if len(self._recent_ids) > REMEMBERED_IDS:
                self._older_ids, self._recent_ids = self._recent_ids, {}

    def forget(self, offset: int) -> None:
        if offset > self.latest:
            self.mark_seqs, self.mark_offsets = array("q"), array("q")

    def first_kept(self, runs: Runs, next_seq: int) -> int:
        """The lowest number that has not been dropped with the start of the journal."""
        kept_from, marks = runs.first_position, self.mark_offsets
        if not marks or marks[0] >= kept_from:
            return 1
        after = self._first_mark(kept_from - 1) + 1
        offset = marks[after] if after < len(marks) else self.latest
        while offset >= kept_from:
            run = _Run(runs, offset)
            next_seq, offset = run.first_seq, run.previous
        return next_seq

    def runs_from(self, runs: Runs, seq: int) -> Iterator[bytes]:
        kept_from = runs.first_position
        first = max(bisect_right(self.mark_seqs, seq) - 1, self._first_mark(kept_from))
        return _read_runs(runs, self.mark_offsets[first:], self.latest, seq, kept_from)

    def order_answered(self, runs: Runs, port: Port, cl_ord_id: bytes) -> bytes:
        if self._recent_ids is None:
            offset, messages = self.latest, 0
            while offset >= runs.first_position and messages < REMEMBERED_IDS:
                run = _Run(runs, offset)
                for answered, order_id in reversed(port.ids_answered(run.frames(runs))):
                    self._older_ids.setdefault(answered, order_id)
                offset, messages = run.previous, messages + max(1, run.count)
            self._recent_ids = {}
        return self._recent_ids.get(cl_ord_id) or self._older_ids.get(cl_ord_id, b"")

    def _first_mark(self, position: int) -> int:
        """The last at or before `position`, or else the first."""
        return max(0, bisect_right(self.mark_offsets, position) - 1)


def _read_runs(source: Runs, marks: array[int], latest: int, seq: int, kept_from: int) -> Iterator[bytes]:
    for index in range(len(marks)):
        mark = marks[index]
        offset = _Run(source, marks[index + 1]).previous if index + 1 < len(marks) else latest
        runs: list[_Run] = []
        while offset >= max(mark, kept_from):
            runs.append(_Run(source, offset))
            offset = runs[-1].previous
        if mark >= kept_from and (not runs or runs[-1].offset != mark):
            raise source.damaged(mark)
        # A run is skipped on the word of the next, whose head is checked when it is read.
        while len(runs) > 1 and runs[-2].first_seq <= seq:
            runs.pop()
        for run in reversed(runs):
            yield run.frames(source)
