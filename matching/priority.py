"""Walks the other side in priority: ranked price, then class, then time (Rule 11.9(a)).

Here the arriving order is a sell, walking the bids.
"""

from __future__ import annotations

from matching import citations
from matching.citations import Rule
from matching.level import CUSTOMERS, Level
from matching.match_prevention import plan_prevention, prevents
from matching.minimum_quantity import minimums_allow
from matching.order import POST_ONLY, SUPER_AGGRESSIVE, Order
from matching.post_only import removes_at, swap_rule
from matching.prices import NO_PRICE, dollars
from matching.pro_rata import allocate
from matching.sweep import Match, Sweep
from matching.trade_price import trade_price


def plan(sweep: Sweep) -> None:
    side = sweep.side
    # Rule 11.6(h) may deny a re-priced minimum its own price, at which swaps and discretion trade.
    has_own_price = side.locks(sweep.reach, sweep.price)
    level = _walk(sweep, side.contra.best, sweep.price if has_own_price else sweep.reach, False)
    if not has_own_price:
        return
    if sweep.order.routing == POST_ONLY:
        _walk(sweep, side.contra.best, sweep.price, True)
    if sweep.goes_on and not side.contra.triggers.discretionary.is_empty:
        _meet_discretion(sweep)
    if sweep.reach != sweep.price:
        _walk(sweep, level, sweep.reach, False)  # it uses its own discretion last, and as little as it can


def _walk(sweep: Sweep, level: Level | None, bound: int, swapping: bool) -> Level | None:
    """From this level down to `bound`. Gives the next level."""
    while True:
        if sweep.ceded:
            _meet_ceded(sweep, sweep.ceded, bound, NO_PRICE if level is None else level.price)
        if level is None or not sweep.goes_on or not sweep.side.locks(bound, level.price):
            return level
        if sweep.side.pro_rata and not swapping:
            _share_level(sweep, level)
        else:
            _walk_level(sweep, level, swapping)
        level = level.worse


def _walk_level(sweep: Sweep, level: Level, swapping: bool) -> None:
    reserves: list[Order] = []
    resting = level.first
    while resting is not None and sweep.goes_on:
        size = resting.leaves if resting.is_hidden else resting.shown
        if _meet(sweep, resting, size, swapping) and size < resting.leaves:
            reserves.append(resting)
        resting = resting.behind
    for reserve in reserves:
        if sweep.goes_on:
            _meet(sweep, reserve, reserve.leaves - reserve.shown, swapping)


def _meet(sweep: Sweep, resting: Order, size: int, swapping: bool) -> bool:
    """Plan a trade with this much of a resting order, if every rule allows it."""
    if sweep.met_in_range is not None and resting.order_id in sweep.met_in_range:
        return False
    price = _price_within_reach(sweep, resting, resting.ranked, swapping)
    if price == NO_PRICE:
        return False
    if sweep.order.routing == POST_ONLY and removes_at(sweep, price) == swapping:
        return False  # what it removes goes in the first walk, and the rest in the swap
    if not swapping:
        if resting.min_qty and price != resting.ranked and _would_pass_displayed(sweep, resting, price):
            _cede(sweep, resting, price)
            return False
        return _trade(sweep, resting, size, price, _trade_rule(sweep, resting, price), False)
    rule = swap_rule(sweep, resting, price)
    return rule is not None and _trade(sweep, resting, size, sweep.price, rule, True)


def _would_pass_displayed(sweep: Sweep, resting: Order, price: int) -> bool:
    """Is a bid that ranks below this one displayed at `price` or better? Those above it have had their turn."""
    bids = sweep.side.contra
    level = None if resting.level is None else resting.level.worse
    while level is not None and bids.locks(level.price, price):
        bid = level.first
        while bid is not None and not bid.is_hidden:
            if bids.locks(bid.display_price, price):
                return True
            bid = bid.behind
        level = level.worse
    return False


def _cede(sweep: Sweep, resting: Order, price: int) -> None:
    """Rule 11.6(h): a minimum held down to a displayed bid, or below one, goes last at the price it can trade at."""
    ceded = sweep.ceded = sweep.ceded or []
    at = len(ceded)
    while at and sweep.side.contra.crosses(price, ceded[at - 1].price):
        at -= 1
    ceded.insert(at, Match(resting, resting.leaves, price, citations.MINIMUM_QUANTITY, False))


def _meet_ceded(sweep: Sweep, ceded: list[Match], bound: int, next_price: int) -> None:
    side = sweep.side
    while ceded and sweep.goes_on and side.locks(bound, ceded[0].price) and not side.locks(ceded[0].price, next_price):
        match = ceded.pop(0)
        _trade(sweep, match.resting, match.quantity, match.price, match.rule, False)


def _price_within_reach(sweep: Sweep, resting: Order, start: int, swapping: bool) -> int:
    price = trade_price(sweep.book, resting, start)
    if sweep.side.locks(sweep.reach, price):
        return price
    if swapping:
        sweep.passed_plain_order = sweep.passed_plain_order or resting.routing != SUPER_AGGRESSIVE
        sweep.stopped = not resting.is_hidden
    else:
        rule = citations.MINIMUM_QUANTITY if resting.min_qty else citations.LOCKED_BOOK
        held = f"a resting {sweep.side.name} locks or crosses it, so it can trade no further than {dollars(price)}"
        sweep.explain(resting, rule, f"passed over an order at {dollars(start)}: {held}", f"passed over: {held}")
    return NO_PRICE


def _trade(sweep: Sweep, resting: Order, size: int, price: int, rule: Rule, resting_removes: bool) -> bool:
    if (resting.min_qty or sweep.order.min_qty) and not minimums_allow(sweep, resting, size):
        sweep.passed_plain_order = sweep.passed_plain_order or resting.routing != SUPER_AGGRESSIVE
        return False
    if prevents(sweep.order, resting):
        plan_prevention(sweep, resting)
        return False
    sweep.trade(resting, size, price, rule, resting_removes)
    return True


def _trade_rule(sweep: Sweep, resting: Order, price: int) -> Rule:
    if sweep.book.rules.trades_options:
        return citations.PRO_RATA if sweep.side.pro_rata else citations.PRICE_TIME
    if price != resting.ranked:
        return citations.MINIMUM_QUANTITY if resting.min_qty else citations.LOCKED_BOOK
    if sweep.order.routing == POST_ONLY:
        return citations.POST_ONLY
    return citations.DISCRETION if sweep.side.crosses(price, sweep.limit) else citations.PRIORITY


def _share_level(sweep: Sweep, level: Level) -> None:
    """Customers by time, then all others pro rata."""
    others: list[Order] = []
    prices: list[int] = []
    resting = level.first
    while resting is not None and sweep.goes_on:
        if resting.queue == CUSTOMERS or prevents(sweep.order, resting):
            _meet(sweep, resting, resting.leaves, False)
        elif sweep.order.routing != POST_ONLY:
            price = _price_within_reach(sweep, resting, resting.ranked, False)
            if price != NO_PRICE:
                others.append(resting)
                prices.append(price)
        resting = resting.behind
    if sweep.goes_on:
        for index, share in enumerate(allocate(sweep.remaining, [other.leaves for other in others])):
            if share:
                sweep.trade(others[index], share, prices[index], citations.PRO_RATA, False)


def _meet_discretion(sweep: Sweep) -> None:
    """A sell priced inside a bid's range trades at its own price, and the bid removes unless the sell is immediate."""
    # A market order's collar need not be a price that anything may trade at.
    contra, price = sweep.side.contra, sweep.side.rounded_inward(sweep.price) if sweep.order.is_market else sweep.price
    if contra.crosses(price, sweep.side.away):
        return  # the bid would pay more than the away offer
    in_range: list[Order] = []
    contra.triggers.discretionary.collect_above(contra.sign * price - 1, in_range)
    in_priority = sorted([(-contra.sign * bid.ranked, bid.queue, bid.priority, at) for at, bid in enumerate(in_range)])
    met: set[int] = set()
    sweep.met_in_range = met
    for _, _, _, at in in_priority:
        resting = in_range[at]
        if not sweep.goes_on:
            return
        met_already = sweep.side.locks(sweep.price, resting.ranked)
        if not met_already and trade_price(sweep.book, resting, price) == price:
            met.add(resting.order_id)
            _trade(sweep, resting, resting.leaves, price, citations.DISCRETION, not sweep.order.is_immediate)
