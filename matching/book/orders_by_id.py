"""Finds an order by its OrderID.

A dict would stop trading while it rebuilt a million entries. This is linear hashing: it grows a bucket at a time.
"""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from matching.orders.order import Order

_BUCKETS_AN_ORDER: Final = 2
_LOW_BITS: Final = (1 << 60) - 1  # a client may ask for any number


@final
class OrdersById:
    def __init__(self) -> None:
        self._buckets: Final[list[Order | None]] = [None]
        self._doubling_from: i64 = 1  # the first buckets, below this power of two, are being split one by one
        self._count: i64 = 0

    def get(self, order_id: int) -> Order | None:
        order = self._buckets[self._place(order_id & _LOW_BITS)]
        while order is not None and order.order_id != order_id:
            order = order.next_in_bucket
        return order

    def oldest_first(self) -> list[Order]:
        orders: list[Order] = []
        for order in self._buckets:
            while order is not None:
                orders.append(order)
                order = order.next_in_bucket
        return sorted(orders, key=_order_id)

    def add(self, order: Order) -> None:
        self._count += 1
        while len(self._buckets) < _BUCKETS_AN_ORDER * self._count:
            self._split()
        self._link(order)

    def remove(self, order: Order) -> None:
        place = self._place(order.order_id)
        before = self._buckets[place]
        if before is order:
            self._buckets[place] = order.next_in_bucket
        else:
            while before is not None and before.next_in_bucket is not order:
                before = before.next_in_bucket
            assert before is not None
            before.next_in_bucket = order.next_in_bucket
        order.next_in_bucket = None
        self._count -= 1

    def _place(self, order_id: i64) -> i64:
        place = order_id & (2 * self._doubling_from - 1)
        return place if place < len(self._buckets) else place - self._doubling_from

    def _link(self, order: Order) -> None:
        place = self._place(order.order_id)
        order.next_in_bucket = self._buckets[place]
        self._buckets[place] = order

    def _split(self) -> None:
        buckets = self._buckets
        place = len(buckets) - self._doubling_from
        order, buckets[place] = buckets[place], None
        buckets.append(None)
        if len(buckets) == 2 * self._doubling_from:
            self._doubling_from = len(buckets)
        while order is not None:
            moved, order = order, order.next_in_bucket
            self._link(moved)


def _order_id(order: Order) -> int:
    return order.order_id
