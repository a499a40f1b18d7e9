"""What must hold whatever the rules say in detail. It follows the engine's events, and shares no logic with a book."""

from matching import events
from matching.orders import order as terms
from support.reference.book import is_hidden
from support.reference.hours import sessions_of
from support.reference.requests import Amendment, MarketQuote, Ticket


class BrokenInvariantError(AssertionError):
    pass


def require(holds, what):
    if not holds:
        raise BrokenInvariantError(what)


class Story:
    """One order, as its ticket and its events tell it."""

    def __init__(self, ticket):
        self.ticket = ticket
        self.sign = 1 if ticket.side == terms.BUY else -1
        self.hidden = is_hidden(ticket)
        self.side, self.is_market = ticket.side, ticket.is_market
        self.time_in_force, self.stop_price = ticket.time_in_force, ticket.stop_price
        self.may_trade = not ticket.stop_price
        self.limit, self.max_floor = ticket.limit, ticket.max_floor
        self.quantity = self.leaves = ticket.quantity
        self.filled = self.notional = self.ranked = self.display_price = 0
        self.arriving = True
        self.filled_on_arrival = self.owed_on_arrival = 0


class Auditor:
    def __init__(self):
        self.open = {}
        self.quotes = {}

    def away(self, sign):
        """The best away price on one side, times that side's sign."""
        return max((sign * price for (_, s), (price, size) in self.quotes.items() if s == sign and size), default=None)

    def is_through_away(self, sign, price):
        away = self.away(-sign)
        return away is not None and sign * price > -away

    def check(self, time, request, engine_events, book, conditions):
        """`conditions` say how the market stood at each trade."""
        self.conditions = iter(conditions)
        self.met = set()
        self.touched = []
        # What expired on the way to this command came before it.
        self.follow([event for event in engine_events if event.time < time], request)
        if isinstance(request, MarketQuote):
            self.quotes[request.market, 1] = request.bid, request.bid_size
            self.quotes[request.market, -1] = request.ask, request.ask_size
        self.follow([event for event in engine_events if event.time >= time], request)
        for story in self.touched:
            require(story.filled_on_arrival >= story.owed_on_arrival, "minimum: an arrival traded too little in all")
        self.check_book(book)

    def follow(self, engine_events, request):
        stream = iter(engine_events)
        for event in stream:
            order_id = event.order.order_id
            if event.kind == events.ACCEPTED:
                require(isinstance(request, Ticket), "conservation: an order came from nowhere")
                self.open[order_id] = Story(request)
            elif event.kind == events.TRADED and event.market:
                self.routed(event)
            elif event.kind == events.TRADED:
                self.traded(event, next(stream))
            elif event.kind == events.CANCELLED:
                require(self.open.pop(order_id, None), "conservation: an order ended twice")
            elif event.kind in (events.POSTED, events.REPRICED):
                self.priced(self.open[order_id], event)
            elif event.kind == events.REPLACED:
                require(isinstance(request, Amendment), "conservation: nobody asked for a replace")
                self.replaced(self.open[order_id], request, event)
            elif event.kind == events.ELECTED:
                self.open[order_id].may_trade = True
            elif event.kind == events.NOTED and not event.ranked and order_id in self.open:
                self.lifted(self.open[order_id])
            elif event.kind == events.DECREMENTED:
                story = self.open[order_id]
                require(0 < event.leaves < story.leaves, "conservation: a decrement must leave less, but some")
                story.leaves, story.quantity = event.leaves, event.quantity

    def replaced(self, story, request, event):
        change = (request.quantity or story.quantity) - story.quantity
        story.quantity += change
        story.leaves += change
        story.limit = request.limit or story.limit
        story.max_floor = request.max_floor or story.max_floor
        story.side, story.is_market = request.side or story.side, story.is_market and not story.limit
        if "loses" in event.text:
            self.lifted(story)

    def lifted(self, story):
        if not story.arriving:
            story.filled_on_arrival = story.owed_on_arrival = 0
        story.arriving, story.ranked, story.display_price = True, 0, 0

    def check_day(self, price, *stories):
        now = self.now = next(self.conditions)
        require(not now.is_halted, "halt: a trade in a halt or a pause")
        require((now.lower or 0) <= price <= (now.upper or price), "bands: a trade outside them")
        for story in stories:
            require(story.may_trade, "stop: it traded before it was elected")
            require(now.phase in sessions_of(story), "session: a trade outside the order's own")
            require(story.ticket.firm not in now.locked_out, "lockout: a locked-out firm traded")
            if story.side == terms.SELL_SHORT and now.is_restricted:
                require(len(stories) == 2, "short sale: a restricted one routed")
                is_excepted = story is stories[1] and story.display_price and price >= story.display_price
                require(is_excepted or price > (now.best_bid or 0), "short sale: a trade at or below the NBB")

    def priced(self, story, event):
        price = event.display_price
        if price and price != story.display_price and not (story.ticket.is_iso and story.arriving):
            require(not self.is_through_away(story.sign, price + story.sign), "display: it locks the away quote")
        story.ranked, story.display_price, story.arriving = event.ranked, price, False
        for other in self.open.values() if price else ():
            if other.sign != story.sign and other.display_price:
                require(story.sign * price < story.sign * other.display_price, "display: the book is locked or crossed")

    def routed(self, event):
        story = self.open[event.order.order_id]
        price, size = self.quotes[event.market, -story.sign]
        require(price == event.last_price and size >= event.last_qty, "conservation: more than the away market quoted")
        require(not self.is_through_away(story.sign, price), "trade-through: routed past a better quote")
        self.quotes[event.market, -story.sign] = price, size - event.last_qty
        self.check_day(price, story)
        self.filled(story, event)

    def traded(self, first, second):
        """The engine reports the order that came to trade first, and the resting one second."""
        comer, rester = self.open[first.order.order_id], self.open[second.order.order_id]
        price = first.last_price
        require(
            (second.kind, second.last_qty, second.last_price, rester.sign)
            == (events.TRADED, first.last_qty, price, -comer.sign)
            and {first.liquidity, second.liquidity} == {events.ADDED, events.REMOVED},
            "conservation: the two sides of a trade differ",
        )
        if not (comer.ticket.is_iso and comer.arriving):
            require(not self.is_through_away(comer.sign, price), "trade-through: the arriving order")
        # A displayed order, or an ISO, may stay where an away market crosses it.
        shown = rester.display_price and rester.sign * price <= rester.sign * rester.display_price
        if not shown and not rester.ticket.is_iso:
            require(not self.is_through_away(rester.sign, price), "trade-through: a price that was not displayed")
        self.check_day(price, comer, rester)
        from_reserve = (comer, rester) in self.met
        for story, contra in ((comer, rester), (rester, comer)):
            if story.hidden or (story is rester and from_reserve):
                self.check_displayed_went_first(story, contra, price, story is rester, first.liquidity == events.ADDED)
        if not second.shown:  # after a lockout, pro rata may give an order a second share of what it shows
            self.met.add((comer, rester))
        self.filled(comer, first)
        self.filled(rester, second)

    def check_displayed_went_first(self, story, contra, price, was_met, is_swap):
        sign = story.sign
        for other in self.open.values():
            has_only_reserve = other.max_floor and (contra, other) in self.met
            if (
                other.sign != sign
                or not other.display_price
                or has_only_reserve
                or other.ticket.firm in self.now.locked_out
            ):
                continue
            # A better ranked price wins, though it prints lower, in a swap and a whole tick from a displayed offer.
            outranks = story.ranked and sign * story.ranked > sign * other.ranked
            if outranks and (is_swap or (price == other.display_price and not story.ticket.min_qty)):
                continue
            require(sign * price > sign * other.display_price, "priority: hidden size went ahead of a displayed order")
            # A slid order is displayed only at its display price, but heads the queue at its ranked price.
            require(not (was_met and price == story.ranked == other.ranked), "priority: hidden size led its queue")

    def filled(self, story, event):
        ticket, size, price = story.ticket, event.last_qty, event.last_price
        require(price > 0, "limit: a fill has no price")
        if story.limit is not None:
            require(story.sign * (price - story.limit) <= ticket.discretion, "limit: a fill is beyond it")
        minimum = min(ticket.min_qty, story.leaves)
        if not story.arriving or ticket.single_order_minimum:
            require(size >= minimum, "minimum: a fill is below it")
        if story.arriving and not story.filled_on_arrival:
            story.owed_on_arrival = story.quantity if ticket.time_in_force == terms.FOK else minimum
            self.touched.append(story)
        story.filled_on_arrival += size if story.arriving else 0
        story.leaves -= size
        story.filled += size
        story.notional += size * price
        require(
            size > 0
            and story.leaves >= 0
            and (event.leaves, event.cum_qty, event.notional) == (story.leaves, story.filled, story.notional),
            "conservation: a fill does not add up",
        )
        if not story.leaves:
            del self.open[event.order.order_id]

    def check_book(self, book):
        orders = book.orders()
        require(
            sorted((o.order_id, o.leaves) for o in orders) == sorted((key, s.leaves) for key, s in self.open.items())
            and book.ledger.directory.open_orders == len(orders),
            "conservation: the book does not hold what the events left open",
        )
        shown = {}
        for order in orders:
            if order.display_price:
                key = order.is_buy, order.display_price
                shown[key] = shown.get(key, 0) + order.shown
        for (is_buy, price), size in shown.items():
            side = book.bids if is_buy else book.asks
            require(side.displayed_size_at(price) == size > 0, "conservation: a level shows the wrong size")
        bids, offers = ([price for is_buy, price in shown if is_buy == wanted] for wanted in (True, False))
        require(not bids or not offers or max(bids) < min(offers), "display: the book is locked or crossed")
