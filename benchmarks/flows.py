"""Order flows whose reports are known by construction, so that no model of the book is needed to check them.

Of ten messages, four add an order behind the inside price and four cancel one of those at random. One adds 100 shares
at the inside, and one takes 100 from there. Nothing reaches the orders behind, so every cancel finds its order.
"""

import time
from collections import Counter
from dataclasses import dataclass
from random import Random

SYMBOLS = [f"BENCH{letter}" for letter in "ABCDEFGHIJ"]
MIX = "40% passive orders, 40% cancels, 10% orders at the inside, 10% marketable; 10 symbols, 50 prices a side"

_MIDDLE_CENTS = 5000
_LEVELS = 50
_CYCLE = ("add", "cancel", "join", "add", "cancel", "add", "cancel", "take", "add", "cancel")
_LIMIT = "40=2|"
_SPECIAL = [
    "40=2|9303=P|",  # Post Only
    "40=2|9303=S|",  # Super Aggressive
    "40=2|9303=N|9479=I|",  # Non-Displayed Swap
    "40=2|9303=B|9479=M|",  # multiple price sliding
    "40=2|9303=B|9479=I|110=100|",  # minimum quantity
    "40=2|111=100|",  # reserve
    "40=P|18=M|",  # midpoint peg
    "40=P|18=R|",  # primary peg
]
_SPECIAL_LEVELS = 5  # near the inside, where a moving quote reaches them


@dataclass
class Script:
    """Encoded messages, and how many of each kind."""

    messages: list[bytes]
    orders: int = 0
    cancels: int = 0
    trades: int = 0


class Flow:
    """One session's messages. They carry their sequence numbers, so every script must be sent, in order."""

    def __init__(self, sender: str, target: str, special_share: float = 0) -> None:
        self.sender = sender
        self._header = f"49={sender}|56={target}|"
        self._random = Random(sender)
        self._special_chance = special_share * 6 / 4  # of six new orders only the four passive ones may be special
        self._seq = 0
        self._step = 0
        self._resting: list[tuple[int, str, int]] = []
        self._inside = ("", 0)
        self._now = ""

    def logon(self) -> bytes:
        self._read_clock()
        return self._encode("A", "98=0|108=3600|141=Y|")

    def barrier(self) -> bytes:
        """Its answer follows the last fills."""
        self._read_clock()
        return self._encode("1", "112=end|")

    def fill_book(self, orders: int) -> Script:
        self._read_clock()
        return Script([self._add() for _ in range(orders)], orders=orders)

    def steady(self, count: int) -> Script:
        self._read_clock()
        steps = [_CYCLE[step % len(_CYCLE)] for step in range(self._step, self._step + count)]
        self._step += count
        writers = {"add": self._add, "cancel": self._cancel, "join": self._join, "take": self._take}
        kinds = Counter(steps)
        return Script([writers[step]() for step in steps], count - kinds["cancel"], kinds["cancel"], kinds["take"])

    def _add(self) -> bytes:
        random = self._random
        symbol, side = random.choice(SYMBOLS), random.choice((1, 2))
        self._resting.append((self._seq + 1, symbol, side))
        lots = random.randint(1, 5)
        if random.random() < self._special_chance:
            return self._order(symbol, side, lots + 1, random.randint(0, _SPECIAL_LEVELS), random.choice(_SPECIAL))
        # The first order in a symbol tells the random walk where to quote, so the first few are at the front.
        behind = 2 if self._special_chance and self._seq < 10 * len(SYMBOLS) else random.randint(2, _LEVELS)
        return self._order(symbol, side, lots, behind, _LIMIT)

    def _cancel(self) -> bytes:
        resting, index = self._resting, self._random.randrange(len(self._resting))
        resting[index], resting[-1] = resting[-1], resting[index]
        return self._encode_cancel(*resting.pop())

    def _encode_cancel(self, seq: int, symbol: str, side: int) -> bytes:
        return self._request("F", f"41={self.sender}-{seq}|55={symbol}|54={side}|")

    def _join(self) -> bytes:
        self._inside = symbol, side = self._random.choice(SYMBOLS), self._random.choice((1, 2))
        return self._order(symbol, side, 1, 1, _LIMIT)

    def _take(self) -> bytes:
        symbol, side = self._inside
        return self._order(symbol, 3 - side, 1, -1, _LIMIT)

    def _order(self, symbol: str, side: int, lots: int, ticks_behind: int, instructions: str) -> bytes:
        cents = _MIDDLE_CENTS + (-ticks_behind if side == 1 else ticks_behind)
        return self._encode_order(symbol, side, 100 * lots, f"{cents // 100}.{cents % 100:02}", instructions)

    def _encode_order(self, symbol: str, side: int, quantity: int, limit: str, instructions: str) -> bytes:
        price = "" if instructions.startswith("40=P") else f"44={limit}|"
        return self._request("D", f"21=1|55={symbol}|54={side}|38={quantity}|{price}{instructions}")

    def _request(self, msg_type: str, fields: str) -> bytes:
        return self._encode(msg_type, f"11={self.sender}-{self._seq + 1}|{fields}60={self._now}|")

    def _read_clock(self) -> None:
        self._now = time.strftime("%Y%m%d-%H:%M:%S.000", time.gmtime())

    def _encode(self, msg_type: str, fields: str) -> bytes:
        self._seq += 1
        body = f"35={msg_type}|34={self._seq}|{self._header}52={self._now}|{fields}"
        message = f"8=FIX.4.2|9={len(body)}|{body}".replace("|", "\x01").encode()
        return b"%b10=%03d\x01" % (message, sum(message) % 256)
