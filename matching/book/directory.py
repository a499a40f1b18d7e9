"""Finds orders by OrderID, or by their owner's ClOrdID."""

from __future__ import annotations

from typing import Final, final

from matching.book.finished_orders import FinishedOrders
from matching.book.orders_by_id import OrdersById
from matching.book.orders_by_name import OrdersByName
from matching.orders.order import Order


@final
class Directory:
    def __init__(self) -> None:
        self.by_id: Final = OrdersById()
        self.open_orders = 0
        self._by_owner: Final[dict[str, OrdersByName]] = {}  # open orders only
        self._finished: Final = FinishedOrders()

    def find(self, owner: str, cl_ord_id: str) -> Order | None:
        names = self._by_owner.get(owner)
        return None if names is None else names.get(cl_ord_id) or self._finished.find(owner, cl_ord_id)

    def all_named(self, cl_ord_id: str) -> list[Order]:
        """Of every owner."""
        holders = [names.get(cl_ord_id) for names in self._by_owner.values()]
        return [order for order in holders if order is not None] + self._finished.all_named(cl_ord_id)

    def is_live(self, owner: str, cl_ord_id: str) -> bool:
        names = self._by_owner.get(owner)
        return names is not None and names.get(cl_ord_id) is not None

    def open_orders_of(self, owner: str) -> list[Order]:
        """Oldest first."""
        names = self._by_owner.get(owner)
        orders = [self.by_id.get(order_id) for order_id in ([] if names is None else sorted(names.order_ids()))]
        return [order for order in orders if order is not None]

    def finished_orders(self) -> list[Order]:
        """Oldest first."""
        return self._finished.oldest_first()

    def add(self, order: Order) -> None:
        self.by_id.add(order)
        self.open_orders += 1
        self._name(order)

    def rename(self, order: Order, cl_ord_id: str) -> None:
        self._by_owner[order.owner].discard(order)
        self._finished.give_up_name(order)
        order.cl_ord_id = cl_ord_id
        self._name(order)

    def retire(self, order: Order) -> None:
        self.open_orders -= 1
        self._by_owner[order.owner].discard(order)
        forgotten = self._finished.add(order)
        if forgotten is not None:
            self.by_id.remove(forgotten)

    def _name(self, order: Order) -> None:
        names = self._by_owner.get(order.owner)
        if names is None:
            names = self._by_owner[order.owner] = OrdersByName(self.by_id)
        if order.is_open:
            names.add(order)
