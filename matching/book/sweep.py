"""What an order would do to the book, worked out before anything is done.

A fill-or-kill order or an aggregated minimum may then throw the whole plan away.
"""

from __future__ import annotations

from typing import final

from mypy_extensions import mypyc_attr

from matching.book.book import Book
from matching.orders.order import SUPER_AGGRESSIVE, Order
from matching.terms.citations import Rule
from matching.terms.prices import NO_PRICE


@final
@mypyc_attr(acyclic=True, free_list_len=1)
class Match:
    """A trade with one resting order or, with no price, the cuts that prevent one."""

    def __init__(self, resting: Order, quantity: int, price: int, rule: Rule, resting_removes: bool) -> None:
        self.resting = resting
        self.quantity = quantity
        self.price = price
        self.rule = rule
        self.resting_removes = resting_removes
        self.arriving_cut = 0


@final
class Turn:
    """A resting order's place in line, or that of its reserve size, with the price at which it can trade."""

    def __init__(self, resting: Order, size: int, price: int, shown_part: Turn | None) -> None:
        self.resting = resting
        self.size = size
        self.price = price
        self.shown_part = shown_part  # if this is reserve size
        self.is_displayed = shown_part is None and not resting.is_hidden
        self.is_held_down = resting.min_qty > 0 and price != resting.ranked
        self.comes_at = resting.ranked  # the level of the book at which its turn comes
        self.traded = False


@final
class RiskTally:
    """The Risk Monitor's totals and lockouts, as they would stand after the trades planned so far."""

    def __init__(self, totals: dict[str, tuple[int, int]]) -> None:
        self.totals = totals
        self.lockouts: dict[tuple[str, str], str] = {}
        self.firms: set[str] = set()  # the firms locked out


@final
@mypyc_attr(acyclic=True, free_list_len=1)
class Sweep:
    def __init__(self, book: Book, order: Order, limit: int, was_resting: bool) -> None:
        self.book = book
        self.order = order
        self.side = book.side_of(order)
        self.limit = limit
        self.was_resting = was_resting
        # Never through the away offer, unless it is a newly arriving intermarket sweep.
        away = NO_PRICE if order.is_iso and not was_resting else self.side.contra.away
        self.price = self.side.capped(limit, away)
        self.reach = self.side.capped(max(1, limit + self.side.sign * order.discretion), away)
        self.remaining = order.leaves
        self.filled = 0
        self.stopped = False
        self.passed_plain_order = False  # one that is not Super Aggressive
        self.matches: list[Match] = []
        self.met_in_range: set[int] | None = None  # the orders met through their discretion
        self.turns: list[Turn] | None = None  # the line, last first, where a held-down minimum changes it
        self.risk: RiskTally | None = None

    @property
    def goes_on(self) -> bool:
        return self.remaining > 0 and not self.stopped

    def trade(self, resting: Order, size: int, price: int, rule: Rule, resting_removes: bool) -> None:
        quantity = min(size, self.remaining)
        self.matches.append(Match(resting, quantity, price, rule, resting_removes))
        self.remaining -= quantity
        self.filled += quantity

    def improvement_at(self, price: int) -> int:
        return self.side.sign * (self.limit - price)

    def note_passed(self, resting: Order) -> None:
        self.passed_plain_order = self.passed_plain_order or resting.routing != SUPER_AGGRESSIVE

    def explain(self, resting: Order, rule: Rule, texts: tuple[str, str]) -> None:
        """Tell both orders why they did not trade with each other."""
        ledger = self.book.ledger
        ledger.note_pass(self.order, resting, rule, texts[0])
        ledger.note_pass(resting, self.order, rule, texts[1])
