"""Turns events into ExecutionReports and OrderCancelRejects, for their owners and for drop copies."""

from __future__ import annotations

import re
from typing import Final, final

from librt.strings import BytesWriter

from gateway.fix.application import report_fields as fields
from gateway.fix.application.echo import ONLY_AT_THE_VENUE, EchoFilter
from gateway.fix.application.report_fields import put_char
from gateway.fix.application.venue_reports import VenueReports
from gateway.fix.codec.encoding import Timestamps, put, put_average_price, put_int, put_price, put_sentence, put_text
from gateway.fix.session.session import Session
from gateway.ports.fees import names_contra
from gateway.ports.port import Port
from gateway.ports.ports import Ports
from matching import events
from matching.commands import CancelOrders
from matching.events import Event
from matching.orders import order as states
from matching.rulebook import Rulebook
from matching.terms import citations
from matching.terms.venue_ids import base36, order_id_text

_CXL_REJ_REASONS: Final = {events.TOO_LATE: 0, events.UNKNOWN_ORDER: 1, events.PENDING: 3}
_EXCHANGE_OPTION: Final = 2
_CLIENTS_SUB_ID: Final = re.compile(rb"(?:^|\x01)57=([^\x01]+)")


@final
class Reporter:
    def __init__(self, ports: Ports, rules: Rulebook) -> None:
        # Of the cancel or replace being answered.
        self.request_route = b""
        self.request_account = b""
        self.pending: dict[int, list[int]] = {}  # the kinds of request that wait, by OrderID
        self._ports: Final = ports
        self._rules = rules
        self._transact_times: Final = Timestamps()
        self._as_venue = VenueReports(ports)
        self._copied_echoes = EchoFilter(ONLY_AT_THE_VENUE)

    def report(self, event: Event) -> None:
        kind, order = event.kind, event.order
        if kind == events.POSTED or (kind == events.NOTED and event.rule is not citations.RESERVE):
            return
        owner = self._ports.by_name.get(order.owner)
        if owner is None:  # a simulated participant's order
            return
        is_refused_request = kind == events.CANCEL_REFUSED or kind == events.REPLACE_REFUSED
        if isinstance(owner, Session):
            route = self.request_route if event.orig_cl_ord_id and len(self.request_route) else order.reply_route
            if kind == events.REJECTED or is_refused_request:
                refusals = self._ports.refusals
                refusals[event.reason] = refusals.get(event.reason, 0) + 1
            if is_refused_request:
                self._cancel_reject(owner, event, self.request_route or route)
            elif kind == events.ACCEPTED or kind == events.TRADED or self._is_owed(owner, owner, event):
                self.write_execution_report(owner, event, route)
                owner.send()
        if not is_refused_request:
            for copy in self._ports.drop_copies:
                if isinstance(copy, Session) and _follows(copy, owner, kind) and self._is_owed(copy, owner, event):
                    self._copy(copy, owner, event)

    def write_execution_report(self, session: Session, event: Event, route: bytes) -> BytesWriter:
        kind, order, is_fix42 = event.kind, event.order, session.is_fix42
        pending = self.pending.get(order.order_id) if self.pending else None
        if session.dialect.reports_as_venue:
            return self._as_venue.write(session, event, route, pending)
        body = session.begin(b"8", route)
        _put_ids(body, event, False)
        put_int(body, b"17=", event.number)
        if is_fix42:
            put_char(body, b"20=", fields.exec_trans_type(kind))
        status = fields.ord_status(event, is_fix42)
        shown = fields.with_pending(status, event, pending)
        put_char(body, b"150=", fields.exec_type(kind, shown if kind == fields.STATUS else status, is_fix42))
        put_char(body, b"39=", shown)
        self._put_terms(body, session, event)
        if kind == events.TRADED:
            self._put_fill(body, event)
        elif event.refers_to:
            put_int(body, b"19=", event.refers_to)
            put_int(body, b"32=", event.last_qty)
            put_price(body, b"31=", event.last_price)
        put_int(body, b"14=", event.cum_qty)
        put_int(body, b"151=", event.leaves)
        if event.cum_qty:
            put_average_price(body, b"6=", event.notional, event.cum_qty)
        else:
            body.write(b"6=0.00\x01")
        put(body, b"60=", self._transact_times.text(event.time, session.decimals))
        if event.ranked and event.ranked != event.limit and kind != events.CANCELLED:
            put_price(body, b"9690=", event.ranked)
        if event.display_price and event.display_price != event.limit and kind != events.CANCELLED:
            put_price(body, b"9691=", event.display_price)
        if kind == events.REPRICED or kind == events.DECREMENTED:
            body.write(b"378=3\x01" if kind == events.REPRICED else b"378=5\x01")
        elif kind == events.ELECTED:
            body.write(b"378=4\x01")
        if event.reason and event.text:
            fields.put_reason(body, event, status, self._rules)
        return body

    def _is_owed(self, reader: Session, owner: Port, event: Event) -> bool:
        kind, as_venue = event.kind, reader.dialect.reports_as_venue
        if kind == events.CANCELLED and reader is owner and event.reason == events.USER_REQUEST:
            command = self._ports.venue.command
            return not (isinstance(command, CancelOrders) and command.is_summarised)
        if kind == events.REPRICED:
            return owner.peg_restatements if event.order.peg else owner.restatements
        if kind == events.NOTED:
            return as_venue and owner.settings.reload_restatements
        if kind == events.BUSTED or kind == events.CORRECTED:
            return not as_venue or reader.settings.busts
        return True

    def _copy(self, copy: Session, owner: Port, event: Event) -> None:
        # With no custom tag to name the owner in, the standard's own OnBehalfOfCompID does.
        route = copy.route + b"115=" + owner.name_bytes + b"\x01" if copy.dialect.sends_only_stock_fields else b""
        body = self.write_execution_report(copy, event, route)
        as_venue = copy.dialect.reports_as_venue
        if copy.settings.owner_ids or not as_venue:
            put(body, b"9688=", owner.name_bytes)
        if as_venue and copy.settings.owner_ids and isinstance(owner, Session):
            sub_id = _CLIENTS_SUB_ID.search(event.order.reply_route or owner.route)
            if sub_id is not None:
                put(body, b"9689=", sub_id[1])
        if as_venue and copy.settings.replace_counts and not event.refers_to:
            put_text(body, b"9617=", base36(event.order.replaces, 1))
        copy.send()

    def _put_terms(self, body: BytesWriter, session: Session, event: Event) -> None:
        order = event.order
        body.write(self._copied_echoes.apply(order.echo) if session.is_drop_copy else order.echo)
        if order.expire_time and b"\x01126=" not in order.echo:  # it came as a date, or before 126 was echoed
            put(body, b"126=", self._transact_times.text(order.expire_time, session.decimals))
        fields.put_side(body, event.side, session.is_fix42)
        put_int(body, b"38=", event.quantity)
        if order.stop_price and order.state != states.REJECTED:
            body.write(b"40=4\x01" if event.limit else b"40=3\x01")
            put_price(body, b"99=", order.stop_price)
        elif order.state != states.REJECTED:
            body.write(b"40=P\x01" if order.peg else b"40=2\x01" if event.limit else b"40=1\x01")
        if event.limit:
            put_price(body, b"44=", event.limit)

    def _put_fill(self, body: BytesWriter, event: Event) -> None:
        put_int(body, b"32=", event.last_qty)
        put_price(body, b"31=", event.last_price)
        put_text(body, b"9730=", event.liquidity)
        body.write(b"382=1\x01")
        contra, venue = event.contra, self._ports.comp_id
        if contra is None or not names_contra(self._rules, contra):
            put(body, b"375=", event.market.encode("latin-1") if event.market else venue)
            return
        put(body, b"375=", contra.clearing.encode("latin-1") or venue)
        put_text(body, b"337=", contra.firm)
        if contra.capacity:
            put_text(body, b"7694=", contra.capacity)

    def _cancel_reject(self, session: Session, event: Event, route: bytes) -> None:
        body, as_venue = session.begin(b"9", route), session.dialect.reports_as_venue
        _put_ids(body, event, as_venue)
        if not event.orig_cl_ord_id:
            body.write(b"41=NONE\x01")
        status = fields.ord_status(event, session.is_fix42)
        put_char(body, b"39=", fields.with_pending(status, event, self.pending.get(event.order.order_id)))
        if as_venue and self.request_account:
            put(body, b"1=", self.request_account)
        body.write(b"434=1\x01" if event.kind == events.CANCEL_REFUSED else b"434=2\x01")
        put_int(body, b"102=", _CXL_REJ_REASONS.get(event.reason, _EXCHANGE_OPTION))
        put(body, b"60=", self._transact_times.text(event.time, session.decimals))
        put_sentence(body, b"58=", fields.reason_text(event, self._rules))
        session.send()


def _follows(copy: Session, owner: Port, kind: int) -> bool:
    settings = copy.settings
    is_of_a_trade = kind == events.TRADED or kind == events.BUSTED or kind == events.CORRECTED
    return (not settings.copies or owner.name in settings.copies) and (is_of_a_trade or not settings.fills_only)


def _put_ids(body: BytesWriter, event: Event, in_base_36: bool) -> None:
    if not event.order.order_id:
        body.write(b"37=NONE\x01")
    elif in_base_36:
        put_text(body, b"37=", order_id_text(event.order.order_id))
    else:
        put_int(body, b"37=", event.order.order_id)
    put_text(body, b"11=", event.cl_ord_id)
    if event.orig_cl_ord_id:
        put_text(body, b"41=", event.orig_cl_ord_id)
