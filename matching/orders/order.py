"""An order: what the client asked for, and where it stands now."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final, final

from mypy_extensions import i32, mypyc_attr

from matching.terms.prices import NO_PRICE

if TYPE_CHECKING:
    from matching.orders.level import Level
    from matching.orders.watchlist import Bucket

# Every number below is stored in journals: never change or reuse one.

# Side
BUY: Final = 1
SELL: Final = 2
SELL_SHORT: Final = 5
SELL_SHORT_EXEMPT: Final = 6

# Time in force
DAY: Final = 0
GTC: Final = 1
IOC: Final = 3
FOK: Final = 4
GTX: Final = 5  # to the end of the post-market session
GTD: Final = 6
PRE: Final = 10  # Day, but not in the early session
PTX: Final = 11  # GTX, likewise
PTD: Final = 12  # GTD, likewise
REGULAR_HOURS: Final = 13

# Routing instruction
DEFAULT_ROUTING: Final = 0
ROUTABLE: Final = 1
BOOK_ONLY: Final = 2
POST_ONLY: Final = 3
SUPER_AGGRESSIVE: Final = 4
AGGRESSIVE: Final = 5
NON_DISPLAYED_SWAP: Final = 6

# Display instruction
DEFAULT_DISPLAY: Final = 0
SLIDE: Final = 1
SLIDE_ON_LOCK: Final = 2
MULTIPLE_SLIDE: Final = 3
PRICE_ADJUST: Final = 4
MULTIPLE_PRICE_ADJUST: Final = 5
CANCEL_BACK: Final = 6
HIDDEN: Final = 7
HIDDEN_CANCEL_BACK: Final = 8
VISIBLE_PEG: Final = 9

# Peg
NO_PEG: Final = 0
MIDPOINT: Final = 1
MIDPOINT_UNLESS_LOCKED: Final = 2
PRIMARY_PEG: Final = 3
MARKET_PEG: Final = 4
ALTERNATE_MIDPOINT: Final = 5
MIDPOINT_DISCRETIONARY: Final = 6

# State
ARRIVING: Final = 0
HELD: Final = 1  # waiting for its session, for the end of a halt, or for its stop price
IDLE: Final = 2  # a peg with nothing to follow
RESTING: Final = 3
FILLED: Final = 4
CANCELLED: Final = 5
REJECTED: Final = 6

CUSTOMER: Final = "C"


@final
# The book unlinks each order that leaves, so the collector need not scan millions.
@mypyc_attr(acyclic=True, free_list_len=1)
class Order:
    def __init__(self, owner: str, cl_ord_id: str, symbol: str, side: int, quantity: int, limit: int) -> None:
        self.order_id = 0
        self.owner = owner
        self.cl_ord_id = cl_ord_id
        self.symbol = symbol
        self.side = side
        self.quantity = quantity
        self.limit = limit

        self.is_market = False
        self.time_in_force = DAY
        self.expire_time = 0
        self.routing = DEFAULT_ROUTING
        self.display = DEFAULT_DISPLAY
        self.is_iso = False
        self.peg = NO_PEG
        self.peg_difference = 0
        self.min_qty = 0
        self.single_order_minimum = False
        self.max_floor = 0
        self.display_range = 0  # how far a random reserve's shown size may be from MaxFloor
        self.discretion = 0
        self.stop_price = NO_PRICE
        self.prevent_match = ""
        self.decrement_override = False  # it decrements a larger resting order, whatever that one's mode
        self.destination = ""  # the one away market that it may route to, by Cboe's code
        self.purge_group = 0

        self.capacity = ""
        self.member = owner  # the firm behind the session
        self.firm = owner  # the firm, or MPID, named on this order
        self.clearing = ""
        # The gateway's own notes, kept so that they survive a restart.
        self.reply_route = b""
        self.echo = b""

        self.state = ARRIVING
        self.leaves = quantity
        self.cum_qty = 0
        self.notional = 0
        self.working_limit = NO_PRICE  # the limit, after any collar, drill-through price or band
        self.ranked = NO_PRICE
        self.display_price = NO_PRICE
        self.shown = 0
        self.following = False  # slid or adjusted, and waiting to move
        self.locking_price = NO_PRICE
        self.priority = 0  # time priority: lower is older
        self.deadline = 0  # when its drill-through rest ends
        self.is_elected = False
        self.times_passed = 0
        self.replaces = 0

        # The journal's own notes.
        self.has_stored_terms = False  # so that it need not write them again
        self.batch_place: i32 = 0  # among the orders that it has yet to write, from 1

        self.queue = 0
        self.level: Level | None = None
        self.display_level: Level | None = None
        self.ahead: Order | None = None
        self.behind: Order | None = None
        self.watched_in: list[Bucket] | None = None
        self.next_in_bucket: Order | None = None  # of OrdersById
        self.timer_pass: i32 = 0  # the last pruning of `Timers` that kept an entry for it

    @property
    def is_buy(self) -> bool:
        return self.side == BUY

    @property
    def is_open(self) -> bool:
        return self.state < FILLED

    @property
    def is_hidden(self) -> bool:
        return self.display == HIDDEN or self.display == HIDDEN_CANCEL_BACK

    @property
    def is_immediate(self) -> bool:
        return self.time_in_force == IOC or self.time_in_force == FOK

    @property
    def is_routable(self) -> bool:
        return self.routing == ROUTABLE or self.reroutes

    @property
    def reroutes(self) -> bool:
        return self.routing == SUPER_AGGRESSIVE or self.routing == AGGRESSIVE

    @property
    def is_price_adjusted(self) -> bool:
        return self.display == PRICE_ADJUST or self.display == MULTIPLE_PRICE_ADJUST

    @property
    def is_midpoint(self) -> bool:
        return self.peg == MIDPOINT or self.peg == MIDPOINT_UNLESS_LOCKED or self.peg == ALTERNATE_MIDPOINT

    @property
    def is_multiple(self) -> bool:
        """It keeps following the quotes toward its limit."""
        return self.display == MULTIPLE_SLIDE or self.display == MULTIPLE_PRICE_ADJUST

    @property
    def cancels_back(self) -> bool:
        return self.display == CANCEL_BACK or self.display == HIDDEN_CANCEL_BACK

    @property
    def awaits_election(self) -> bool:
        return self.stop_price != NO_PRICE and not self.is_elected

    @property
    def needs_expire_time(self) -> bool:
        return self.time_in_force == GTD or self.time_in_force == PTD

    @property
    def minimum(self) -> int:
        """Once leaves fall below the minimum quantity, the minimum is the leaves."""
        return min(self.min_qty, self.leaves)

    @property
    def full_display(self) -> int:
        """The size that it shows when it posts or reloads."""
        if self.is_hidden:
            return 0
        return min(self.max_floor, self.leaves) if self.max_floor else self.leaves


def time_priority(order: Order) -> int:
    return order.priority
