"""The latest orders to finish, so that a late cancel is told "too late" and not "unknown".

Few are ever asked for, and those soon after they finish. So they have no index to keep up: a search by ClOrdID reads
their hashes from the newest back.
"""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from matching.orders.order import Order
from matching.orders.prefetch import GROUP, Prefetcher

REMEMBERED_ORDERS: Final = 20_000

_NO_KEYS: Final = vec[i64]([0] * REMEMBERED_ORDERS)


@final
class FinishedOrders:
    def __init__(self) -> None:
        self._orders: Final[list[Order]] = []  # a ring once it is full
        self._keys: Final = _NO_KEYS[:]
        self._count: i64 = 0  # of all that have ever finished
        self._prefetcher: Final = Prefetcher()
        # For each owner's ClOrdID that a replace has lately given up, the count at that time.
        self._given_up: dict[tuple[str, str], int] = {}
        self._given_up_earlier: dict[tuple[str, str], int] = {}

    def oldest_first(self) -> list[Order]:
        oldest = self._count % REMEMBERED_ORDERS
        return self._orders[oldest:] + self._orders[:oldest]

    def add(self, order: Order) -> Order | None:
        """Gives the order that is forgotten to make room."""
        place = self._count % REMEMBERED_ORDERS
        self._count += 1
        self._keys[place] = hash(order.cl_ord_id)
        if self._count <= REMEMBERED_ORDERS:
            self._orders.append(order)
            return None
        if place % GROUP == 0:
            self._prefetcher.fetch(self._orders, place)
        forgotten, self._orders[place] = self._orders[place], order
        return forgotten

    def give_up_name(self, order: Order) -> None:
        """An open order is leaving its ClOrdID, which must not fall back to a finished order that once had it."""
        if len(self._given_up) == REMEMBERED_ORDERS:
            self._given_up_earlier, self._given_up = self._given_up, {}
        self._given_up[order.owner, order.cl_ord_id] = self._count

    def find(self, owner: str, cl_ord_id: str) -> Order | None:
        keys, key = self._keys, i64(hash(cl_ord_id))
        since: i64 = self._given_up.get((owner, cl_ord_id)) or self._given_up_earlier.get((owner, cl_ord_id), 0)
        place = self._count % REMEMBERED_ORDERS
        left: i64 = min(self._count - since, i64(len(self._orders)))
        while left:  # compiled, `for _` would make an object for each turn
            left -= 1
            if place == 0:
                place = REMEMBERED_ORDERS
            place -= 1
            if keys[place] == key:
                order = self._orders[place]
                if order.cl_ord_id == cl_ord_id and order.owner == owner:
                    return order
        return None

    def all_named(self, cl_ord_id: str) -> list[Order]:
        keys, key = self._keys, i64(hash(cl_ord_id))
        alike = [self._orders[place] for place in range(len(self._orders)) if keys[place] == key]
        return [order for order in alike if order.cl_ord_id == cl_ord_id]
