"""The day's rules that need exact figures, or more than one book."""

import pytest

from matching import events
from matching.commands import AmendInstrument, NewOrder, ResetRisk, SetPhase
from matching.orders.order import BUY, MULTIPLE_PRICE_ADJUST, SELL, SELL_SHORT, SUPER_AGGRESSIVE, Order
from matching.rulebook import RiskLimit
from support.flow.settings import SECOND
from support.orders import Trader, fills
from support.reference.requests import Amendment, Restriction, SetBands, Ticket, Tier, Wait


def bands_of(trader):
    return trader.driver.book.asks.band, trader.driver.book.bids.band


@pytest.mark.parametrize(
    ("tier", "reference", "bands"),
    [
        # From captures of the consolidated feed.
        (2, 9_8550, (8_8700, 10_8400)),
        (2, 30_7550, (27_6800, 33_8300)),
        (1, 469_5150, (446_0400, 492_9900)),
        # The edges of the plan's table.
        (1, 3_0100, (2_8600, 3_1600)),
        (1, 3_0000, (2_4000, 3_6000)),
        (2, 7500, (6000, 9000)),
        (2, 7400, (5900, 8900)),
        (2, 1000, (300, 1800)),
        (2, 100, (0, 200)),
    ],
)
def test_the_bands_around_a_reference(tier, reference, bands):
    trader = Trader()
    trader.send(Tier(tier, reference))
    assert bands_of(trader) == bands


def test_the_mean_of_trades_here_is_not_rounded_to_a_cent():
    trader = Trader()
    trader.send(Tier(1, 460_0000))
    for name, price in (("a", 469_5100), ("b", 469_5200)):
        trader.buy(f"buy {name}", 100, price)
        trader.sell(f"sell {name}", 100, price)
    trader.send(Wait(), time=31 * SECOND)
    assert bands_of(trader) == (446_0400, 492_9900)


def test_leverage_widens_a_tier_two_funds_bands():
    trader = Trader()
    trader.driver.book.instrument.leverage = 3
    trader.send(Tier(2, 10_0000))
    assert bands_of(trader) == (7_0000, 13_0000)


def test_a_super_aggressive_short_sale_routes_as_soon_as_it_is_replaced_by_a_long_one():
    trader = Trader()
    trader.quote(10_0000, 10_1000)
    trader.send(Restriction(True))
    trader.send(Ticket("short", SELL_SHORT, 100, 10_0500, routing=SUPER_AGGRESSIVE))
    assert trader.quote(10_0500, 10_1000) == []
    happened = trader.send(Amendment("short", "long", side=SELL))
    assert [(event.market, event.last_price) for event in happened if event.kind == events.TRADED] == [
        ("ARCA", 10_0500)
    ]


def test_a_super_aggressive_market_order_at_the_band_routes_when_an_offer_comes_there():
    trader = Trader()
    trader.send(SetBands(9_5000, 10_5000))
    trader.send(Ticket("market", BUY, 100, None, is_market=True, routing=SUPER_AGGRESSIVE))
    happened = trader.quote(10_0000, 10_5000)
    assert [(event.market, event.last_price) for event in happened if event.kind == events.TRADED] == [
        ("ARCA", 10_5000)
    ]


def test_an_order_freed_by_the_band_takes_an_offer_here_before_it_routes():
    trader = Trader()
    trader.quote(9_9000, 10_0400)
    trader.send(SetBands(0, 10_0000))
    trader.sell("here", 100, 10_0200)
    trader.buy("buy", 200, 10_0500, routing=SUPER_AGGRESSIVE, display=MULTIPLE_PRICE_ADJUST)

    happened = trader.send(SetBands(0, 0))

    mine = [event for event in happened if event.kind == events.TRADED and event.cl_ord_id == "buy"]
    assert [(event.last_price, event.market) for event in mine] == [(10_0200, ""), (10_0400, "ARCA")]


def test_a_random_reserve_shows_every_round_lot_in_its_range_and_no_other():
    trader = Trader()
    trader.buy("reserve", 100_000, 10_0000, max_floor=300, display_range=200)
    (order,) = trader.driver.book.bids.in_priority()
    shown = set()
    for number in range(60):
        shown.add(size := order.shown)
        assert fills(trader.sell(f"sell {number}", size, 10_0000), "reserve") == [(f"sell {number}", size, 10_0000)]
    assert shown == {100, 200, 300, 400, 500}


class Desk:
    """Orders in several series, under one limit."""

    def __init__(self, limit):
        self.engine = Trader(prices="all-penny").driver.engine
        self.engine.rules.risk_limits = {firm: [limit] for firm in limit.firms}

    def send(self, firm, name, symbol, side):
        order = Order(firm, name, f"{symbol}00050000", side, 10, 1_0000)
        return self.engine.apply(NewOrder(1, order))

    def open_orders(self):
        return [order.cl_ord_id for book in self.engine.books.values() for order in book.orders()]


@pytest.mark.parametrize(
    ("firms", "root", "reason", "spared"),
    [
        (["A"], "XYZ", "s", ["partner", "other root"]),
        (["A"], "", "f", ["partner"]),
        (["A", "B"], "", "+", []),
    ],
)
def test_a_trip_cancels_in_every_series_of_its_scope_until_its_own_reset(firms, root, reason, spared):
    desk = Desk(RiskLimit(firms, root, "volume", 10, 0))
    desk.send("A", "hit", "XYZ300118C", SELL)
    desk.send("A", "other series", "XYZ300118P", SELL)
    desk.send("B", "partner", "XYZ300118P", SELL)
    desk.send("A", "other root", "ABC300118C", SELL)

    happened = desk.send("Z", "buy", "XYZ300118C", BUY)

    assert {event.reason for event in happened if event.kind == events.CANCELLED} == {reason}
    assert desk.open_orders() == spared
    letter = {"s": "S", "f": "F", "+": "G"}[reason]
    desk.engine.apply(ResetRisk(1, "A", "XYZ", "SFG".replace(letter, "")))
    assert desk.send("A", "early", "XYZ300118C", SELL)[0].reason == reason
    desk.engine.apply(ResetRisk(1, "A", "XYZ", letter))
    assert [desk.send(firm, "again", "XYZ300118C", SELL)[0].kind for firm in firms] == [events.ACCEPTED] * len(firms)


def test_a_trip_at_the_open_spares_the_firm_in_the_series_that_open_later():
    desk = Desk(RiskLimit(["A"], "XYZ", "count", 1, 0))
    desk.engine.apply(SetPhase(1, "pre-open"))
    for series in ("XYZ300118C", "XYZ300118P"):
        desk.send("A", f"sell {series}", series, SELL)
        desk.send("Z", f"buy {series}", series, BUY)

    desk.engine.apply(SetPhase(1, "open"))

    assert desk.open_orders() == ["buy XYZ300118P"]


def test_a_band_set_in_a_halt_moves_orders_before_anything_trades():
    trader = Trader()
    trader.buy("buy", 100, 10_0500)
    for halted, band in ((True, 10_0000), (False, 10_0000)):
        command = AmendInstrument(1, "XYZ")
        command.halted, command.upper_band = halted, band
        trader.driver.engine.apply(command)
    assert fills(trader.sell("sell", 100, 9_9000), "sell") == [("buy", 100, 10_0000)]
