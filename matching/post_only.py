"""Post Only (Rule 11.6(n)(4)), and its liquidity swap with Super Aggressive and Non-Displayed Swap orders.

SR-CboeEDGX-2018-025 and SR-CboeBYX-2018-009. Here the Post Only order is a sell, as in the filings.
"""

from __future__ import annotations

from matching import citations
from matching.citations import Rule
from matching.order import NON_DISPLAYED_SWAP, SUPER_AGGRESSIVE, Order
from matching.prices import DOLLAR, dollars
from matching.sweep import Sweep


def removes_at(sweep: Sweep, price: int) -> bool:
    """Under $1.00, or when the price improvement is worth the fee paid and the rebate lost."""
    rules = sweep.book.rules
    if rules.trades_options:
        return False
    return sweep.limit < DOLLAR or _improvement(sweep, price) >= rules.post_only_improvement


def swap_rule(sweep: Sweep, resting: Order, price: int) -> Rule | None:
    """The rule under which this bid removes the Post Only order. With none, the bid is passed over or ends the walk."""
    if resting.routing == NON_DISPLAYED_SWAP:
        return citations.NON_DISPLAYED_SWAP

    rule, why = citations.POST_ONLY, "the resting order is neither Super Aggressive nor Non-Displayed Swap"
    if resting.routing != SUPER_AGGRESSIVE:
        sweep.passed_plain_order = True
    else:
        rule, why = citations.SUPER_AGGRESSIVE, _bar_to_super_aggressive(sweep, resting)
        if not why:
            return rule

    # No swap goes ahead of a displayed order. A hidden one cedes its priority.
    sweep.stopped = not resting.is_hidden
    because = f"{_why_not_removed(sweep, price)}, and {why}"
    if sweep.stopped:
        because += "; no order behind a displayed one may swap"
    sweep.explain(resting, rule, f"did not trade at {dollars(price)}: {because}", f"did not trade: {because}")
    return None


def _bar_to_super_aggressive(sweep: Sweep, resting: Order) -> str:
    if not sweep.book.rules.super_aggressive_amended:
        return "before 2018-07-11 any other order ahead of it blocked the swap" if sweep.passed_plain_order else ""
    priced_through = sweep.side.crosses(sweep.limit, resting.ranked)
    if sweep.order.is_hidden and not priced_through:
        return "a Super Aggressive order swaps only with a displayed Post Only order"
    return ""


def _improvement(sweep: Sweep, price: int) -> int:
    return sweep.side.sign * (sweep.limit - price)


def _why_not_removed(sweep: Sweep, price: int) -> str:
    rules = sweep.book.rules
    if rules.trades_options:
        return "an options Post Only order never removes"
    return (
        f"the Post Only order's price improvement of {dollars(_improvement(sweep, price))} "
        f"is less than the {dollars(rules.post_only_improvement)} of fee and rebate"
    )
