"""All that the checklist may do to the client's session. It is called only from the matching task."""

from msgspec.structs import replace

from fixvenue.server.exchange import Exchange
from gateway.fix.codec.encoding import put_int
from gateway.fix.session import admin
from gateway.fix.session.resend import Resend
from gateway.fix.session.session import Session
from gateway.ports import lockouts
from gateway.ports.settings import FaultSettings
from gateway.transport import disconnects
from matching import events
from matching.commands import AmendInstrument, CancelOrders, ForceFill, NewOrder
from matching.events import Refusal
from matching.orders.order import BUY, POST_ONLY, SELL, Order
from matching.terms import citations
from matching.terms.prices import NO_PRICE

_OWNER = "fixvenue certification"  # with a space, so that it is no client's CompID


class SessionControl:
    def __init__(self, exchange: Exchange, session: Session) -> None:
        self._exchange, self._session = exchange, session

    @property
    def is_connected(self) -> bool:
        return self._session.connection is not None

    @property
    def next_in(self) -> int:
        return self._session.next_in

    @property
    def reject_cure(self) -> str:
        """For the client's latest Reject."""
        return self._session.client_reject_cure

    def take_garbled(self) -> str:
        """What was wrong with a message that the exchange has had to drop since the last call. No journal has it."""
        connection = self._session.connection
        if connection is None:
            return ""
        problem, connection.last_garbled = connection.last_garbled, ""
        return problem

    def keep_armed(self, fault: FaultSettings) -> None:
        faults = self._session.faults
        if faults is None or all(armed.kind != fault.kind for armed in faults.armed):
            self._session.arm(fault)

    def disarm(self) -> None:
        self._session.disarm()

    def post_against(self, cl_ord_id: str) -> None:
        """Meet half of a resting order with a Post Only order at its price, and leave nothing of ours on the book."""
        exchange = self._exchange
        resting = exchange.engine.find(self._session.name, cl_ord_id, 0)
        if resting is None or not resting.is_open or not resting.ranked:
            return
        size = min(resting.leaves, max(resting.leaves // 2, resting.min_qty, 1))
        contra = Order(
            _OWNER, f"swap-{resting.order_id}", resting.symbol, SELL if resting.is_buy else BUY, size, resting.ranked
        )
        contra.routing = POST_ONLY
        exchange.execute(NewOrder(exchange.now, contra))
        if contra.is_open:
            why = Refusal(citations.INTERVENTION, "it did not swap", events.ADMIN)
            exchange.execute(CancelOrders(exchange.now, [contra.order_id], why))

    def set_pending(self, seconds: float | None) -> None:
        """None goes back to the session's own setting."""
        session = self._session
        session.ports.catch_up(session)
        session.pending_ns = session.settings.pending_ms * 1_000_000 if seconds is None else int(seconds * 1e9)

    def fill_one(self, cl_ord_id: str) -> None:
        order = self._exchange.engine.find(self._session.name, cl_ord_id, 0)
        if order is not None:
            self._exchange.execute(ForceFill(self._exchange.now, order.order_id, 1, NO_PRICE))

    def opt_in_to_busts(self) -> None:
        self._session.settings = replace(self._session.settings, busts=True)

    def trading_symbols(self) -> set[str]:
        """Those in which the client has had an order."""
        books = self._exchange.engine.books
        return {order.symbol for order in self._orders() if not books[order.symbol].instrument.halted}

    def halt(self, symbols: set[str], halted: bool) -> None:
        for symbol in sorted(symbols & self._exchange.engine.books.keys()):
            command = AmendInstrument(self._exchange.now, symbol)
            command.halted = halted
            self._exchange.execute(command)

    def lock_out(self) -> None:
        ports, orders = self._session.ports, self._orders()
        ports.catch_up(self._session)
        for firm in {order.firm for order in orders}:
            ports.lockouts.lock(self._session, firm, lockouts.FIRM, "")
        why = Refusal(citations.INTERVENTION, "locked out on purpose, for certification", events.FIRM_LOCKOUT)
        ports.cancel([order for order in orders if order.is_open], why)

    def lift_lockout(self) -> None:
        for order in {order.firm: order for order in self._orders()}.values():
            self._session.ports.lockouts.reset(lockouts.FIRM, order)

    def _orders(self) -> list[Order]:
        engine = self._exchange.engine
        own = (order for order in engine.ledger.directory.by_id.oldest_first() if order.owner == self._session.name)
        return [order for order in own if order.symbol in engine.books]

    def send_test_request(self, test_req_id: str) -> None:
        admin.send_test_request(self._session, test_req_id.encode())

    def send_heartbeat(self) -> int:
        """Gives its number."""
        admin.send_heartbeat(self._session)
        return self._session.next_out - 1

    def skip_numbers(self, count: int) -> range:
        """A Heartbeat follows, to show the gap. Gives the numbers skipped."""
        first = self._session.next_out
        self._session.arm(FaultSettings("skip-sequence", numbers=count))
        admin.send_heartbeat(self._session)
        return range(first, first + count)

    def resend_from(self, first: int) -> None:
        session = self._session
        session.flush()
        if session.connection is not None and first < session.next_out:
            session.connection.transmit(Resend(session, first, session.next_out - 1))

    def request_resend(self, count: int) -> range:
        """Of messages that did arrive, so that a client which ignores the request can still go on."""
        numbers = range(max(1, self.next_in - count), self.next_in)
        body = self._session.begin(b"2")
        put_int(body, b"7=", numbers.start)
        put_int(body, b"16=", 0)
        self._session.send()
        return numbers

    def drop_connection(self) -> None:
        if self._session.connection is not None:
            self._session.connection.close(disconnects.INJECTED_FAULT, "dropped on purpose, for certification")
