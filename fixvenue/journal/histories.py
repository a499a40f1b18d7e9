"""How events are stored."""

from __future__ import annotations

from typing import Final, final

from fixvenue.journal import entries
from fixvenue.journal.entries import EntryReader, EntryWriter
from matching import events
from matching.events import Event
from matching.terms.citations import RULES

_NO_TRADE: Final = bytes(5)  # as `_write_trade` would write it


def write_event(out: EntryWriter, event: Event) -> None:
    """The index reads the first three fields."""
    out.begin(entries.EVENT)
    out.fixed(event.order.order_id)
    out.number(event.kind)
    out.text("" if event.kind == events.TRADED or event.kind == events.POSTED else event.cl_ord_id)
    out.number(event.number)
    out.number(event.rule.number)
    out.text(event.reason)
    out.text(event.text)
    out.number(event.quantity)
    out.number(event.limit)
    out.number(event.leaves)
    out.number(event.ranked)
    out.number(event.display_price)
    if event.kind == events.ACCEPTED or event.kind == events.POSTED or event.kind == events.REPRICED:
        out.out.write(_NO_TRADE)
    else:
        _write_trade(out, event)
    out.end()


def _write_trade(out: EntryWriter, event: Event) -> None:
    out.number(event.last_qty)
    out.number(event.last_price)
    out.text(event.liquidity)
    out.number(0 if event.contra is None else event.contra.order_id)
    out.text(event.market)
    if event.refers_to:
        out.number(event.refers_to)


@final
class Step:
    """A stored event. It gains a field as a book does: see `images`."""

    def __init__(self, entry: EntryReader, time: int) -> None:
        self.time = time
        self.kind = entry.number()
        self.cl_ord_id = entry.text()
        self.number = entry.number()
        self.rule = RULES[entry.number()]
        self.reason = entry.text()
        self.text = entry.text()
        self.quantity = entry.number()
        self.limit = entry.number()
        self.leaves = entry.number()
        self.ranked = entry.number()
        self.display_price = entry.number()
        self.last_qty = entry.number()
        self.last_price = entry.number()
        self.liquidity = entry.text()
        self.contra_id = entry.number()
        self.market = entry.text()
        self.refers_to = entry.number() if self.kind in (events.BUSTED, events.CORRECTED) else 0
