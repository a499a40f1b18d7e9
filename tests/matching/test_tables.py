"""The tables that grow a little at a time behave as the plain ones that they stand for."""

from random import Random

import pytest

from matching.book.directory import Directory
from matching.book.finished_orders import REMEMBERED_ORDERS
from matching.book.orders_by_id import OrdersById
from matching.book.orders_by_name import OrdersByName
from matching.book.timers import NEVER, Timers
from matching.orders.order import BUY, CANCELLED, REJECTED, Order


def new_order(order_id, name="", owner="ALICE"):
    order = Order(owner, name, "AAPL", BUY, 100, 100_000)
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


def finish(directory, order):
    order.state = CANCELLED
    directory.retire(order)


def test_a_reused_cl_ord_id_names_its_latest_holder_until_a_replace_gives_it_up():
    random, directory, model = Random(1), Directory(), {}
    for number in range(1, 3000):
        owner, name, new_name = random.choice("AB"), f"o{random.randrange(20)}", f"o{random.randrange(20)}"
        holder = model.get((owner, name))
        assert directory.find(owner, name) is holder
        assert directory.is_live(owner, name) == (holder is not None and holder.is_open)
        if holder is None or not holder.is_open:
            model[owner, name] = new_order(number, name, owner)
            directory.add(model[owner, name])
        elif number % 3 == 0:
            finish(directory, holder)
        elif number % 3 == 1:
            duplicate = new_order(number, name, owner)
            duplicate.state = REJECTED
            directory.add(duplicate)
            directory.retire(duplicate)
        elif new_name == name or not directory.is_live(owner, new_name):
            directory.rename(holder, new_name)
            model[owner, new_name] = model.pop((owner, name))


def test_only_the_latest_finished_orders_are_remembered():
    directory, orders = Directory(), [new_order(number, f"o{number}") for number in range(1, REMEMBERED_ORDERS + 8)]
    for order in orders:
        directory.add(order)
        finish(directory, order)
    assert directory.finished_orders() == orders[7:]
    for order in orders[:10] + orders[-10:]:
        expected = order if order.order_id > 7 else None
        assert directory.find("ALICE", order.cl_ord_id) is directory.by_id.get(order.order_id) is expected
    directory.add(namesake := new_order(10**6, "o8", "BOB"))
    assert [directory.all_named(name) for name in ("o7", "o8")] == [[], [namesake, orders[7]]]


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
