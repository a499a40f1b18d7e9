"""When orders run out, at an expire time or the end of a drill-through rest; and when a book needs a look."""

from __future__ import annotations

import heapq
from typing import Final, final

from mypy_extensions import i32

from matching.book.orders_by_id import OrdersById
from matching.orders.order import Order

NEVER: Final = (1 << 62) - 1
EVERY_BOOK: Final = ""  # in an alarm, in place of a symbol
_LEAST_WORTH_PRUNING: Final = 1024
_PRUNED_AT_ONCE: Final = 8


def ends_at(order: Order) -> int:
    return min(order.expire_time or NEVER, order.deadline or NEVER)


@final
class Timers:
    """Entries are not removed when an order ends. A stale one is skipped when it is due, or pruned before then.

    To prune, the whole heap is set aside, and each new entry brings a few of the old ones back, if they are current.
    """

    def __init__(self) -> None:
        self.next_due = NEVER
        self._heap: list[tuple[int, int]] = []
        self._unpruned: list[tuple[int, int]] = []  # a heap too
        self._alarms: list[tuple[int, str]] = []
        self._prune_at = _LEAST_WORTH_PRUNING
        self._pass: i32 = 0

    def set(self, order: Order, orders: OrdersById) -> None:
        due = ends_at(order)
        if due == NEVER:
            return
        if self._unpruned:
            self._prune_a_few(orders)
        elif len(self._heap) >= self._prune_at:
            self._heap, self._unpruned = [], self._heap
            self._pass += 1
        heapq.heappush(self._heap, (due, order.order_id))
        order.timer_pass = self._pass
        self._set_next_due()

    def set_alarm(self, due: int, symbol: str) -> None:
        if 0 < due < NEVER:
            heapq.heappush(self._alarms, (due, symbol))
            self._set_next_due()

    def ended_orders(self, time: int, orders: OrdersById) -> list[Order]:
        ended: dict[int, Order] = {}
        while min(_first_due(self._heap), _first_due(self._unpruned)) <= min(time, NEVER - 1):
            heap, other = self._heap, self._unpruned
            order = _current(heapq.heappop(other if other and (not heap or other[0] < heap[0]) else heap), orders)
            if order is not None:
                ended[order.order_id] = order
        self._set_next_due()
        return list(ended.values())

    def alarms(self, time: int) -> list[str]:
        """Some may be stale, which does no harm: the book finds nothing to do."""
        symbols: list[str] = []
        while self._alarms and self._alarms[0][0] <= time:
            symbols.append(heapq.heappop(self._alarms)[1])
        self._set_next_due()
        return symbols

    def _prune_a_few(self, orders: OrdersById) -> None:
        for _ in range(min(_PRUNED_AT_ONCE, len(self._unpruned))):
            entry = self._unpruned.pop()
            order = _current(entry, orders)
            if order is not None and order.timer_pass != self._pass:
                order.timer_pass = self._pass
                heapq.heappush(self._heap, entry)
        self._prune_at = max(_LEAST_WORTH_PRUNING, 2 * len(self._heap))

    def _set_next_due(self) -> None:
        due = min(_first_due(self._heap), _first_due(self._unpruned))
        self.next_due = min(due, self._alarms[0][0]) if self._alarms else due


def _first_due(heap: list[tuple[int, int]]) -> int:
    return heap[0][0] if heap else NEVER


def _current(entry: tuple[int, int], orders: OrdersById) -> Order | None:
    order = orders.get(entry[1])
    return order if order is not None and order.is_open and ends_at(order) == entry[0] else None
