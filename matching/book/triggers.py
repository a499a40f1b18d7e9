"""Which resting orders of one side a change of quotes can affect.

Keys are prices times the side's sign, so that higher is more aggressive for buys and sells alike.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Final, final

from matching.orders.order import MIDPOINT_DISCRETIONARY, MULTIPLE_SLIDE, NO_PEG, PRICE_ADJUST, Order
from matching.orders.watchlist import LOWEST_KEY, Watchlist
from matching.terms.prices import NO_PRICE

if TYPE_CHECKING:
    from matching.book.side import BookSide

_UNSEEN: Final = -1


def is_watched_alike_at_any_price(order: Order) -> bool:
    """A hidden peg that `Triggers.watch` files only under its limit."""
    is_plain = not (order.discretion or order.following or order.is_market or order.peg == MIDPOINT_DISCRETIONARY)
    return order.peg != NO_PEG and order.is_hidden and is_plain


@final
class PegGroup:
    """The pegs that follow one reference price, keyed by the reference at which they stop at their limit."""

    def __init__(self, peg: int) -> None:
        self.peg = peg
        self.orders = Watchlist()
        self._greatest_offset = 0
        self._reference = _UNSEEN
        self._pinned_up_to = LOWEST_KEY

    def add(self, order: Order, side: BookSide) -> None:
        sign, limit = side.sign, order.working_limit
        if order.peg_difference:  # its price is rounded to a tick, so a limit between ticks holds only from the next
            limit = side.contra.rounded_inward(limit)
        self._greatest_offset = max(self._greatest_offset, sign * order.peg_difference)
        self.orders.add(order, sign * (limit - order.peg_difference))

    def forget(self) -> None:
        """Have the next look take in every peg."""
        self._reference = _UNSEEN
        self._pinned_up_to = LOWEST_KEY

    def collect_moved(self, reference: int, away: int, sign: int, found: list[Order]) -> None:
        """Every peg but those that sat at their limit before this change and still do."""
        pinned_up_to = LOWEST_KEY if reference == NO_PRICE else sign * reference
        if reference != NO_PRICE and away != NO_PRICE:
            pinned_up_to = min(pinned_up_to, sign * away - self._greatest_offset)
        if reference != self._reference or pinned_up_to != self._pinned_up_to:
            self.orders.collect_above(min(pinned_up_to, self._pinned_up_to), found)
            self._reference = reference
            self._pinned_up_to = pinned_up_to


@final
class Triggers:
    def __init__(self) -> None:
        self.in_use = False
        self.retreating = Watchlist()  # step back when the away offer falls below the key
        self.rerouting = Watchlist()  # route when the away offer falls below the key
        self.freed_to_route: list[Order] = []  # with no move of that offer
        self.awaiting_away = Watchlist()  # step up when the away offer rises above the negated key
        self.awaiting_clear = Watchlist()  # the same, once this book's displayed offer is above it too
        self.discretionary = Watchlist()  # the key is the top of the range
        self.up_to_midpoint = Watchlist()  # midpoint discretionary orders, by their limits
        self.market_orders = Watchlist()  # those that a band or the short-sale test holds, by their negated prices
        self.displayed_pegs = Watchlist()
        self.pegs: list[PegGroup] = []  # the hidden ones
        self._displayed_pegs_saw = (_UNSEEN, _UNSEEN)
        self._short_sales_saw = (_UNSEEN, _UNSEEN)

    def forget(self) -> None:
        """Have the next look take in every peg."""
        self._displayed_pegs_saw = (_UNSEEN, _UNSEEN)
        for group in self.pegs:
            group.forget()

    def disturbs_displayed_pegs(self, reference: int, obstacle: int) -> bool:
        before, self._displayed_pegs_saw = self._displayed_pegs_saw, (reference, obstacle)
        return before[0] != reference or before[1] != obstacle

    def forget_displayed_pegs(self) -> None:
        self._displayed_pegs_saw = (_UNSEEN, _UNSEEN)

    def note_restricted_nbbo(self, bid: int, offer: int) -> None:
        """Under the short-sale test a pegged offer depends on both sides, whatever it follows."""
        before, self._short_sales_saw = self._short_sales_saw, (bid, offer)
        if before[0] != bid or before[1] != offer:
            for group in self.pegs:
                group.forget()

    def watch(self, order: Order, side: BookSide) -> None:
        if order.display_price == order.ranked and not (
            order.is_hidden or order.following or order.reroutes or order.discretion or order.peg or order.is_market
        ):
            return
        self.in_use = True
        sign = side.sign
        if order.peg != NO_PEG:
            self._watch_peg(order, side)
        elif order.display_price != order.ranked:
            self.retreating.add(order, sign * order.ranked)
        if order.following:
            self._watch_follower(order, side)
        if order.reroutes:
            self.rerouting.add(order, sign * order.working_limit + 1)
        if order.discretion and order.ranked != NO_PRICE:
            self.discretionary.add(order, sign * order.ranked + order.discretion)
        if order.is_market:
            self.market_orders.add(order, -sign * order.ranked)

    def _watch_peg(self, order: Order, side: BookSide) -> None:
        if order.peg == MIDPOINT_DISCRETIONARY and order.ranked != NO_PRICE:
            self.up_to_midpoint.add(order, side.sign * order.working_limit)
        if not order.is_hidden:
            self.displayed_pegs.add(order, 0)
            return
        for group in self.pegs:
            if group.peg == order.peg:
                group.add(order, side)
                return
        self.pegs.append(PegGroup(order.peg))
        self.pegs[-1].add(order, side)

    def _watch_follower(self, order: Order, side: BookSide) -> None:
        sign, limit = side.sign, order.working_limit
        next_display = order.locking_price if order.display == PRICE_ADJUST else side.tick_beyond(order.display_price)
        self.awaiting_clear.add(order, -sign * side.capped(next_display, limit))
        if order.display == MULTIPLE_SLIDE and order.ranked != limit:
            self.awaiting_away.add(order, 1 - sign * side.capped(side.tick_beyond(order.ranked), limit))
