"""Turns NewOrderSingle, OrderCancelRequest and OrderCancelReplaceRequest into commands."""

from __future__ import annotations

from typing import Final, final

from gateway.fix.application import standard_fields
from gateway.fix.application.echo import Echoes, EchoFilter, fit_for_a_reject
from gateway.fix.application.symbology import StockSymbols, UnknownInstrumentError, symbol_of
from gateway.fix.codec import tags
from gateway.fix.codec.message import Message
from gateway.fix.codec.tags import NAMING_TAGS
from gateway.fix.session.admin import reply_route
from gateway.fix.session.session import Session
from gateway.ports.instructions import apply_risk_reset, read_instructions, read_side
from gateway.ports.order_fields import IneligibleError
from gateway.ports.requests import read_replace
from gateway.ports.venue_checks import check_cl_ord_id
from marketdata.series_ids import SeriesIds
from matching import events
from matching.commands import Cancel, Command, NewOrder, Replace, Request
from matching.engine import Engine
from matching.events import Refusal
from matching.orders.order import GTD, Order
from matching.terms import citations
from matching.terms.venue_ids import order_id_from


@final
class OrderEntry:
    def __init__(self, engine: Engine) -> None:
        self._trades_options = engine.rules.trades_options
        self._series_ids = SeriesIds(engine)
        self._stock_symbols: Final = StockSymbols()
        self._echoes: Final = Echoes()
        self._without_exec_inst = EchoFilter([tags.EXEC_INST])

    def command(self, session: Session, message: Message, now: int) -> Command:
        if message.msg_type == ord("D"):
            return self._new_order(session, message, now)
        if message.msg_type == ord("F"):
            return self._cancel(session, message, now)
        return self._replace(session, message, now)

    def _new_order(self, session: Session, message: Message, now: int) -> NewOrder:
        cl_ord_id, side = message.text(tags.CL_ORD_ID), message.char(tags.SIDE) - ord("0")
        order = Order(session.name, cl_ord_id, "", side, 0, 0)
        order.member = session.firm
        order.firm = message.text(tags.ON_BEHALF_OF_COMP_ID) or session.firm
        order.clearing = message.text(tags.CLEARING_FIRM) or session.clearing
        order.reply_route = reply_route(session, message)
        order.echo = self._echoes.of(message, session)
        refusal: Refusal | None = None
        try:
            self._read_terms(order, session, message, now)
        except IneligibleError as error:
            refusal = Refusal(citations.ORDER_ENTRY, str(error), error.reason)
        try:
            order.symbol = self.symbol(session, message)
        except UnknownInstrumentError as unknown:
            order.symbol = message.text(tags.SYMBOL)
            refusal = Refusal(citations.ORDER_ENTRY, str(unknown), events.UNKNOWN_SYMBOL)
        if refusal is not None or (order.time_in_force == GTD and not order.expire_time):
            order.echo = fit_for_a_reject(order.echo)
        refusal = _check_session(session, cl_ord_id, order.quantity) or refusal
        if refusal is None and message.has(tags.RISK_RESET):
            apply_risk_reset(order, message, session)
        return NewOrder(now, order, refusal)

    def _cancel(self, session: Session, message: Message, now: int) -> Cancel:
        cl_ord_id, orig_cl_ord_id = message.text(tags.CL_ORD_ID), message.text(tags.ORIG_CL_ORD_ID)
        request = Cancel(now, session.name, cl_ord_id, orig_cl_ord_id, named_order_id(message))
        session.risk.is_over_rate(session.ports.now)  # a cancel counts toward the rate, but always works
        request.refusal = check_cl_ord_id(session, cl_ord_id)
        if self._trades_options or not session.dialect.ignores_request_identity:
            self._read_identity(request, session, message)
        return request

    def _replace(self, session: Session, message: Message, now: int) -> Replace:
        cl_ord_id, orig_cl_ord_id = message.text(tags.CL_ORD_ID), message.text(tags.ORIG_CL_ORD_ID)
        request = Replace(now, session.name, cl_ord_id, orig_cl_ord_id, named_order_id(message))
        if not session.dialect.ignores_request_identity:
            self._read_identity(request, session, message)
        read_replace(request, message, session)
        try:
            if session.dialect.checks_fix_as_venue:
                _need_transact_time(message, self._trades_options)
            if message.has_any(standard_fields.MARKS):
                standard_fields.refuse_what_is_not_simulated(message, session, now)
                if message.has(tags.DISPLAY_QTY) and session.dialect.reads_standard_aliases:
                    request.max_floor = standard_fields.read_display_qty(message)
        except IneligibleError as error:
            request.refusal = Refusal(citations.REPLACE, str(error))
        request.refusal = _check_session(session, cl_ord_id, request.quantity) or request.refusal
        return request

    def symbol(self, session: Session, message: Message) -> str:
        if not (self._trades_options or (message.has_rare_tags and _says_more_than_a_symbol(message))):
            return self._stock_symbols.of(message)
        fields = {tag: message.value(tag) for tag in NAMING_TAGS if message.has(tag)}
        if session.dialect.checks_fix_as_venue and self._trades_options and not message.has(tags.STRIKE_PRICE):
            series = self._series_ids.series_of(message.text(tags.SYMBOL))
            if series:
                return series
        if session.dialect.checks_fix_as_venue and tags.SYMBOL_SFX in fields:
            fields[tags.SYMBOL_SFX] = fields[tags.SYMBOL_SFX].removeprefix(b"/")  # CQS writes class B as /B
        return symbol_of(fields, self._trades_options)

    def _read_terms(self, order: Order, session: Session, message: Message, now: int) -> None:
        dialect = session.dialect
        has_standard_fields = message.has_any(standard_fields.MARKS)
        reads_aliases = has_standard_fields and dialect.reads_standard_aliases
        if reads_aliases:
            standard_fields.read_before_instructions(order, message, self._trades_options)
        read_instructions(order, message, session)
        if dialect.ignores_unlisted_exec_inst and message.has(tags.EXEC_INST) and not (order.is_iso or order.peg):
            order.echo = self._without_exec_inst.apply(order.echo)
        if has_standard_fields:
            standard_fields.refuse_what_is_not_simulated(message, session, now)
        if reads_aliases:
            standard_fields.read_after_instructions(order, message, now)
        if dialect.checks_fix_as_venue:
            _need_transact_time(message, self._trades_options)
            if message.has(tags.STRIKE_PRICE) and not message.has(tags.SECURITY_TYPE):
                raise IneligibleError("SecurityType (167) OPT is required")
        if dialect.refuses_resent_orders and message.flag(tags.POSS_DUP_FLAG):
            raise IneligibleError("an order with PossDupFlag (43) Y is not taken; send it anew")
        if dialect.refuses_orders_in_replay and session.resend is not None and not session.resend.is_done:
            raise IneligibleError("the order came while messages were being resent", events.IN_REPLAY)

    def _read_identity(self, request: Request, session: Session, message: Message) -> None:
        """The symbol and side of a request are optional, but must be its order's."""
        try:
            if message.has(tags.SIDE):
                request.side = read_side(message)
            if message.has(tags.SYMBOL) and (not self._trades_options or message.has(tags.STRIKE_PRICE)):
                request.symbol = self.symbol(session, message)
        except (IneligibleError, UnknownInstrumentError) as error:
            request.refusal = Refusal(citations.REPLACE, str(error))


def named_order_id(message: Message) -> int:
    return order_id_from(message.text(tags.ORDER_ID)) if message.has(tags.ORDER_ID) else 0


def _says_more_than_a_symbol(message: Message) -> bool:
    return (
        message.has(tags.SYMBOL_SFX)
        or message.has(tags.SECURITY_TYPE)
        or message.has(tags.STRIKE_PRICE)
        or message.has(tags.CFI_CODE)
    )


def _check_session(session: Session, cl_ord_id: str, quantity: int) -> Refusal | None:
    return session.risk.check(quantity, session.ports.now) or check_cl_ord_id(session, cl_ord_id)


def _need_transact_time(message: Message, trades_options: bool) -> None:
    if not trades_options and not message.has(tags.TRANSACT_TIME):
        raise IneligibleError("TransactTime (60) is required")
