"""FIX messages and trades, read back from the end of the journal, so that the matching task never hears of it."""

from bisect import bisect_right
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from fixvenue.client.boe.codec import START
from fixvenue.console.tape import EVENT_KINDS, tape_json
from fixvenue.fix_log.boe import frame_fields, split_frames
from fixvenue.fix_log.decode import decode
from fixvenue.fix_log.frames import split_sent
from fixvenue.fix_log.masking import masked_fields
from fixvenue.journal import entries
from fixvenue.journal.entries import PREFIX_SIZE, EntryReader
from fixvenue.journal.histories import Step
from fixvenue.journal.journal import Journal
from fixvenue.journal.sent import read_run
from matching.book.orders_by_id import OrdersById

HISTORY_BYTES = 4 << 20  # of journal, for a console that has just opened
BACKLOG_BYTES = 256 << 10  # with more than this unread, it skips to the latest record

_MOST_KEPT = 200  # of trades, and of messages in each direction
_MOST_KEPT_UNDER_LOAD = 10
_LEAST_TRADES = 50  # they are of every symbol, and the tape shows one
_LONGEST_VALUE = 300
_MOST_FIELDS = 200
_EVENT_KIND_AT = PREFIX_SIZE + 8  # after the OrderID
_ON_THE_TAPE = {kind << 1 for kind in EVENT_KINDS}  # as `EntryWriter.number` writes them


@dataclass
class Traffic:
    messages: list[dict[str, object]] = field(default_factory=list)
    trades: list[dict[str, object]] = field(default_factory=list)
    skipped: bool = False
    was_reset: bool = False  # and these trades came after


class _Frame(NamedTuple):
    offset: int
    number: int  # within its run
    direction: str
    session: bytes
    raw: bytes


class _Fill(NamedTuple):
    time: int
    payload: bytes
    start: int


class JournalTail:
    """It reads only what has been written, so it may run on another thread."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._read_to: int | None = None

    @property
    def is_behind(self) -> bool:
        return self._read_to != self._journal.size

    def read(self) -> Traffic:
        file, start, end = self._journal.file, self._read_to, self._journal.size
        self._read_to = end
        start = start and max(start, file.first_position)
        orders = self._journal.engine.ledger.directory.by_id
        if start is None:
            return _TrafficFilter(_MOST_KEPT, orders).sift(file.records(self._record_before(end - HISTORY_BYTES), end))
        if end - start <= BACKLOG_BYTES:
            return _TrafficFilter(_MOST_KEPT, orders).sift(file.records(start, end))
        records = list(file.records(max(start, self._record_before(end - 1)), end))
        # The very last may hold only a quote, so take the last that has some weight.
        latest = [record for record in records if len(record[1]) > BACKLOG_BYTES >> 4][-1:] or records[-50:]
        traffic = _TrafficFilter(_MOST_KEPT_UNDER_LOAD, orders).sift(latest)
        traffic.skipped = True
        return traffic

    def _record_before(self, offset: int) -> int:
        offsets = self._journal.marks
        return max(self._journal.file.first_position, offsets[max(0, bisect_right(offsets, offset) - 1)])


class _TrafficFilter:
    """Keeps the last few of each kind, and decodes only those."""

    def __init__(self, most: int, orders: OrdersById) -> None:
        self._most = most
        self._orders = orders  # open or lately finished, as those of any recent trade are
        self._received: deque[_Frame] = deque(maxlen=most)
        self._sent: deque[_Frame] = deque(maxlen=most)
        self._fills: deque[_Fill] = deque(maxlen=2 * max(most, _LEAST_TRADES))  # a trade is two
        self._traffic = Traffic()

    def sift(self, records: Iterable[tuple[int, bytes]]) -> Traffic:
        for offset, payload in records:
            self._take(offset, payload)
        traffic = self._traffic
        traffic.skipped = any(len(kept) == kept.maxlen for kept in (self._received, self._sent, self._fills))
        frames = sorted([*self._received, *self._sent])
        traffic.messages = [message_json(each.session.decode("latin-1"), each.direction, each.raw) for each in frames]
        traffic.trades = tape_json(map(_step_of, self._fills), self._orders)
        return traffic

    def _take(self, offset: int, payload: bytes) -> None:
        entry, time = EntryReader(payload), 0
        received: deque[int] = deque(maxlen=self._most)
        while kind := entry.next():
            if kind == entries.EVENT:
                if payload[entry.start + _EVENT_KIND_AT] in _ON_THE_TAPE:
                    self._fills.append(_Fill(time, payload, entry.start))
            elif kind in (entries.RECEIVED, entries.RECEIVED_BINARY):
                received.append(entry.start)
            elif kind == entries.EVENT_TIME:
                time = entry.fixed()
            elif kind in (entries.SENT, entries.SENT_BINARY):
                session, run = read_run(entry)
                frames = split_sent(run, self._most) if kind == entries.SENT else split_frames(run)[-self._most :]
                for number, raw in enumerate(frames):
                    self._sent.append(_Frame(offset + entry.start, number, "out", session, raw))
            elif kind == entries.RESET:
                self._fills.clear()
                self._traffic.was_reset = True
        for start in received:
            entry = _entry_at(payload, start)
            self._received.append(_Frame(offset + start, 0, "in", entry.blob(), entry.blob()))


def message_json(session: str, direction: str, raw: bytes) -> dict[str, object]:
    """Each field is its tag, name, value and the value's name. Passwords are masked."""
    if raw.startswith(START):
        return {"session": session, "direction": direction, "fields": frame_fields(raw), "fields_left_out": 0}
    fields = masked_fields(raw.decode(errors="backslashreplace"))
    cut = [(tag, value if len(value) <= _LONGEST_VALUE else value[:_LONGEST_VALUE] + "…") for tag, value in fields]
    shown = [list(each) for each in decode(cut[:_MOST_FIELDS])]
    return {"session": session, "direction": direction, "fields": shown, "fields_left_out": len(cut) - len(shown)}


def _step_of(fill: _Fill) -> tuple[int, Step]:
    entry = _entry_at(fill.payload, fill.start)
    return entry.fixed(), Step(entry, fill.time)


def _entry_at(payload: bytes, start: int) -> EntryReader:
    entry = EntryReader(payload[start : start + int.from_bytes(payload[start : start + 4], "little")])
    entry.next()
    return entry
