"""Finds an order in the journal, and tells its history."""

from collections.abc import Container, Sequence
from itertools import chain, islice

from fixvenue.display.dates import iso_time
from fixvenue.explanation.wording import EVENT_NAMES, step_in_words, terms_in_words
from fixvenue.journal.histories import Step
from fixvenue.journal.lookup import History, orders_named, read_history
from fixvenue.journal.segments import Segments
from matching.book.directory import Directory
from matching.orders import order as states
from matching.orders.order import Order
from matching.terms.venue_ids import order_id_from

_STATUSES = {states.FILLED: "filled", states.CANCELLED: "cancelled", states.REJECTED: "rejected"}
_MOST_NAMESAKES = 16


def order_id_in(name: str) -> int:
    """0 if it is not one."""
    return 0 if name.startswith("0") else order_id_from(name)


def look_up(journal: Segments, name: str, by: str, session: str, remembered: Sequence[Order] = ()) -> History | None:
    """By OrderID first and then by ClOrdID, unless `by` says which. See `orders_remembered` for the last argument."""
    by_id = {order.order_id: order for order in remembered}
    if by != "cl_ord_id" and (order_id := order_id_in(name)):
        history = read_history(journal, order_id, by_id.get(order_id))
        if history is not None and session in ("", history.order.owner):
            return history
    if by == "order_id":
        return None
    dropped = sorted(((order.order_id, order.owner) for order in remembered if order.cl_ord_id == name), reverse=True)
    named = orders_named(journal, name)
    namesakes = [] if session else list(islice(named, _MOST_NAMESAKES))
    for order_id, owner in chain(namesakes, named, dropped):
        if session in ("", owner) or not owner:
            history = read_history(journal, order_id, by_id.get(order_id))
            if history is not None and session in ("", history.order.owner):
                history.other_sessions = sorted({each for _, each in namesakes} - {"", history.order.owner})
                return history
    return None


def orders_remembered(directory: Directory, name: str, owners: Container[str]) -> list[Order]:
    """Those that the exchange knows by this name. An order can stay open for longer than the journal is kept."""
    found = [
        directory.by_id.get(order_id_in(name)),
        *(each for each in directory.all_named(name) if each.owner in owners),
    ]
    return [order for order in found if order is not None]


def not_found_in_words(journal: Segments, name: str) -> str:
    kept = " in what is kept of the journal, whose oldest part has been dropped" if journal.has_dropped else ""
    return f"no order has the ClOrdID or OrderID {name[:80]}{kept}"


def history_json(history: History, standing: str | None, trades_options: bool) -> dict[str, object]:
    order = history.order
    steps: list[dict[str, object]] = []
    for step in history.steps:
        told = _step_json(order, step, trades_options)
        if not steps or told != steps[-1]:  # an order that routes between levels meets the same obstacle again
            steps.append(told)
    return {
        "order_id": str(order.order_id),
        "cl_ord_id": order.cl_ord_id,
        "session": order.owner,
        "symbol": order.symbol,
        "terms": terms_in_words(order, order.quantity, order.limit),
        "status": "reset" if standing is None else _STATUSES.get(order.state, "open"),
        "cum_qty": order.cum_qty,
        "leaves": 0 if standing is None else order.leaves,
        "steps": steps,
        "steps_left_out": history.steps_left_out,
        "start_dropped": history.is_start_dropped,
        "other_sessions": history.other_sessions,
        "now": "the exchange was reset, which removed it" if standing is None else standing or None,
    }


def _step_json(order: Order, step: Step, trades_options: bool) -> dict[str, object]:
    rule, unit = step.rule, "contracts" if trades_options else "shares"
    citation = rule.citation_on(trades_options)
    return {
        "time": iso_time(step.time),
        "event": EVENT_NAMES[step.kind],
        "text": step_in_words(order, step, unit) + (f" ({citation})" if citation else ""),
        "rule": rule.name,
        "citation": citation or None,
        "standing": rule.standing,
        "other_order_id": str(step.contra_id) if step.contra_id else None,
    }
