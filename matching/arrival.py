"""An arriving order trades with this book, routes, and then posts or is cancelled."""

from __future__ import annotations

from matching import citations
from matching.book import Book
from matching.events import NO_LIQUIDITY, OTHER, POSTED
from matching.execution import trade_on_arrival
from matching.order import ARRIVING, FOK, NO_PEG, Order
from matching.pegs import nbbo_in_words, peg_rule, pegged_price
from matching.posting import post
from matching.prices import NO_PRICE, dollars
from matching.protections import drill_through_price, put_strike
from matching.routing import take_away_quote
from matching.side import BookSide


def arrive(book: Book, order: Order) -> None:
    side, rules = book.side_of(order), book.rules
    order.state = ARRIVING
    order.deadline = 0
    order.working_limit = order.limit or side.unlimited
    if rules.trades_options and rules.risk_controls:
        _arrive_protected(book, side, order)
        return
    if order.is_market:
        order.working_limit = _collar(book, side)

    price = order.working_limit if order.peg == NO_PEG else pegged_price(book, order)
    if price != NO_PRICE:
        _trade_and_route(book, order, price)
    if order.leaves == 0:
        return
    if order.is_market or order.is_immediate:
        _cancel_remainder(book, side, order, price)
    elif price == NO_PRICE:
        book.ledger.give_new_time(order)
        side.add(order)
        book.ledger.record(POSTED, order, peg_rule(order), nbbo_in_words(book))
    else:
        post(book, order, price)


def _arrive_protected(book: Book, side: BookSide, order: Order) -> None:
    """An options order goes no further than its drill-through price, and rests there only for a moment."""
    drill_through = drill_through_price(book, side)
    drilled = drill_through != NO_PRICE and (order.is_market or side.crosses(order.limit, drill_through))
    if drilled:
        order.working_limit = drill_through
    strike = put_strike(book, side) if order.is_market and drilled else NO_PRICE
    at_strike = side.locks(order.working_limit, strike)
    if at_strike:
        order.working_limit = strike - 1

    _trade_and_route(book, order, order.working_limit)
    if order.leaves == 0:
        return
    if at_strike:
        text = f"the rest of the market order would buy the put at or above its strike of {dollars(strike)}"
        book.cancel(order, citations.BUY_PUT, OTHER, text)
        return
    if drilled:
        book.ledger.note(order, citations.DRILL_THROUGH, f"held to its drill-through price of {dollars(drill_through)}")
    if order.is_immediate or (order.is_market and not drilled):
        _cancel_remainder(book, side, order, order.working_limit)
        return
    if drilled:
        order.deadline = book.ledger.now + book.rules.class_of(book.instrument).drill_through_rest_ns
    post(book, order, order.working_limit)


def _collar(book: Book, side: BookSide) -> int:
    """A market order stops at the greater of a fixed amount and a percentage through the NBO that it met."""
    offer, rules = book.national_best(side.contra), book.rules
    if offer == NO_PRICE:
        return side.unlimited
    return max(1, offer + side.sign * max(rules.collar_amount, offer * rules.collar_basis_points // 10_000))


def _trade_and_route(book: Book, order: Order, price: int) -> None:
    """This book goes first at each price."""
    trade_on_arrival(book, order, price)
    if order.is_routable and not order.is_iso and order.time_in_force != FOK:
        while take_away_quote(book, order, citations.ROUTING) and order.leaves:
            trade_on_arrival(book, order, price)


def _cancel_remainder(book: Book, side: BookSide, order: Order, price: int) -> None:
    away, best = side.contra.away, side.contra.best_ranked()
    rule = citations.TIME_IN_FORCE
    if price == NO_PRICE:
        rule, text = peg_rule(order), f"it has no price to peg to: {nbbo_in_words(book)}"
    elif not order.is_iso and side.locks(price, away) and (best == NO_PRICE or side.crosses(best, away)):
        rule = citations.TRADE_THROUGH
        text = f"it does not route, and may not trade through the away {side.contra.name} of {dollars(away)}"
    elif order.time_in_force == FOK:
        text = f"this book cannot fill all {book.size_in_words(order.leaves)} of a fill-or-kill order"
    elif order.min_qty and side.locks(price, best):
        rule, text = citations.MINIMUM_QUANTITY, f"nothing within its price meets its minimum of {order.minimum}"
    elif price == side.unlimited and order.is_market:
        text = f"there is no {side.contra.name} left to trade with"
    elif order.is_market and not (book.rules.trades_options and book.rules.risk_controls):
        rule, text = citations.MARKET_COLLAR, f"nothing is left to trade with up to its collar of {dollars(price)}"
    else:
        text = f"nothing is left to trade with at {dollars(price)} or better"
    book.cancel(order, rule, NO_LIQUIDITY, text)
