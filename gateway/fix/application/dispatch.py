"""Sends each application message where it belongs."""

from __future__ import annotations

from typing import Final, final

from gateway.fix.application.market_data import MarketData
from gateway.fix.application.market_status import MarketStatus
from gateway.fix.application.mass_cancel import MassCancels
from gateway.fix.application.mass_status import MassStatus
from gateway.fix.application.order_entry import OrderEntry
from gateway.fix.application.pending import PendingRequests
from gateway.fix.application.reports import Reporter
from gateway.fix.application.securities import Securities
from gateway.fix.application.status import OrderStatus
from gateway.fix.codec import session_rejects as rejects
from gateway.fix.codec import tags
from gateway.fix.codec.message import Message
from gateway.fix.codec.schema import MASS_STATUS_REQUEST
from gateway.fix.codec.session_rejects import Fault
from gateway.fix.session import admin
from gateway.fix.session.session import Application, Session
from gateway.ports.order_faults import submit
from gateway.ports.ports import Ports

_UNSUPPORTED_MESSAGE_TYPE: Final = 3


@final
class FixApplication(Application):
    def __init__(self, ports: Ports) -> None:
        self._ports = ports
        self._venue: Final = ports.venue
        self._engine = engine = ports.venue.engine
        self.reporter: Final = Reporter(ports, engine.rules)
        self.market_data = MarketData(ports.venue.feed)
        self.market_status = MarketStatus(ports.venue)
        self.securities = Securities(engine)
        self._entry: Final = OrderEntry(engine)
        self.pending: Final = PendingRequests(ports, self._entry, self.reporter)
        self._status = OrderStatus(self.reporter, self.pending)
        self._mass_status = MassStatus(self._status)
        self._mass_cancels = MassCancels(self._entry)

    def on_message(self, session: Session, message: Message) -> None:
        kind, only = message.msg_type, session.dialect.only_requests
        if not message.schema.rules[kind].is_known or (only and chr(kind) not in only):
            supported = ", ".join(only) or "D, F, G, H, q, AF, V, x, c, e and g"
            self._refuse(
                session, message, f"MsgType {message.text(tags.MSG_TYPE)[:8]} is not supported; {supported} are"
            )
        elif kind == ord("V"):
            self.market_data.on_request(session, message)
        elif kind == ord("x"):
            self.securities.on_list_request(session, message)
        elif kind == ord("c"):
            self.securities.on_definition_request(session, message)
        elif kind == ord("e"):
            self.market_status.on_security_request(session, message)
        elif kind == ord("g"):
            self.market_status.on_session_request(session, message)
        elif session.is_drop_copy:
            self._refuse(session, message, "a drop copy session cannot trade")
        elif kind == ord("F") and (message.has(tags.MASS_CANCEL_INST) or message.has(tags.MASS_CANCEL)):
            self._mass_cancels.on_purge(session, message)
        elif session.is_purge_port:
            self._refuse(session, message, "a purge port takes only 35=F with MassCancelInst (7700)")
        elif kind == ord("H"):
            if self._has_one_of(session, message, tags.CL_ORD_ID, tags.ORDER_ID):
                self._status.on_request(session, message)
        elif kind == MASS_STATUS_REQUEST:
            self._mass_status.on_request(session, message)
        elif message.flag(tags.POSS_RESEND) and self._is_dropped(session, message):
            return
        elif kind == ord("q"):
            self._mass_cancels.on_request(session, message)
        elif kind == ord("D") or (
            self._has_one_of(session, message, tags.CL_ORD_ID, tags.CL_ORD_ID)
            and self._has_one_of(session, message, tags.ORIG_CL_ORD_ID, tags.ORDER_ID)
        ):
            self._take_request(session, message)

    def on_barrier(self) -> None:
        self._venue.feed.publish()

    def _take_request(self, session: Session, message: Message) -> None:
        command = self._entry.command(session, message, self._venue.now)
        if session.pending_ns or (self.pending.waiting and session.name in self.pending.waiting):
            self.pending.hold(session, message, command)
            return
        if message.msg_type != ord("D"):
            self.reporter.request_route = admin.reply_route(session, message)
            self.reporter.request_account = message.value(tags.ACCOUNT)
        submit(session, command)

    def _is_dropped(self, session: Session, message: Message) -> bool:
        """PossResend: a request that was answered once is not carried out again."""
        if session.dialect.refuses_resent_orders and message.msg_type == ord("D"):
            return True
        if self._engine.ledger.directory.is_live(session.name, message.text(tags.CL_ORD_ID)):
            return True
        session.flush()
        return bool(self._ports.store.order_answered(session, message.value(tags.CL_ORD_ID)))

    def _has_one_of(self, session: Session, message: Message, tag: int, other: int) -> bool:
        if message.has(tag) or message.has(other):
            return True
        names = message.name_of(tag) if tag == other else f"{message.name_of(tag)} or {message.name_of(other)}"
        admin.send_reject(session, message, Fault(rejects.REQUIRED_TAG_MISSING, tag, f"{names} is required"))
        return False

    def _refuse(self, session: Session, message: Message, text: str) -> None:
        admin.send_business_reject(session, message, _UNSUPPORTED_MESSAGE_TYPE, text)
