"""How an order is stored: its terms when they change, and its standing whenever anything happens to it.

To store a new field, add a line at the end of `_write_terms` and the same at the end of `_read_terms`, with the next
tag. A field that changes often is cheaper in the standing. Never reuse a tag, or move a line.
"""

from __future__ import annotations

from fixvenue.journal import entries, format_1
from fixvenue.journal.entries import EntryReader, EntryWriter
from matching.events import CANCELLED, POSTED, REPRICED, TRADED
from matching.orders.order import Order


def may_change_terms(event_kind: int) -> bool:
    return event_kind != POSTED and event_kind != TRADED and event_kind != CANCELLED and event_kind != REPRICED


def _write_terms(out: EntryWriter, order: Order) -> None:
    out.text(order.owner)
    out.text(order.cl_ord_id)
    out.text(order.symbol)
    out.number(order.side)
    out.number(order.quantity)
    out.number(order.limit)
    out.optional_flag(1, order.is_market)
    out.optional_number(2, order.time_in_force)
    out.optional_number(3, order.expire_time)
    out.optional_number(4, order.routing)
    out.optional_number(5, order.display)
    out.optional_flag(6, order.is_iso)
    out.optional_number(7, order.peg)
    out.optional_number(8, order.peg_difference)
    out.optional_number(9, order.min_qty)
    out.optional_flag(10, order.single_order_minimum)
    out.optional_number(11, order.max_floor)
    out.optional_number(12, order.discretion)
    out.optional_text(13, order.prevent_match)
    out.optional_text(14, order.capacity)
    out.optional_text(15, "" if order.member == order.owner else order.member)
    out.optional_text(16, "" if order.firm == order.member else order.firm)
    out.optional_text(17, order.clearing)
    out.optional_blob(18, order.reply_route)
    out.optional_blob(19, order.echo)
    out.optional_text(20, order.destination)
    out.optional_number(21, order.purge_group)
    out.optional_number(22, order.replaces)
    out.optional_number(23, order.stop_price)
    out.optional_number(24, order.display_range)
    out.optional_flag(25, order.decrement_override)


def _read_terms(entry: EntryReader) -> Order:
    order = Order(entry.text(), entry.text(), entry.text(), entry.number(), entry.number(), entry.number())
    order.is_market = entry.optional_flag(1)
    order.time_in_force = entry.optional_number(2)
    order.expire_time = entry.optional_number(3)
    order.routing = entry.optional_number(4)
    order.display = entry.optional_number(5)
    order.is_iso = entry.optional_flag(6)
    order.peg = entry.optional_number(7)
    order.peg_difference = entry.optional_number(8)
    order.min_qty = entry.optional_number(9)
    order.single_order_minimum = entry.optional_flag(10)
    order.max_floor = entry.optional_number(11)
    order.discretion = entry.optional_number(12)
    order.prevent_match = entry.optional_text(13)
    order.capacity = entry.optional_text(14)
    order.member = entry.optional_text(15) or order.owner
    order.firm = entry.optional_text(16) or order.member
    order.clearing = entry.optional_text(17)
    order.reply_route = entry.optional_blob(18)
    order.echo = entry.optional_blob(19)
    order.destination = entry.optional_text(20)
    order.purge_group = entry.optional_number(21)
    order.replaces = entry.optional_number(22)
    order.stop_price = entry.optional_number(23)
    order.display_range = entry.optional_number(24)
    order.decrement_override = entry.optional_flag(25)
    return order


def _write_standing(out: EntryWriter, order: Order) -> None:
    """Its tags start at 128, to keep them apart from those of the terms."""
    out.number(order.state)
    out.number(order.leaves)
    out.number(order.priority)
    out.number(order.ranked)
    out.optional_number(128, order.cum_qty)
    out.optional_number(129, order.notional)
    out.optional_number(130, order.working_limit - order.ranked)
    out.optional_number(131, order.display_price - order.ranked)
    out.optional_number(132, order.shown - order.leaves)
    out.optional_flag(133, order.following)
    out.optional_number(134, order.locking_price)
    out.optional_number(135, order.deadline)
    out.optional_number(136, order.times_passed)
    out.optional_flag(137, order.is_elected)


def _read_standing(entry: EntryReader, order: Order) -> None:
    order.state = entry.number()
    order.leaves = entry.number()
    order.priority = entry.number()
    order.ranked = entry.number()
    order.cum_qty = entry.optional_number(128)
    order.notional = entry.optional_number(129)
    order.working_limit = entry.optional_number(130) + order.ranked
    order.display_price = entry.optional_number(131) + order.ranked
    order.shown = entry.optional_number(132) + order.leaves
    order.following = entry.optional_flag(133)
    order.locking_price = entry.optional_number(134)
    order.deadline = entry.optional_number(135)
    order.times_passed = entry.optional_number(136)
    order.is_elected = entry.optional_flag(137)


def write_order(out: EntryWriter, order: Order, with_terms: bool) -> None:
    """Without its terms, they are as they were last stored."""
    out.begin(entries.ORDER if with_terms else entries.ORDER_CHANGE)
    out.fixed(order.order_id)
    if with_terms:
        start = out.begin_blob()
        _write_terms(out, order)
        out.end_blob(start)
    _write_standing(out, order)
    out.end()


def is_order(kind: int) -> bool:
    """Each such entry starts with the OrderID, which the caller reads."""
    return kind == entries.ORDER or kind == entries.ORDER_CHANGE or kind == entries.ORDER_IN_FORMAT_1


def read_order(entry: EntryReader, kind: int, order_id: int, before: Order | None) -> Order | None:
    """A change is applied to `before`, and gives nothing without it. Any other entry gives a new object."""
    if kind == entries.ORDER_IN_FORMAT_1:
        return format_1.read_order(entry, order_id)
    order = before
    if kind == entries.ORDER:
        reader = EntryReader(entry.blob())
        reader.read_as_fields()
        order = _read_terms(reader)
        reader.finish()
        order.order_id, order.has_stored_terms = order_id, True
    if order is not None:
        _read_standing(entry, order)
        entry.finish()
    return order
