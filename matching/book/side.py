"""One side of a book: its price levels, and the comparisons that let a rule be written once for both sides."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from matching.book.triggers import Triggers
from matching.orders.level import Level, queue_for
from matching.orders.order import IDLE, RESTING, Order
from matching.orders.watchlist import Watchlist, unwatch
from matching.terms.prices import MAX_PRICE, NO_PRICE, Increments


@final
class BookSide:
    contra: BookSide

    def __init__(self, sign: int, increments: Increments, pro_rata: bool) -> None:
        self.sign: Final[i64] = sign  # 1 for bids, -1 for offers
        self.name = "bid" if sign > 0 else "offer"
        self.unlimited = MAX_PRICE if sign > 0 else 1
        self.increments = increments
        self.pro_rata = pro_rata
        self.away = NO_PRICE  # the away markets' best price on this side
        self.away_moved = False
        self.band = NO_PRICE  # in force: the upper band for bids, the lower for offers
        self.band_moved = False
        self.best: Level | None = None
        self.idle: dict[int, Order] = {}
        self.triggers: Final = Triggers()
        self.stops = Watchlist()  # unelected, under their negated stop prices
        self._levels: Final[list[Level]] = []  # worst first, since most changes are near the best
        self._displayed_size = 0

    # Prices, read as for a buy.

    def locks(self, price: int, contra_price: int) -> bool:
        """Is `price` at or above `contra_price`? Nothing locks a missing price."""
        return contra_price != NO_PRICE and (price >= contra_price if self.sign > 0 else price <= contra_price)

    def crosses(self, price: int, contra_price: int) -> bool:
        return contra_price != NO_PRICE and (price > contra_price if self.sign > 0 else price < contra_price)

    def capped(self, price: int, bound: int) -> int:
        """The lower of the two, or the one that is not missing."""
        return bound if price == NO_PRICE or self.crosses(price, bound) else price

    def higher(self, price: int, other: int) -> int:
        return other if price == NO_PRICE or (other != NO_PRICE and self.crosses(other, price)) else price

    def rounded_inward(self, price: int) -> int:
        return self.increments.floor(price) if self.sign > 0 else self.increments.ceiling(price)

    def tick_short_of(self, price: int) -> int:
        return self.rounded_inward(price - self.sign)

    def tick_beyond(self, price: int) -> int:
        return self.contra.tick_short_of(price)

    # What the side holds.

    def displayed_within(self, bound: int, least_size: int = 1) -> int:
        """The best price, no worse than `bound` if there is one, that displays at least this size."""
        level = self.best if self._displayed_size >= least_size else None
        while level is not None and (bound == NO_PRICE or self.locks(level.price, bound)):
            if level.displayed_size >= least_size:
                return level.price
            level = level.worse
        return NO_PRICE

    def unpegged_within(self, bound: int, least_size: int) -> int:
        """The same, leaving out what displayed pegs show."""
        level = self.best if self._displayed_size >= least_size else None
        while level is not None and (bound == NO_PRICE or self.locks(level.price, bound)):
            if level.displayed_size - level.pegged_size >= least_size:
                return level.price
            level = level.worse
        return NO_PRICE

    def displayed_size_at(self, price: int) -> int:
        index = self._index_of(price)
        found = index < len(self._levels) and self._levels[index].price == price
        return self._levels[index].displayed_size if found else 0

    def best_ranked(self) -> int:
        level = self.best
        while level is not None and level.first is None:
            level = level.worse
        return NO_PRICE if level is None else level.price

    def in_priority(self, most: int = -1) -> list[Order]:
        orders: list[Order] = []
        level = self.best
        while level is not None and len(orders) != most:
            order = level.first
            while order is not None and len(orders) != most:
                orders.append(order)
                order = order.behind
            level = level.worse
        return orders

    def ranked_from(self, price: int) -> list[Order]:
        """In priority, the orders ranked at this price or a better one."""
        orders: list[Order] = []
        level = self.best
        while level is not None and self.locks(level.price, price):
            order = level.first
            while order is not None:
                orders.append(order)
                order = order.behind
            level = level.worse
        return orders

    # Changes.

    def add(self, order: Order) -> None:
        """Rest an order at its ranked price, last in its class; a peg with no price goes idle."""
        self._place_last(order)
        self.triggers.watch(order, self)

    def put_back(self, order: Order, ahead: Order | None) -> None:
        """Undo `remove`, given the order that stood just ahead of it."""
        self._place(order, self._level_at(order.ranked), ahead)
        self.triggers.watch(order, self)

    def move_peg(self, order: Order, ranked: int) -> None:
        """As `remove` and `add`, for an order that need not be watched anew."""
        self._take_off(order)
        order.ranked = ranked
        self._place_last(order)

    def remove(self, order: Order) -> None:
        unwatch(order)
        self._take_off(order)

    def show(self, order: Order, size: int) -> None:
        """Change the size that an order displays, leaving its place."""
        if order.display_level is not None:
            order.display_level.displayed_size += size - order.shown
            self._displayed_size += size - order.shown
            if order.peg:
                order.display_level.pegged_size += size - order.shown
        order.shown = size

    def _take_off(self, order: Order) -> None:
        level, display_level = order.level, order.display_level
        if level is None:
            self.idle.pop(order.order_id, None)
            return
        level.unlink(order)
        if display_level is not None:
            display_level.displayed_size -= order.shown
            self._displayed_size -= order.shown
            if order.peg:
                display_level.pegged_size -= order.shown
            order.display_level = None
            display_level.displaying -= 1
            if display_level is not level:
                self._drop_if_empty(display_level)
        self._drop_if_empty(level)

    def _place_last(self, order: Order) -> None:
        if order.ranked == NO_PRICE:
            order.state = IDLE
            self.idle[order.order_id] = order
            return
        order.queue = queue_for(order, self.pro_rata)
        level = self._level_at(order.ranked)
        self._place(order, level, level.last_up_to(order.queue))

    def _place(self, order: Order, level: Level, ahead: Order | None) -> None:
        order.state = RESTING
        level.link(order, ahead)
        if order.display_price != NO_PRICE:
            display_level = level if order.display_price == level.price else self._level_at(order.display_price)
            display_level.displayed_size += order.shown
            display_level.displaying += 1
            self._displayed_size += order.shown
            if order.peg:
                display_level.pegged_size += order.shown
            order.display_level = display_level

    def _index_of(self, price: int) -> i64:
        levels, key = self._levels, self.sign * price
        low: i64 = 0
        high: i64 = len(levels)
        while low < high:
            middle = (low + high) >> 1
            if self.sign * levels[middle].price < key:
                low = middle + 1
            else:
                high = middle
        return low

    def _level_at(self, price: int) -> Level:
        levels, index = self._levels, self._index_of(price)
        if index < len(levels) and levels[index].price == price:
            return levels[index]
        level = Level(price)
        level.worse = levels[index - 1] if index else None
        if index < len(levels):
            levels[index].worse = level
        else:
            self.best = level
        levels.insert(index, level)
        return level

    def _drop_if_empty(self, level: Level) -> None:
        if level.first is not None or level.displaying:
            return
        levels, index = self._levels, self._index_of(level.price)
        levels.pop(index)
        if index < len(levels):
            levels[index].worse = level.worse
        else:
            self.best = level.worse
