"""Routes that inject faults into a session. One that names an order strikes at once; the rest wait their turn."""

import asyncio

from aiohttp import web

from fixvenue.journal.histories import Step
from fixvenue.journal.journal import Journal
from fixvenue.journal.lookup import read_history
from fixvenue.server.api.context import ApiError, body_of, change, look, reply
from fixvenue.server.api.sessions import named_session, session_json
from fixvenue.server.exchange import Exchange
from gateway.ports.order_faults import Execution, order_command, price_of, trade_commands
from gateway.ports.port import Port
from gateway.ports.ports import is_port_name
from gateway.ports.settings import FaultSettings
from gateway.transport import disconnects
from matching import events
from matching.orders.order import Order
from matching.rules.interventions import forced_fill_price
from matching.terms.venue_ids import exec_id_text, exec_number, order_id_from

routes = web.RouteTableDef()

_MOST_ARMED = 100


@routes.post("/api/sessions/{session}/faults")
async def post_fault(request: web.Request) -> web.Response:
    fault = await body_of(request, FaultSettings)
    sides: list[Execution] = []
    if fault.order is not None and fault.kind in ("bust", "correct"):
        order, journal = await look(
            request,
            lambda exchange: (_named_order(exchange, named_session(request, exchange), fault), exchange.journal),
        )
        sides = await asyncio.to_thread(_find_trade, journal, order.order_id, fault)

    def inject(exchange: Exchange) -> dict[str, object]:
        session = _session(request, exchange)
        if sides:
            _amend_trade(exchange, fault, sides)
        elif fault.order is not None:
            _strike_order(exchange, _named_order(exchange, session, fault), fault)
        elif fault == FaultSettings("disconnect") and session.connection is not None:
            session.connection.close(disconnects.INJECTED_FAULT, "a disconnect was injected")
        elif session.faults is not None and len(session.faults.armed) >= _MOST_ARMED:
            raise ApiError(409, f"the limit is {_MOST_ARMED} armed faults in one session")
        else:
            session.arm(fault)
        return session_json(session)

    return reply(await change(request, inject))


@routes.delete("/api/sessions/{session}/faults")
async def delete_faults(request: web.Request) -> web.Response:
    def disarm(exchange: Exchange) -> dict[str, object]:
        session = named_session(request, exchange)
        session.disarm()
        return session_json(session)

    return reply(await change(request, disarm))


def _session(request: web.Request, exchange: Exchange) -> Port:
    """A fault may be armed before the client first logs on."""
    name, ports = request.match_info["session"], exchange.ports
    if is_port_name(name) and ports.admits(name) and len(ports.by_name) < ports.limits.sessions:
        return ports.port(name)
    return named_session(request, exchange)


def _named_order(exchange: Exchange, session: Port, fault: FaultSettings) -> Order:
    name = fault.order or ""
    order_id = order_id_from(name)
    order = exchange.engine.find(session.name, name, 0) or exchange.engine.find(session.name, "", order_id)
    if order is None:
        raise ApiError(404, f"order: {session.name} has no live or recent order with the ClOrdID or OrderID {name!r}")
    return order


def _strike_order(exchange: Exchange, order: Order, fault: FaultSettings) -> None:
    if not order.is_open:
        raise ApiError(409, f"order: {fault.order} has ended")
    if (fault.quantity or 0) > order.leaves:
        raise ApiError(409, f"quantity: the order has only {order.leaves} left")
    if fault.kind == "fill" and not forced_fill_price(exchange.engine.books[order.symbol], order, price_of(fault)):
        raise ApiError(409, "price: a forced fill needs a price within the order's limit")
    exchange.execute(order_command(fault, order, exchange.now))


def _amend_trade(exchange: Exchange, fault: FaultSettings, sides: list[Execution]) -> None:
    if (fault.quantity or 0) > sides[0].quantity:
        raise ApiError(409, f"quantity: a correction cannot raise the trade's size of {sides[0].quantity}")
    if any(exchange.engine.ledger.directory.by_id.get(side.order_id) is None for side in sides):
        raise ApiError(409, "order: the other side of that trade ended too long ago")
    for command in trade_commands(fault, sides, exchange.now):
        exchange.execute(command)


def _find_trade(journal: Journal, order_id: int, fault: FaultSettings) -> list[Execution]:
    """The order's latest trade, or the one with the given ExecID; and the other side of it."""
    trades = _trades(journal, order_id)
    for at, (first, standing) in reversed(list(enumerate(trades))):
        if standing is None or not _may_be(fault.exec_id, standing):
            continue
        sides = [standing]
        if first.contra_id:
            turn = sum(earlier.contra_id == first.contra_id for earlier, _ in trades[:at])
            others = [now for fill, now in _trades(journal, first.contra_id) if fill.contra_id == order_id]
            sides += [other for other in others[turn : turn + 1] if other]
        shared = min(side.trade_number for side in sides)
        for side in sides:
            side.trade_number = shared
        if fault.exec_id in (None, str(standing.number), *_venue_forms(shared, standing)):
            return sides
    which = f" with ExecID {fault.exec_id}" if fault.exec_id else ""
    raise ApiError(404, f"order: {fault.order} has no trade{which} that still stands")


def _may_be(exec_id: str | None, side: Execution) -> bool:
    """In the venue's forms both sides have the number of the first, and they are one apart."""
    shared = [*_venue_forms(side.trade_number, side), *_venue_forms(side.trade_number - 1, side)]
    return exec_id in (None, str(side.number), *shared)


def _venue_forms(trade_number: int, side: Execution) -> tuple[str, str]:
    """As the cboe dialect writes it, and as BOE does."""
    is_routed = side.liquidity == events.ROUTED
    return exec_id_text(trade_number, is_routed), str(exec_number(trade_number, is_routed))


def _trades(journal: Journal, order_id: int) -> list[tuple[Step, Execution | None]]:
    """Each fill, with what corrections have made of it; None if it was busted."""
    history = read_history(journal.file, order_id)
    if history is None or history.is_start_dropped:
        raise ApiError(409, f"order: order {order_id} began before what the journal keeps (journal.keep_bytes)")
    if history.steps_left_out:
        raise ApiError(409, f"order: the history of order {order_id} is too long to amend")
    trades: list[tuple[Step, Execution | None]] = []
    for step in history.steps:
        execution = Execution(order_id, step.number, step.last_qty, step.last_price)
        if step.kind == events.TRADED:
            execution.trade_number, execution.traded_at, execution.liquidity = step.number, step.time, step.liquidity
            trades.append((step, execution))
        for at, (fill, now) in enumerate(trades if step.refers_to else []):
            if now is not None and now.number == step.refers_to:
                execution.trade_number, execution.traded_at = fill.number, fill.time
                execution.liquidity = fill.liquidity
                trades[at] = fill, None if step.kind == events.BUSTED else execution
    return trades
