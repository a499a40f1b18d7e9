"""What is done between batches, a little at a time: new segments, their indexes, snapshots, and dropping the oldest."""

import contextlib
import os
import shutil
import tempfile
from array import array
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import BinaryIO

import structlog

from fixvenue.journal.folder.files import facts_after, new_segment
from fixvenue.journal.folder.loading import SnapshotFacts
from fixvenue.journal.index import GrowingIndex
from fixvenue.journal.index_files import save_index, saved_size
from fixvenue.journal.journal import Journal
from fixvenue.journal.records import heading, record
from fixvenue.journal.requests import awaited_order_ids
from fixvenue.journal.segments import Segment
from fixvenue.journal.snapshot import PREVIOUS_SNAPSHOT, SNAPSHOT, OpenOrders, Snapshot
from fixvenue.settings.model import JournalSettings
from gateway.ports.ports import Ports

TEMPORARY_BYTES = 1 << 30
ITEMS_PER_STEP = 128

_JOURNAL_BYTES_AN_ITEM = 256  # a larger batch has a larger step, or a flood would outrun the snapshot
_SNAPSHOT_SHARE = 8  # the journal grows by this many snapshots between two, which bounds their cost
_SEGMENTS_KEPT = 8  # at least, under a limit, so that dropping one frees a small part of it
_SMALL_SNAPSHOT = 128 << 10  # replacing it takes less than handing the job to a thread
_LEAST_TEMPORARY_BYTES = 1 << 20
_RETRY_BYTES = 1 << 20

_log = structlog.get_logger()

Job = Generator[bool, None, None]  # each step says whether the next can follow at once


def byte_limit(path: Path | None, settings: JournalSettings) -> int | None:
    if settings.keep_bytes is not None or path is not None:
        return settings.keep_bytes
    half_of_free = shutil.disk_usage(tempfile.gettempdir()).free // 2
    return max(_LEAST_TEMPORARY_BYTES, min(TEMPORARY_BYTES, half_of_free))


def segment_bytes(path: Path | None, settings: JournalSettings) -> int:
    limit = byte_limit(path, settings)
    return settings.segment_bytes if limit is None else min(settings.segment_bytes, limit // _SEGMENTS_KEPT)


class Upkeep:
    def __init__(self, path: Path | None, settings: JournalSettings, journal: Journal, ports: Ports) -> None:
        self.limit = byte_limit(path, settings)
        self._path, self._settings, self._journal, self._ports = path, settings, journal, ports
        self._segment_bytes = segment_bytes(path, settings)
        self._segments = journal.file
        self._full_bytes = {segment: _bytes_of(segment) for segment in journal.file.all[:-1]}
        self._all_full_bytes = sum(self._full_bytes.values())
        last, ledger = journal.file.all[-1], journal.engine.ledger
        self._next_segment = 0 if last.index is None else last.base + self._segment_bytes
        self.due = 0  # there is nothing to do until the journal reaches this position
        self._next_snapshot = self._seen = 0
        self._batch_bytes = 0
        by_id = ledger.directory.by_id
        order_ids = array("q", (order.order_id for order in by_id.oldest_first()))
        order_ids.extend(each for each in awaited_order_ids(ports) if by_id.get(each) is None)
        self._open_orders = OpenOrders(order_ids, ledger.last_order_id)
        self._snapshot_position = 0
        self._needed_from = 0  # by the previous snapshot, which must stay usable in case the latest is damaged
        self._index_jobs: deque[Job] = deque()
        self._snapshot_job: Job | None = None
        self._worker = ThreadPoolExecutor(1, "journal")
        self._schedule_snapshot(0, 0)

    @property
    def kept_bytes(self) -> int:
        return self._all_full_bytes + self._segments.all[-1].stored_bytes

    def resume_from(self, snapshot: SnapshotFacts) -> None:
        self._snapshot_position = snapshot.position
        self._schedule_snapshot(snapshot.position, snapshot.size)

    def step(self) -> bool:
        """Between batches only. True means that there is more to do at once."""
        size = self._journal.size
        if size < self.due or self._journal.pending_bytes:
            return False
        self._batch_bytes, self._seen = size - (self._seen or size), size
        if size >= self._next_segment:
            self._begin_segment()
            self.due = 0
            return True
        if self._snapshot_job is None and size >= self._next_snapshot and self._path is not None:
            self._snapshot_job = self._write_snapshot(self._path)
        has_more = False
        if self._index_jobs:
            if not next(self._index_jobs[0], False):
                self._index_jobs.popleft()
            has_more = bool(self._index_jobs)
        if self._snapshot_job is not None:
            outcome = next(self._snapshot_job, None)
            has_more = has_more or bool(outcome)
            if outcome is None:
                self._snapshot_job = None
        self._drop_oldest()
        self._set_due()
        return has_more

    def finish(self) -> None:
        """At a clean stop, so that reading the folder needs no scan."""
        for job in self._index_jobs:
            deque(job, 0)
        last = self._segments.all[-1]
        if self._path is not None and last.index is not None:
            with contextlib.suppress(OSError):
                deque(save_index(last, last.index, False), 0)

    def close(self) -> None:
        self._worker.shutdown()
        for job in (*self._index_jobs, self._snapshot_job):
            if job is not None:
                job.close()

    def _set_due(self) -> None:
        self.due = 0
        if self._snapshot_job is None and not self._index_jobs:
            self._seen, self.due = 0, self._next_segment
            if self._path is not None:
                self.due = min(self.due, self._next_snapshot)
            if self.limit is not None and self.kept_bytes <= self.limit:
                self.due = min(self.due, self._journal.size + self.limit - self.kept_bytes + 1)

    def _begin_segment(self) -> None:
        journal, full = self._journal, self._segments.all[-1]
        try:
            facts = facts_after(full, journal.engine.ledger.last_order_id)
            segment = new_segment(self._path, facts, self._settings.fsync)
        except OSError as error:
            _log.warning("no new segment was begun, so the journal goes on in the last", detail=error.strerror)
            self._next_segment = journal.size + _RETRY_BYTES
            return
        segment.index = GrowingIndex(self._segment_bytes)
        journal.begin_segment(segment)
        self._next_segment = segment.base + self._segment_bytes
        self._full_bytes[full] = full.stored_bytes
        if self._path is not None:
            full.file = None
            if full.index is not None:
                self._full_bytes[full] += saved_size(full.index)
                self._index_jobs.append(_save_index(full, full.index))
        self._all_full_bytes += self._full_bytes[full]

    def _drop_oldest(self) -> None:
        segments = self._segments
        while self.limit is not None and self.kept_bytes > self.limit and len(segments.all) > 1:
            oldest = segments.all[0]
            is_saving_index = len(self._index_jobs) >= len(segments.all) - 1
            if self._path is not None and (oldest.end > self._needed_from or is_saving_index):
                return
            if not segments.has_dropped:
                _log.info("the journal has reached its limit, and now drops its oldest", keep_bytes=self.limit)
            segments.all = segments.all[1:]
            self._all_full_bytes -= self._full_bytes.pop(oldest)
            self._worker.submit(_delete, oldest)  # freeing a large file takes many milliseconds

    def _schedule_snapshot(self, position: int, size: int) -> None:
        spacing = max(self._settings.snapshot_bytes, _SNAPSHOT_SHARE * size)
        if self.limit is not None:  # only what is older than two snapshots can be dropped
            spacing = min(spacing, max(self.limit // 4, size))
        self._next_snapshot = position + spacing

    def _write_snapshot(self, folder: Path) -> Job:
        """The old snapshot stands until this one is whole."""
        journal, draft = self._journal, folder / f"{SNAPSHOT}.draft"
        snapshot = Snapshot(journal, self._ports, self._open_orders)
        facts = {"journal": self._segments.all[-1].facts["id"], "offset": snapshot.position}
        try:
            with draft.open("wb") as file:
                file.write(heading(SNAPSHOT, facts))
                while True:
                    payload, is_last = snapshot.step(max(ITEMS_PER_STEP, self._batch_bytes // _JOURNAL_BYTES_AN_ITEM))
                    if payload:
                        file.write(record(payload))
                    if is_last:
                        break
                    yield True
                size = file.tell()
                file.seek(0)
                file.write(heading(SNAPSHOT, {**facts, "through": journal.size}))
                if size < _SMALL_SNAPSHOT:
                    self._put_in_place(file, folder)
                else:
                    yield from self._in_background(lambda: self._put_in_place(file, folder))
        except OSError as error:
            _log.warning("no snapshot was written, so a restart will take longer", detail=error.strerror)
            self._schedule_snapshot(journal.size, 0)
            return
        finally:
            with contextlib.suppress(OSError):
                draft.unlink()
        self._open_orders = snapshot.open_orders
        self._needed_from, self._snapshot_position = self._snapshot_position, snapshot.position
        self._schedule_snapshot(snapshot.position, size)

    def _put_in_place(self, draft: BinaryIO, folder: Path) -> None:
        draft.flush()
        if self._settings.fsync:
            os.fsync(draft.fileno())
        if self.limit is not None and (folder / SNAPSHOT).exists():
            (folder / SNAPSHOT).replace(folder / PREVIOUS_SNAPSHOT)
        Path(draft.name).replace(folder / SNAPSHOT)

    def _in_background(self, action: Callable[[], None]) -> Iterator[bool]:
        done = self._worker.submit(action)
        while not done.done():
            yield False
        done.result()


def _bytes_of(segment: Segment) -> int:
    try:
        return segment.stored_bytes + Path(segment.index_file).stat().st_size
    except OSError:
        return segment.stored_bytes


def _save_index(segment: Segment, index: GrowingIndex) -> Job:
    try:
        for _ in save_index(segment, index, True):
            yield True
    except OSError as error:
        _log.warning("an index was not saved, and will be made again when it is needed", detail=error.strerror)
        segment.index = None


def _delete(segment: Segment) -> None:
    try:
        if segment.path is not None:
            Path(segment.index_file).unlink(missing_ok=True)
            segment.path.unlink(missing_ok=True)
        segment.file = segment.index = None
    except OSError as error:
        _log.warning("an old segment was not deleted", file=segment.name, detail=error.strerror)
