"""The tables that grow a little at a time behave as the plain ones that they stand for."""

from random import Random

import pytest

from matching.book.orders_by_id import OrdersById
from matching.book.orders_by_name import OrdersByName
from matching.book.timers import NEVER, Timers
from matching.orders.order import BUY, CANCELLED, Order


def new_order(order_id, name=""):
    order = Order("ALICE", name, "AAPL", BUY, 100, 100_000)
    order.order_id = order_id
    return order


@pytest.mark.parametrize("step", [1, 64], ids=["ids in a row", "ids that collide"])
def test_orders_are_found_by_id_and_by_name_as_in_a_dict(step):
    random, model, by_id = Random(step), {}, OrdersById()
    by_name = OrdersByName(by_id)
    for number in range(1, 8000):
        name = f"o{random.randrange(3000)}"
        assert by_name.get(name) is model.get(name)
        if name in model:
            by_name.discard(gone := model.pop(name))
            by_id.remove(gone)
            assert by_id.get(gone.order_id) is None
        else:
            by_id.add(order := new_order(number * step, name))
            by_name.add(order)
            model[name] = order
    assert len(model) > 1000
    assert all(by_name.get(name) is order is by_id.get(order.order_id) for name, order in model.items())
    assert by_id.oldest_first() == list(model.values())
    assert sorted(by_name.order_ids()) == [order.order_id for order in model.values()]
    assert [by_id.get(number) for number in (0, -1, 10**30)] == [None] * 3


def test_orders_expire_on_time_and_in_order_while_stale_timers_are_pruned():
    random, by_id, timers, live = Random(1), OrdersById(), Timers(), []
    for now in range(1, 12_000):
        by_id.add(order := new_order(now))
        order.expire_time = now + random.randrange(1, 6000)
        live.append(order)
        timers.set(order, by_id)
        timers.set(random.choice(live), by_id)  # as a replace does
        if random.random() < 0.8:
            live.pop(random.randrange(len(live))).state = CANCELLED
        if now % 50 == 0:
            assert timers.next_due <= min(order.expire_time for order in live)
            due = sorted((order for order in live if order.expire_time <= now), key=lambda order: order.expire_time)
            assert timers.ended_orders(now, by_id) == due
            for order in due:
                order.state = CANCELLED
            live = [order for order in live if order.is_open]
    assert set(timers.ended_orders(NEVER, by_id)) == set(live)


def test_the_timers_of_orders_that_have_ended_or_been_replaced_do_not_pile_up():
    by_id, timers = OrdersById(), Timers()
    by_id.add(kept := new_order(1))
    kept.expire_time = 10**9
    for order_id in range(2, 10_000):
        by_id.add(order := new_order(order_id))
        order.expire_time = 10**9
        timers.set(order, by_id)
        timers.set(kept, by_id)
        order.state = CANCELLED
    assert len(timers._heap) + len(timers._unpruned) < 2000
    assert timers.ended_orders(10**9, by_id) == [kept]
