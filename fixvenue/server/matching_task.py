"""The one task that changes the exchange. It takes what is waiting as a batch, journals it, and then replies."""

import asyncio
import time
from collections import deque
from collections.abc import Callable
from typing import Any, TypeVar

import structlog

from fixvenue.journal.folder.data_folder import DataFolder
from fixvenue.server.exchange import EngineError, Exchange
from gateway.transport import disconnects
from gateway.transport.connection import Connection
from gateway.transport.outbox import StoreDamagedError
from gateway.transport.sockets import Sockets

T = TypeVar("T")

_BATCH_BYTES = 1 << 20  # of journal: a batch ends after the turn that passes this
_TIMER_CHECK_NS = 50_000_000

_log = structlog.get_logger()


class StoppedError(Exception):
    """The matching task has failed, and the call is not in the journal."""


def _stopped_by(error: Exception) -> StoppedError:
    return StoppedError(f"the exchange has stopped: {str(error) or 'an internal error'}")


class _Call:
    def __init__(self, action: Callable[[], Any]) -> None:
        self.action = action
        self.result: Any = None
        self.error: Exception | None = None
        self.done: asyncio.Future[None] = asyncio.get_running_loop().create_future()

    def finish(self) -> None:
        if not self.done.done():
            self.done.set_result(None)


class MatchingTask:
    def __init__(self, exchange: Exchange, folder: DataFolder) -> None:
        self.exchange = exchange
        self.sockets = Sockets(exchange.ports.limits, self.wake, self.on_input)
        self.on_batch: Callable[[int], None] | None = None  # given the nanoseconds that it took
        self.upkeep = folder.upkeep
        self._has_upkeep = False  # that should not wait for the next batch
        self._last_turn = 0
        self._loop = asyncio.get_running_loop()
        self._queue: deque[Connection | _Call] = deque()
        self._queued: set[Connection] = set()
        self._postponed: list[Connection] = []
        self._calls_made: list[_Call] = []  # in this batch
        self._error: Exception | None = None
        self._idle: asyncio.Future[None] | None = None
        self._last_sender: Connection | None = None
        self._next_timer_check = 0
        self._alarm: asyncio.TimerHandle | None = None
        self._alarm_at = 0

    @property
    def queue_depth(self) -> int:
        return len(self._queue) + len(self._postponed)

    def wake(self, connection: Connection) -> None:
        if connection not in self._queued:
            self._queued.add(connection)
            self._queue.append(connection)
            self._rouse()

    def on_input(self, connection: Connection) -> None:
        """A client that sends twice running is probably alone, so its batch need not wait for the loop to turn."""
        is_alone, self._last_sender = connection is self._last_sender, connection
        if not is_alone or self._idle is None or self._idle.done():
            self.wake(connection)
            return
        self._queued.add(connection)
        self._queue.append(connection)
        self._try_batch()
        if self._has_more or self._error is not None:
            self._rouse()

    async def call(self, action: Callable[[], T]) -> T:
        """Run `action` in its turn. It returns once the journal and every report that it caused are written."""
        if self._error is not None:
            raise _stopped_by(self._error)
        call = _Call(action)
        self._queue.append(call)
        self._rouse()
        await call.done
        if call.error is not None:
            raise call.error
        result: T = call.result
        return result

    async def run(self) -> None:
        while True:
            if self._error is None:
                self._try_batch()
            if self._error is not None:
                raise self._error
            if not self._has_more:
                self._idle = self._loop.create_future()
                await self._idle
                if not self._postponed:
                    continue
            await asyncio.sleep(0)  # so that the loop reads the sockets

    @property
    def _has_more(self) -> bool:
        return bool(self._postponed) or self._has_upkeep or len(self._queue) > 0

    def _try_batch(self) -> None:
        try:
            self._run_batch()
        except Exception as error:
            self._fail(error)

    def _fail(self, error: Exception) -> None:
        """Before the loop turns again, or a write that is already scheduled would send what the journal lacks."""
        self._error = error
        self.sockets.abort_all()
        for call in [*self._calls_made, *self._queue]:
            if isinstance(call, _Call):
                call.error = _stopped_by(error)
                call.finish()

    def _rouse(self) -> None:
        idle, self._idle = self._idle, None
        if idle is not None and not idle.done():
            idle.set_result(None)

    def _run_batch(self) -> None:
        exchange, queue, now = self.exchange, self._queue, time.time_ns()
        exchange.begin_batch(now)
        if self._postponed:
            queue.extend(self._postponed)
            self._postponed.clear()
        turns = 0
        most_bytes = exchange.journal.pending_bytes + _BATCH_BYTES  # so that a busy source starves no session
        while queue and exchange.journal.pending_bytes < most_bytes:
            item = queue.popleft()
            turns += 1
            if isinstance(item, Connection):
                self._give_turn(item)
            else:
                self._make_call(item)
        if not 0 < self._next_timer_check - now <= _TIMER_CHECK_NS:
            self._next_timer_check = now + _TIMER_CHECK_NS
            self.sockets.check_timers(now)
        self.sockets.write(exchange.end_batch())
        while self._calls_made:
            self._calls_made.pop(0).finish()
        if turns:
            self._last_turn = now
        # While clients are busy, one step to a batch leaves the processor free for their next message.
        has_more = exchange.journal.size >= self.upkeep.due and self.upkeep.step()
        self._has_upkeep = has_more and now - self._last_turn > _TIMER_CHECK_NS
        self._set_alarm(now)
        if turns and self.on_batch is not None:
            self.on_batch(time.time_ns() - now)

    def _give_turn(self, connection: Connection) -> None:
        try:
            finished = connection.process()
        except EngineError:
            raise
        except StoreDamagedError as error:
            connection.log_out(disconnects.JOURNAL_DAMAGED, str(error))
            finished = True
        except Exception:
            _log.exception("internal error; please report it", peer=connection.peer)
            connection.log_out(disconnects.INTERNAL_ERROR, "the exchange could not handle that message")
            finished = True
        if not finished:
            self._postponed.append(connection)
            return
        self._queued.discard(connection)
        self.sockets.input_consumed(connection)

    def _make_call(self, call: _Call) -> None:
        if call.done.cancelled():
            return
        self._calls_made.append(call)
        try:
            call.result = call.action()
        except EngineError:
            raise
        except Exception as error:
            call.error = error

    def _set_alarm(self, now: int) -> None:
        due = self._next_timer_check
        if not self.exchange.manual_clock:
            due = min(due, self.exchange.next_due)
        if self._alarm is None or due < self._alarm_at:
            if self._alarm is not None:
                self._alarm.cancel()
            self._alarm_at = due
            delay = (due - now) / 1e9
            self._alarm = self._loop.call_later(max(0.001, delay) if delay > 0 else 0, self._ring)

    def _ring(self) -> None:
        self._alarm = None
        self._rouse()
