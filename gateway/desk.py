"""Sends each application message where it belongs."""

from __future__ import annotations

from typing import Final

from gateway import admin, order_faults, tags
from gateway import session_rejects as rejects
from gateway.encoding import put, put_int, put_sentence
from gateway.host import Application
from gateway.instructions import IneligibleError, read_side
from gateway.market_data import MarketData
from gateway.message import Message
from gateway.order_entry import OrderEntry
from gateway.reports import STATUS, Reporter
from gateway.session import Session
from gateway.session_rejects import Fault
from gateway.switchboard import Switchboard
from gateway.symbology import UnknownInstrumentError
from matching import citations, events
from matching.commands import CancelOrders, Command
from matching.engine import Engine
from matching.events import Event, Refusal
from matching.order import BUY, REJECTED, Order

_UNSUPPORTED_MESSAGE_TYPE: Final = 3
_BY_SECURITY: Final = b"1"
_BY_UNDERLYING: Final = b"2"
_ALL_ORDERS: Final = b"7"


class Desk(Application):
    """The program supplies `execute` and keeps `now`, the exchange's own clock."""

    def __init__(self, switchboard: Switchboard, engine: Engine, market_data: MarketData) -> None:
        self.now = 0
        self.engine = engine
        self.switchboard = switchboard
        self.reporter = Reporter(switchboard, engine.rules)
        self.market_data = market_data
        self._entry = OrderEntry(engine.rules.trades_options, switchboard.strict)

    def execute(self, command: Command) -> None:
        raise NotImplementedError

    def on_message(self, session: Session, message: Message) -> None:
        kind = message.msg_type
        if kind == ord("V"):
            self.market_data.on_request(session, message)
        elif not message.schema.rules[kind].is_known:
            text = f"MsgType {message.text(tags.MSG_TYPE)[:8]} is not supported; D, F, G, H, q and V are"
            admin.send_business_reject(session, message, _UNSUPPORTED_MESSAGE_TYPE, text)
        elif session.is_drop_copy:
            admin.send_business_reject(session, message, _UNSUPPORTED_MESSAGE_TYPE, "a drop copy session cannot trade")
        elif kind == ord("H"):
            self._report_status(session, message)
        elif message.flag(tags.POSS_RESEND) and self._has_seen(session, message):
            return
        elif kind == ord("D"):
            self._submit(session, self._entry.new_order(session, message, self.now))
        elif kind == ord("q"):
            self._mass_cancel(session, message)
        elif self._names_an_order(session, message, tags.ORIG_CL_ORD_ID):
            self.reporter.request_route = admin.reply_route(session, message)
            if kind == ord("F"):
                self._submit(session, self._entry.cancel(session, message, self.now))
            else:
                self._submit(session, self._entry.replace(session, message, self.now))

    def on_barrier(self) -> None:
        self.market_data.publish()

    def on_disconnect(self, session: Session) -> None:
        self.market_data.drop(session)
        if session.settings.cancel_on_disconnect:
            orders = self.engine.ledger.directory.open_orders_of(session.name)
            self._cancel(orders, Refusal(citations.SESSION, "cancelled on disconnect", events.ADMIN))

    def _submit(self, session: Session, command: Command) -> None:
        if session.faults is not None:
            forestalling = order_faults.before(command, session, self.engine)
            if forestalling is not None:
                self.execute(forestalling)
        self.execute(command)

    def _has_seen(self, session: Session, message: Message) -> bool:
        """PossResend: a request that was answered once is not carried out again."""
        if self.engine.ledger.directory.is_live(session.name, message.text(tags.CL_ORD_ID)):
            return True
        session.flush()
        return self.switchboard.store.has_answered(session, message.value(tags.CL_ORD_ID))

    def _names_an_order(self, session: Session, message: Message, id_tag: int) -> bool:
        if message.has(id_tag) or message.has(tags.ORDER_ID):
            return True
        text = f"{message.schema.name_of(id_tag)} or OrderID (37) is required"
        admin.send_reject(session, message, Fault(rejects.REQUIRED_TAG_MISSING, id_tag, text))
        return False

    def _report_status(self, session: Session, message: Message) -> None:
        if not self._names_an_order(session, message, tags.CL_ORD_ID):
            return
        cl_ord_id, order_id = message.text(tags.CL_ORD_ID), message.whole(tags.ORDER_ID)
        order = self.engine.find(session.name, cl_ord_id, order_id) or self.engine.find(session.name, "", order_id)
        text = ""
        if order is None:
            side = message.char(tags.SIDE) - ord("0") if message.has(tags.SIDE) else BUY
            order = Order(session.name, cl_ord_id or "NONE", "", side, 0, 0)
            order.state = REJECTED
            order.echo = b"55=" + (message.value(tags.SYMBOL) or b"[N/A]") + b"\x01"
            text = "this session has no such order"
        status = Event(STATUS, 0, self.now, order, citations.ORDER_ENTRY, text)  # FIX gives a status ExecID 0
        status.reason = events.UNKNOWN_ORDER
        body = self.reporter.write_execution_report(session, status, admin.reply_route(session, message))
        if message.has(tags.ORD_STATUS_REQ_ID):
            put(body, b"790=", message.value(tags.ORD_STATUS_REQ_ID))
        session.send()

    def _mass_cancel(self, session: Session, message: Message) -> None:
        orders: list[Order] = []
        scope, problem, reason = message.value(tags.MASS_CANCEL_REQUEST_TYPE), "", b"0"
        try:
            orders = self._select(session, message, scope)
        except IneligibleError as error:
            problem = str(error)
        except UnknownInstrumentError as unknown:
            problem, reason = str(unknown), b"1"
        body = session.begin(b"r", admin.reply_route(session, message))
        put(body, b"11=", message.value(tags.CL_ORD_ID))
        body.write(b"37=NONE\x01")
        put(body, b"530=", scope)
        put(body, b"531=", b"0" if problem else scope)
        if problem:
            put(body, b"532=", reason)
            put_sentence(body, b"58=", f"{events.OTHER}: {problem}")
        else:
            put_int(body, b"533=", len(orders))
        session.send()
        self._cancel(orders, Refusal(citations.REPLACE, "cancelled by a mass cancel request", events.USER_REQUEST))

    def _select(self, session: Session, message: Message, scope: bytes) -> list[Order]:
        orders = self.engine.ledger.directory.open_orders_of(session.name)
        if message.has(tags.SIDE):
            is_buy = read_side(message) == BUY
            orders = [order for order in orders if order.is_buy == is_buy]
        if scope == _ALL_ORDERS:
            return orders
        if scope not in (_BY_SECURITY, _BY_UNDERLYING):
            raise IneligibleError("MassCancelRequestType (530) must be 1 (a symbol), 2 (an option root) or 7 (all)")
        if not message.has(tags.SYMBOL):
            raise UnknownInstrumentError("Symbol (55) is required, unless MassCancelRequestType (530) is 7")
        if scope == _BY_UNDERLYING:
            root = message.text(tags.SYMBOL)
            return [order for order in orders if self.engine.books[order.symbol].instrument.root == root]
        symbol = self._entry.symbol(message)
        return [order for order in orders if order.symbol == symbol]

    def _cancel(self, orders: list[Order], why: Refusal) -> None:
        if orders:
            self.execute(CancelOrders(self.now, sorted([order.order_id for order in orders]), why))
