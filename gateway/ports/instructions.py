"""Reads Cboe's instruction codes into the engine's terms. What the simulator lacks is refused by name."""

from __future__ import annotations

from typing import Final

from gateway.ports import order_tags as tags
from gateway.ports.order_fields import (
    IneligibleError,
    OrderFields,
    complaint,
    look_up,
    not_simulated,
    read_price,
    read_quantity,
)
from gateway.ports.port import Port
from gateway.ports.venue_checks import check_as_venue, is_listed_exec_inst
from matching import events
from matching.commands import ResetRisk
from matching.orders import order as terms
from matching.orders.order import Order
from matching.rules.minimum_quantity import may_have_minimum
from matching.terms.instrument import parse_series
from matching.terms.markets import DARK_POOLS, OPTION_DESTINATIONS, STOCK_DESTINATIONS, market_code
from matching.terms.prices import NO_PRICE

ROUTING_INSTRUCTIONS: Final = {
    "R": terms.ROUTABLE,
    "B": terms.BOOK_ONLY,
    "P": terms.POST_ONLY,
    "S": terms.SUPER_AGGRESSIVE,
    "X": terms.AGGRESSIVE,
    "N": terms.NON_DISPLAYED_SWAP,
}
DISPLAY_INDICATORS: Final = {
    "V": terms.DEFAULT_DISPLAY,
    "S": terms.SLIDE,
    "L": terms.SLIDE_ON_LOCK,
    "M": terms.MULTIPLE_SLIDE,
    "P": terms.PRICE_ADJUST,
    "m": terms.MULTIPLE_PRICE_ADJUST,
    "R": terms.CANCEL_BACK,
    "I": terms.HIDDEN,
    "r": terms.HIDDEN_CANCEL_BACK,
    "v": terms.VISIBLE_PEG,
}
PEGS: Final = {
    "M": terms.MIDPOINT,
    "m": terms.MIDPOINT_UNLESS_LOCKED,
    "R": terms.PRIMARY_PEG,
    "P": terms.MARKET_PEG,
    "L": terms.ALTERNATE_MIDPOINT,
    "d": terms.MIDPOINT_DISCRETIONARY,
}
TIMES_IN_FORCE: Final = {
    "0": terms.DAY,
    "1": terms.GTC,
    "3": terms.IOC,
    "4": terms.FOK,
    "5": terms.GTX,
    "6": terms.GTD,
    "E": terms.PRE,
    "R": terms.REGULAR_HOURS,
    "T": terms.PTD,
    "X": terms.PTX,
}
_CAPACITIES: Final = "APR"
_OPTION_CAPACITIES: Final = "CFMUNBJ"
_LAST_PURGE_GROUP: Final = 65_535


def read_side(fields: OrderFields) -> int:
    side = fields.char(tags.SIDE) - ord("0")
    if side != terms.BUY and side != terms.SELL and side != terms.SELL_SHORT and side != terms.SELL_SHORT_EXEMPT:
        raise not_simulated(fields, tags.SIDE, fields.text(tags.SIDE))
    return side


def read_purge_group(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) <= 9 and 0 < int(text) <= _LAST_PURGE_GROUP):
        raise IneligibleError(f"CustomGroupID (7699) must be from 1 to {_LAST_PURGE_GROUP}")
    return int(text)


def read_instructions(order: Order, fields: OrderFields, port: Port) -> None:
    """All but the ids, the symbol and the firm. A port's defaults stand in for what the order leaves out."""
    order.quantity = order.leaves = read_quantity(fields, tags.ORDER_QTY)
    order.limit = read_price(fields, tags.PRICE)
    order.side = read_side(fields)
    _read_type(order, fields, port)
    if fields.has(tags.TIME_IN_FORCE):
        order.time_in_force = look_up(TIMES_IN_FORCE, fields, tags.TIME_IN_FORCE, fields.text(tags.TIME_IN_FORCE))
        if order.needs_expire_time and fields.has(tags.EXPIRE_TIME):
            order.expire_time = fields.timestamp(tags.EXPIRE_TIME)
    _read_display_and_routing(order, fields, port)
    order.prevent_match = port.default_prevent_match
    if fields.has_rare_tags:
        _read_rare_instructions(order, fields, port)
    if order.prevent_match:
        order.decrement_override = port.settings.decrement_override
    _read_capacity(order, fields, port)
    if port.dialect.checks_as_venue:
        check_as_venue(order, fields, port)


def _read_rare_instructions(order: Order, fields: OrderFields, port: Port) -> None:
    order.peg_difference = read_price(fields, tags.PEG_DIFFERENCE, True)
    order.max_floor = read_quantity(fields, tags.MAX_FLOOR)
    order.discretion = read_price(fields, tags.DISCRETION_AMOUNT)
    order.prevent_match = fields.text(tags.PREVENT_MATCH) or order.prevent_match
    if fields.has(tags.MIN_QTY):
        _read_minimum(order, fields, port)
    if fields.has(tags.ROUT_STRATEGY):
        _read_destination(order, fields, port)
    if fields.has(tags.CUSTOM_GROUP_ID):
        order.purge_group = read_purge_group(fields.text(tags.CUSTOM_GROUP_ID))
    if fields.has(tags.RISK_RESET) and fields.text(tags.RISK_RESET).strip("SFCG"):
        raise complaint(fields, tags.RISK_RESET, "may hold only S, F, C and G")
    if fields.has(tags.STOP_PX) and not order.stop_price and fields.scaled(tags.STOP_PX):
        raise complaint(fields, tags.STOP_PX, "is only for a stop or stop limit order: OrdType (40) 3 or 4")
    if fields.has(tags.DISPLAY_RANGE):
        order.display_range = read_quantity(fields, tags.DISPLAY_RANGE)
    if order.side > terms.SELL and fields.char(tags.LOCATE_REQD) == ord("Y"):
        raise complaint(fields, tags.LOCATE_REQD, "is not supported: the exchange locates no shares for a short sale")
    open_close = fields.char(tags.OPEN_CLOSE)
    if open_close == ord("R") or open_close == ord("F"):
        raise not_simulated(fields, tags.OPEN_CLOSE, fields.text(tags.OPEN_CLOSE))


def apply_risk_reset(order: Order, fields: OrderFields, port: Port) -> None:
    """For a new order that has been read whole, and that the port has nothing against."""
    letters = fields.text(tags.RISK_RESET)
    if letters:
        series = parse_series(order.symbol) if port.trades_options else None
        reset_risk(letters, order, None if series is None else series.root, port)


def reset_risk(letters: str, order: Order, root: str | None, port: Port) -> None:
    """Lift the purge lockouts over this order and, given an option root, the Risk Monitor's."""
    port.ports.lockouts.reset(letters, order)
    if root is not None:
        allowed = letters if port.settings.allow_firm_risk_reset else "S" if "S" in letters else ""
        port.ports.venue.execute(ResetRisk(port.ports.venue.now, order.firm, root, allowed))


def _read_type(order: Order, fields: OrderFields, port: Port) -> None:
    ord_type = fields.char(tags.ORD_TYPE)
    if ord_type != ord("2") and ord_type != ord("1") and ord_type != ord("P"):
        if ord_type != ord("3") and ord_type != ord("4"):
            raise not_simulated(fields, tags.ORD_TYPE, fields.text(tags.ORD_TYPE))
        order.stop_price = read_price(fields, tags.STOP_PX)
        if order.stop_price == NO_PRICE:
            raise IneligibleError("a stop order needs a StopPx (99) above zero")
    order.is_market = ord_type == ord("1") or ord_type == ord("3")
    if order.is_market and port.dialect.ignores_market_price:
        order.limit = NO_PRICE
    if fields.has(tags.EXEC_INST):
        _read_exec_inst(order, fields, port)
    elif port.default_exec_inst == "f":
        order.is_iso = ord_type == ord("2")
    elif port.default_exec_inst and ord_type == ord("P"):
        order.peg = PEGS[port.default_exec_inst]
    if (ord_type == ord("P")) != (order.peg != terms.NO_PEG):
        raise IneligibleError("a pegged order needs both OrdType (40) P and ExecInst (18) M, m, L, d, R or P")


def _read_exec_inst(order: Order, fields: OrderFields, port: Port) -> None:
    for code in fields.text(tags.EXEC_INST).split(" "):
        if port.dialect.ignores_unlisted_exec_inst and not is_listed_exec_inst(code, port.trades_options):
            continue
        if code == "f":
            order.is_iso = True
        elif order.peg != terms.NO_PEG and code in PEGS:
            raise complaint(fields, tags.EXEC_INST, "names more than one peg")
        else:
            order.peg = look_up(PEGS, fields, tags.EXEC_INST, code)


def _read_display_and_routing(order: Order, fields: OrderFields, port: Port) -> None:
    if fields.has(tags.ROUTING_INST):
        routing = fields.text(tags.ROUTING_INST)
        code = routing[0] if len(routing) == 2 else routing
        order.routing = look_up(ROUTING_INSTRUCTIONS, fields, tags.ROUTING_INST, code)
    if fields.has(tags.DISPLAY_INDICATOR):
        display = fields.text(tags.DISPLAY_INDICATOR)
        order.display = look_up(DISPLAY_INDICATORS, fields, tags.DISPLAY_INDICATOR, display)
    if port.has_display_or_routing_default:
        _apply_port_defaults(order, port)


def _apply_port_defaults(order: Order, port: Port) -> None:
    settings = port.settings
    if order.display == terms.HIDDEN and settings.default_hidden_display is not None:
        order.display = DISPLAY_INDICATORS[settings.default_hidden_display]
    elif order.display == terms.DEFAULT_DISPLAY and settings.default_display is not None and not order.peg:
        order.display = DISPLAY_INDICATORS[settings.default_display]
    is_hidden = order.is_hidden or order.peg != terms.NO_PEG  # no peg routes, displayed or not
    routing = (settings.default_hidden_routing if is_hidden else None) or settings.default_routing
    # R is the engine's own default, which spares the orders that may not route.
    if order.routing == terms.DEFAULT_ROUTING and routing is not None and routing != "R":
        order.routing = ROUTING_INSTRUCTIONS[routing]


def _read_destination(order: Order, fields: OrderFields, port: Port) -> None:
    """The other strategies all take the best away quotes."""
    strategy, named = fields.text(tags.ROUT_STRATEGY), fields.text(tags.EX_DESTINATION)
    if strategy == "ROUZ":
        order.destination = DARK_POOLS
    elif strategy == "DIRC":
        if not named:
            raise complaint(fields, tags.ROUT_STRATEGY, "needs ExDestination (100)")
        letters = OPTION_DESTINATIONS if port.trades_options else STOCK_DESTINATIONS
        order.destination = letters.get(named) or market_code(named, port.trades_options)


def _read_minimum(order: Order, fields: OrderFields, port: Port) -> None:
    order.min_qty = read_quantity(fields, tags.MIN_QTY)
    mode = fields.text(tags.MIN_QTY_MODE)
    if mode not in ("", "A", "S"):
        raise complaint(fields, tags.MIN_QTY_MODE, "must be A (aggregated) or S (single order)")
    order.single_order_minimum = mode == "S" if mode else port.settings.min_qty_mode == "single"
    if port.settings.ineligible_minimum == "ignore" and not may_have_minimum(order):
        order.min_qty = 0


def _read_capacity(order: Order, fields: OrderFields, port: Port) -> None:
    order.capacity = fields.text(tags.CAPACITY) or order.capacity
    capacities = _OPTION_CAPACITIES if port.trades_options else _CAPACITIES
    if order.capacity and order.capacity not in capacities:
        raise complaint(fields, tags.CAPACITY, f"is not a capacity on this venue, which has {', '.join(capacities)}")
    if port.is_strict and not order.capacity:
        has_letter = port.dialect.checks_as_venue and not port.trades_options
        text = "a strict session needs a capacity (47) on each order"
        raise IneligibleError(text, events.NO_CAPACITY if has_letter else events.OTHER)
