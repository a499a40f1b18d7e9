"""Finds orders by OrderID, or by their owner's ClOrdID."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from matching.book.orders_by_id import OrdersById
from matching.book.orders_by_name import OrdersByName
from matching.orders.order import Order
from matching.orders.prefetch import GROUP, Prefetcher

# Finished orders are remembered, so that a late cancel is told "too late" and not "unknown".
REMEMBERED_ORDERS: Final = 20_000


@final
class Directory:
    def __init__(self) -> None:
        self.by_id: Final = OrdersById()
        self.open_orders = 0
        self._by_owner: Final[dict[str, OrdersByName]] = {}
        self._finished: list[Order] = []  # a ring once it is full
        self._oldest: i64 = 0
        self._prefetcher: Final = Prefetcher()

    def find(self, owner: str, cl_ord_id: str) -> Order | None:
        names = self._by_owner.get(owner)
        return None if names is None else names.get(cl_ord_id)

    def is_live(self, owner: str, cl_ord_id: str) -> bool:
        order = self.find(owner, cl_ord_id)
        return order is not None and order.is_open

    def open_orders_of(self, owner: str) -> list[Order]:
        """Oldest first."""
        names = self._by_owner.get(owner)
        orders = [self.by_id.get(order_id) for order_id in ([] if names is None else sorted(names.order_ids()))]
        return [order for order in orders if order is not None and order.is_open]

    def finished_orders(self) -> list[Order]:
        """Oldest first."""
        return self._finished[self._oldest :] + self._finished[: self._oldest]

    def add(self, order: Order) -> None:
        self.by_id.add(order)
        self.open_orders += 1
        self._name(order)

    def rename(self, order: Order, cl_ord_id: str) -> None:
        self._by_owner[order.owner].discard(order)
        order.cl_ord_id = cl_ord_id
        self._name(order)

    def retire(self, order: Order) -> None:
        self.open_orders -= 1
        if len(self._finished) < REMEMBERED_ORDERS:
            self._finished.append(order)
            return
        if self._oldest % GROUP == 0:
            self._prefetcher.fetch(self._finished, self._oldest)
        forgotten = self._finished[self._oldest]
        self._finished[self._oldest] = order
        self._oldest = (self._oldest + 1) % REMEMBERED_ORDERS
        self.by_id.remove(forgotten)
        self._by_owner[forgotten.owner].discard(forgotten)

    def _name(self, order: Order) -> None:
        names = self._by_owner.get(order.owner)
        if names is None:
            names = self._by_owner[order.owner] = OrdersByName(self.by_id)
        names.add(order)
