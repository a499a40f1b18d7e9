"""Finds one owner's open orders by ClOrdID.

A dict would stop trading while it rebuilt a million entries. This is extendible hashing: the table is made of small
pages, and a full one splits in two. A page holds only numbers, so a search reads no order but the one that it finds.
"""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64, mypyc_attr

from matching.book.orders_by_id import OrdersById
from matching.orders.order import Order

_PAGE_BITS: Final = 10  # the lowest of a hash choose the slot, and the next ones the page
_SLOT_MASK: Final = (1 << _PAGE_BITS) - 2
_MOST_IN_PAGE: Final = 320
_EMPTY_PAGE: Final = vec[i64]([0] * (1 << _PAGE_BITS))


@final
@mypyc_attr(acyclic=True)
class _Page:
    """A slot is two numbers: a name's hash, and its OrderID or 0. A name that finds its slot taken has the next."""

    def __init__(self, depth: i64) -> None:
        self.depth = depth  # how many bits of the hash lead here
        self.count: i64 = 0
        self.slots: Final = _EMPTY_PAGE[:]

    def put(self, key: i64, order_id: i64) -> None:
        slots, at = self.slots, key & _SLOT_MASK
        while slots[at + 1]:
            at = (at + 2) & _SLOT_MASK
        slots[at], slots[at + 1] = key, order_id
        self.count += 1

    def discard(self, key: i64, order_id: i64) -> None:
        slots, gap = self.slots, key & _SLOT_MASK
        while slots[gap + 1] != order_id:
            if not slots[gap + 1]:
                return
            gap = (gap + 2) & _SLOT_MASK
        at = (gap + 2) & _SLOT_MASK
        while slots[at + 1]:  # a name that was pushed past the gap must move up, or a search would stop short of it
            if (at - (slots[at] & _SLOT_MASK)) & _SLOT_MASK >= (at - gap) & _SLOT_MASK:
                slots[gap], slots[gap + 1], gap = slots[at], slots[at + 1], at
            at = (at + 2) & _SLOT_MASK
        slots[gap + 1] = 0
        self.count -= 1


@final
class OrdersByName:
    def __init__(self, by_id: OrdersById) -> None:
        self._by_id: Final = by_id
        self._pages: Final = [_Page(0)]  # a power of two long; a shallow page stands here several times

    def get(self, cl_ord_id: str) -> Order | None:
        key: i64 = hash(cl_ord_id)
        slots, at = self._page(key).slots, key & _SLOT_MASK
        while slots[at + 1]:
            if slots[at] == key:
                order = self._by_id.get(slots[at + 1])
                if order is not None and order.cl_ord_id == cl_ord_id:
                    return order
            at = (at + 2) & _SLOT_MASK
        return None

    def order_ids(self) -> list[int]:
        found: list[int] = []
        for place, page in enumerate(self._pages):
            if place >> page.depth == 0:
                found += [page.slots[at] for at in range(1, len(page.slots), 2) if page.slots[at]]
        return found

    def add(self, order: Order) -> None:
        key: i64 = hash(order.cl_ord_id)
        while self._page(key).count >= _MOST_IN_PAGE:
            self._split(key)
        self._page(key).put(key, order.order_id)

    def discard(self, order: Order) -> None:
        key: i64 = hash(order.cl_ord_id)
        self._page(key).discard(key, order.order_id)

    def _page(self, key: i64) -> _Page:
        return self._pages[key >> _PAGE_BITS & len(self._pages) - 1]

    def _split(self, key: i64) -> None:
        pages, full = self._pages, self._page(key)
        stride: i64 = 1 << full.depth
        if stride == len(pages):
            pages.extend(pages.copy())
        low, high = _Page(full.depth + 1), _Page(full.depth + 1)
        place = key >> _PAGE_BITS & stride - 1
        while place < len(pages):
            pages[place] = high if place & stride else low
            place += stride
        for at in range(0, len(full.slots), 2):
            if full.slots[at + 1]:
                self._page(full.slots[at]).put(full.slots[at], full.slots[at + 1])
