"""Has the processor fetch many old orders from memory at once, where it would otherwise wait for each in turn."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from matching.orders.order import Order

GROUP: Final = 16


@final
class Prefetcher:
    def __init__(self) -> None:
        self._total: i64 = 0  # never read: it keeps the compiler from leaving out the fetches

    def fetch(self, orders: list[Order], start: i64) -> None:
        """A field from each cache line of each order in the group."""
        total, end = self._total, min(start + GROUP, i64(len(orders)))
        for at in range(start, end):
            order = orders[at]
            total += order.side + order.peg + order.stop_price + order.state + order.shown + order.queue
            total += len(order.cl_ord_id) + len(order.clearing)
        self._total = total
