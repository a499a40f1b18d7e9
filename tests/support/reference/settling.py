"""What follows any change: orders take new prices, then trade, then re-route, until nothing moves."""

from matching import events
from matching.orders import order as terms

from .book import REROUTING
from .posting import displayed_peg_price, hold_to, next_prices, pegged_price, post, slide
from .prices import crosses, least, reaches
from .trading import may_route, route, trade_and_route, trade_here


def settle(book):
    for sign in (1, -1):
        move_to_band(book, sign)
    while True:
        reported = len(book.outcomes)
        moved = reprice_limits(book) + reprice_displayed_pegs(book) + move_short_sales(book) + reprice_pegs(book)
        moved = sorted(set(moved), key=lambda o: o.time)
        for order in moved:
            book.new_time(order)
        for order in moved:
            trade_repriced(book, order)
        for order in book.oldest_first(terms.RESTING):
            if order.leaves and should_reroute(book, order):
                reroute(book, order)
        if len(book.outcomes) == reported:
            return


def move(book, order, ranked, display_price):
    """Says whether the ranked price changed."""
    before = order.ranked, order.display_price
    order.ranked, order.display_price = ranked, display_price
    order.state = terms.IDLE if ranked is None else terms.RESTING
    if before != (ranked, display_price):
        book.report_price(events.REPRICED, order)
        book.start_timer(order)
    return ranked is not None and ranked != before[0]


def reprice_limits(book):
    moved = []
    for order in book.oldest_first(terms.RESTING):
        if order.peg:
            continue
        ranked, display_price = next_prices(book, order)
        if order.display == terms.HIDDEN_CANCEL_BACK and ranked != order.ranked:
            book.cancel(order, events.WOULD_LOCK)
        elif move(book, order, ranked, display_price):
            moved.append(order)
    return moved


def move_to_band(book, sign):
    band = book.bands.cap(sign)
    in_priority = list(dict.fromkeys(order for order, _ in book.queue(sign)))
    beyond = [order for order in in_priority if crosses(sign, order.ranked, band) and not order.peg]
    waiting = [order for order in in_priority if order.ranked == band]
    for order in beyond:
        step_back(book, order, band, events.PRICE_BAND)
    for order in beyond + (waiting if any(o.leaves and o.ranked == band for o in beyond) else []):
        book.new_time(order)


def step_back(book, order, price, reason):
    if not hold_to(book, order, price, reason):
        return
    sign, away = order.sign, book.away(-order.sign)
    order.would_have_locked = None
    if order.hidden or not crosses(sign, order.display_price, price) or not reaches(sign, price, away):
        move(book, order, price, order.display_price and least(sign, order.display_price, price))
    elif order.is_market or slide(book, order, price, away):
        book.cancel(order, events.WOULD_LOCK)
    else:
        book.report_price(events.REPRICED, order)


def move_short_sales(book):
    bid, moved = book.national(1), []
    is_new, book.newly_restricted = book.newly_restricted, False
    for order in book.oldest_first(terms.RESTING):
        if book.is_tested(order) and not order.peg and reaches(-1, order.ranked, bid):
            price = book.grid.tick_short(-1, bid)
            if not order.hidden and not (is_new and order.is_iso):
                price = min(price, order.display_price)
            if price != order.ranked:
                step_back(book, order, price, events.SHORT_SALE_PRICE)
                moved.append(order)
    return moved


def reprice_displayed_pegs(book):
    moved = []
    for order in book.oldest_first(terms.RESTING, terms.IDLE):
        if order.peg and not order.hidden:
            price = displayed_peg_price(book, order)
            if price is None:
                order.shown = 0
            elif order.state == terms.IDLE:
                order.show()
            moved += [order] * move(book, order, price, price)
    return moved


def reprice_pegs(book):
    moved = []
    for order in book.oldest_first(terms.RESTING, terms.IDLE):
        if not order.peg or not order.hidden:
            continue
        price, away = pegged_price(book, order), book.away(-order.sign)
        if price and order.display == terms.HIDDEN_CANCEL_BACK and crosses(order.sign, price, away):
            book.cancel(order, events.WOULD_LOCK)
        elif move(book, order, price and least(order.sign, price, away), None):
            moved.append(order)
    return moved


def trade_repriced(book, order):
    while order.leaves:
        before = order.leaves
        trade_here(book, order, order.ranked)
        if not order.min_qty or order.leaves == before:
            break
    book.reload()


def should_reroute(book, order):
    if order.routing not in REROUTING or order.swept_away_price is not None:
        return False
    test = crosses if order.routing == terms.AGGRESSIVE and book.rules.trades_options else reaches
    away = book.away(-order.sign)
    if order.cap is None:  # a market order that met no NBBO, and rests at a band
        return away is not None and may_route(book, order, away)
    return test(order.sign, order.cap, away) and may_route(book, order, away)


def reroute(book, order):
    before, order.state = order.ranked, terms.ARRIVING
    was_iso, order.is_iso = order.is_iso, False
    if not order.hidden and reaches(order.sign, order.cap, book.displayed(-order.sign)):
        trade_and_route(book, order, order.cap)
    while route(book, order, order.cap):
        pass
    if order.leaves:
        post(book, order, order.cap)
    if order.leaves and order.ranked != before:
        trade_repriced(book, order)
    order.is_iso = was_iso
