"""Every field of an order is stored, and one that is not used costs nothing."""

import pytest

from fixvenue.errors import UserError
from fixvenue.journal import entries
from fixvenue.journal.entries import EntryReader, EntryWriter
from fixvenue.journal.orders import is_order, read_order, write_order
from matching.orders.order import BUY, Order
from support.offline import Venue

REBUILT_ON_THE_BOOK = {
    "queue",
    "level",
    "display_level",
    "ahead",
    "behind",
    "watched_in",
    "next_in_bucket",
    "timer_pass",
}
NOT_STORED = REBUILT_ON_THE_BOOK | {"has_stored_terms", "batch_place"}


def plain():
    return Order("ALICE", "o1", "AAPL", BUY, 100, 100_000)


def is_field(name):
    try:
        setattr(order := plain(), name, getattr(order, name))
    except AttributeError:
        return False
    return not callable(getattr(order, name))


FIELDS = [name for name in dir(plain()) if name[0] != "_" and name not in NOT_STORED and is_field(name)]


def terms_of(order):
    write_order(out := EntryWriter(), order, True)
    entry = EntryReader(out.take())
    entry.next(), entry.fixed()
    return entry.blob()


def stored_and_read(order):
    write_order(out := EntryWriter(), order, True)
    entry = EntryReader(out.take())
    return read_order(entry, entry.next(), entry.fixed(), None)


def values(order):
    return {name: getattr(order, name) for name in FIELDS}


def test_each_field_of_an_order_comes_back_alone_and_with_the_others():
    """If this fails for a new field, store it in fixvenue/journal/orders.py."""
    assert {"limit", "min_qty", "echo", "times_passed"} <= set(FIELDS)
    with_all = plain()
    for number, name in enumerate(FIELDS):
        alone = plain()
        old = getattr(alone, name)
        new = {bool: not old, int: 10**15 + number, str: f"é{number}", bytes: bytes([number, 0])}[type(old)]
        for order in (alone, with_all):
            setattr(order, name, new)
            assert values(stored_and_read(order)) == values(order)


def test_a_plain_order_pays_only_for_what_it_has():
    assert terms_of(plain()) == b"\x0aALICE\x04o1\x08AAPL\x02\xc8\x01\xc0\x9a\x0c"


def test_a_field_from_a_later_release_is_refused_and_not_dropped():
    (out := EntryWriter()).blob(terms_of(plain()) + b"\x7f\x02")
    with pytest.raises(UserError, match="a field that this release does not know"):
        read_order(EntryReader(out.take()), entries.ORDER, 1, None)


def test_terms_are_stored_again_only_when_they_change():
    with Venue() as venue:
        client = venue.client()
        start = venue.exchange.journal.size
        client.order("buy", 300)
        client.order("sell", 100)
        client.send("G", client.terms("buy", 200, tags={41: "o1"}))
        client.send("F", {11: "c", 41: "o3"})
        kinds = []
        for _, payload in venue.exchange.journal.file.records(start, venue.exchange.journal.size):
            entry = EntryReader(payload)
            kinds += [kind for kind in iter(entry.next, 0) if is_order(kind) and entry.fixed() == 1]
        assert kinds == [entries.ORDER, entries.ORDER_CHANGE, entries.ORDER, entries.ORDER_CHANGE]


def test_new_terms_are_stored_when_the_order_ends_in_the_same_batch(tmp_path):
    with Venue(data=str(tmp_path)) as venue:
        client = venue.client()
        client.order("buy", 300)
        client.write(
            client.encode("G", client.terms("buy", 200, tags={41: "o1"})) + client.encode("F", {11: "c", 41: "o2"})
        )
        venue.restart()
        (order,) = venue.engine.ledger.directory.finished_orders()
        assert (order.cl_ord_id, order.quantity) == ("o2", 200)


def test_a_sessions_notes_survive_a_restart(tmp_path):
    with Venue(data=str(tmp_path)) as venue:
        client = venue.client()
        venue.session("ALICE").notes.update(day="2026-07-02", other="")
        client.order()
        venue.restart()
        assert venue.session("ALICE").notes == {"day": "2026-07-02", "other": ""}


def test_a_session_of_a_protocol_that_is_not_spoken_is_refused(tmp_path):
    with Venue(data=str(tmp_path)) as venue:
        client = venue.client()
        venue.session("ALICE").protocol = "OUCH"
        client.order()
        with pytest.raises(UserError, match="session ALICE speaks OUCH"):
            venue.restart()
