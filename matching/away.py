"""The away markets' quotes in one symbol."""

from __future__ import annotations

from typing import final

from matching.prices import NO_PRICE


@final
class Quote:
    """One market's bid and offer. A side with no price or no size is no quote."""

    def __init__(self, market: str, bid: int, bid_size: int, ask: int, ask_size: int) -> None:
        self.market = market
        self.bid = bid if bid_size else NO_PRICE
        self.bid_size = bid_size if bid else 0
        self.ask = ask if ask_size else NO_PRICE
        self.ask_size = ask_size if ask else 0

    def price(self, sign: int) -> int:
        return self.bid if sign > 0 else self.ask

    def size(self, sign: int) -> int:
        return self.bid_size if sign > 0 else self.ask_size

    def reduced(self, sign: int, quantity: int) -> Quote:
        if sign > 0:
            return Quote(self.market, self.bid, self.bid_size - quantity, self.ask, self.ask_size)
        return Quote(self.market, self.bid, self.bid_size, self.ask, self.ask_size - quantity)


@final
class AwayMarkets:
    def __init__(self) -> None:
        self.quotes: list[Quote] = []  # oldest first

    def update(self, quote: Quote) -> None:
        for index in range(len(self.quotes)):
            if self.quotes[index].market == quote.market:
                self.quotes.pop(index)
                break
        if quote.bid or quote.ask:
            self.quotes.append(quote)

    def take(self, quote: Quote, sign: int, quantity: int) -> None:
        self.quotes[self.quotes.index(quote)] = quote.reduced(sign, quantity)

    def best(self, sign: int) -> Quote | None:
        """The best bid (sign 1) or offer (sign -1); the oldest quote wins a tie."""
        best: Quote | None = None
        for quote in self.quotes:
            price = quote.price(sign)
            if price != NO_PRICE and (best is None or sign * price > sign * best.price(sign)):
                best = quote
        return best

    def best_price(self, sign: int) -> int:
        best = self.best(sign)
        return NO_PRICE if best is None else best.price(sign)
