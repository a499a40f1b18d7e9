"""The rows of the tape: trades, forced fills, busts and corrections. Both sides' events make one row."""

from collections.abc import Iterable
from typing import Any

from fixvenue.display.dates import iso_time
from fixvenue.explanation.wording import SWAPS
from fixvenue.journal.histories import Step
from matching import events
from matching.book.orders_by_id import OrdersById
from matching.orders.order import Order
from matching.terms.prices import dollars

EVENT_KINDS = (events.TRADED, events.BUSTED, events.CORRECTED)
_AMENDMENTS = {events.BUSTED: "bust", events.CORRECTED: "correction"}


def tape_json(steps: Iterable[tuple[int, Step]], orders: OrdersById) -> list[dict[str, Any]]:
    """Each step comes with its OrderID. `orders` are open or lately finished, as those of any recent trade are."""
    rows: list[dict[str, Any]] = []
    for order_id, step in steps:
        order, contra = orders.get(order_id), orders.get(step.contra_id)
        if order is None or (step.contra_id and contra is None):
            continue
        if step.kind in _AMENDMENTS:
            row = _row(_AMENDMENTS[step.kind], step, order, order, None) | {"amends": [str(step.refers_to)]}
            if rows and _are_two_sides(rows[-1], row):
                rows[-1]["amends"] += row["amends"]
                rows[-1]["adder"] = row["remover"]
            else:
                rows.append(row)
        elif step.liquidity != events.ADDED:
            rows.append(_row("trade", step, order, order, contra))
        elif contra is None:
            rows.append(_row("forced fill", step, order, None, order))
    return rows


def _are_two_sides(one: dict[str, Any], other: dict[str, Any]) -> bool:
    """The engine records a trade on this book as two events in a row."""
    is_alike = all(one[key] == other[key] for key in ("kind", "time", "symbol", "price", "size"))
    if not is_alike or one["adder"] or one["remover"]["side"] == other["remover"]["side"]:
        return False
    return abs(int(one["amends"][0]) - int(other["amends"][0])) == 1


def _row(kind: str, step: Step, order: Order, remover: Order | None, adder: Order | None) -> dict[str, Any]:
    return {
        "kind": kind,
        "exec_id": str(step.number),
        "time": iso_time(step.time),
        "symbol": order.symbol,
        "price": dollars(step.last_price),
        "size": step.last_qty,
        "remover": remover and _party_json(remover),
        "adder": adder and _party_json(adder),
        "routed_to": step.market or None,
        "is_swap": step.rule in SWAPS,
        "rule": step.rule.name,
    }


def _party_json(order: Order) -> dict[str, object]:
    return {"order_id": str(order.order_id), "session": order.owner, "side": "buy" if order.is_buy else "sell"}
