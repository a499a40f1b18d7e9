"""One initiating FIX session under load: bytes and time in, bytes out."""

from __future__ import annotations

from typing import Final, final

from librt.strings import BytesWriter

from fixvenue.load.audit import Auditor
from fixvenue.load.fixed_fields import FixedFields
from fixvenue.load.flow import Flow
from fixvenue.load.open_orders import OpenOrders
from fixvenue.load.schedule import Schedule
from fixvenue.load.settings import LoadSettings
from fixvenue.load.tally import CANCEL, DUPLICATED, OUT_OF_SEQUENCE, REPLACE
from gateway.fix.codec import tags
from gateway.fix.codec.encoding import Timestamps, put, put_int
from gateway.fix.codec.fields import VERSIONS_BY_SETTING
from gateway.fix.codec.framing import FRAME, GARBLED, INCOMPLETE, Framer
from gateway.fix.codec.message import Message
from gateway.fix.codec.schema import SCHEMAS

NEVER: Final = (1 << 62) - 1

_LONGEST_MESSAGE: Final = 65_536
_MOST_AT_ONCE: Final = 200  # messages in one write, so that catching up does not delay the reading of answers


@final
class LoadSession:
    def __init__(
        self, settings: LoadSettings, target: str, fixed: FixedFields, open_orders: OpenOrders, message: Message
    ) -> None:
        self.open_orders = open_orders
        self.auditor = Auditor(open_orders, message)
        self.is_logged_on = False
        self.end_reason = ""  # why the session can go no further
        self.next_due = NEVER
        self._flow = Flow(settings, fixed, open_orders)
        self._tally = open_orders.tally
        self._message = message
        self._schema = SCHEMAS[VERSIONS_BY_SETTING[settings.fix]]
        self._logon: bytes = fixed.logon
        self._header: bytes = f"49={open_orders.name}\x0156={target}\x01".encode() + fixed.header
        self._framer = Framer(_LONGEST_MESSAGE)
        self._timestamps = Timestamps()
        self._sending_time = b""
        self._body = BytesWriter()
        self._output = BytesWriter()
        self._next_in = 1
        self._next_out = 1
        self._previous = b""
        self._sent_logout = False
        self._index = 0  # in the schedule
        self._stride: int = settings.sessions
        self._excused = 0  # nanoseconds of the present delay that are the target's doing

    def set_time(self, utc: int) -> None:
        self._sending_time = self._timestamps.text(utc, 3)

    def take_output(self) -> bytes:
        data = self._output.getvalue()
        self._output.truncate(0)
        return data

    def log_on(self) -> None:
        self._begin(b"A", self._next_out).write(self._logon)
        self._send()

    def log_out(self) -> None:
        if not self._sent_logout:
            self._sent_logout = True
            self._begin(b"5", self._next_out)
            self._send()

    def heartbeat(self, test_req_id: bytes) -> None:
        body = self._begin(b"0", self._next_out)
        if test_req_id:
            put(body, b"112=", test_req_id)
        self._send()

    def start(self, schedule: Schedule, first: int) -> None:
        """The sessions take the schedule's messages in turn."""
        self._index, self._excused = first, 0
        self.next_due = schedule.planned(first) if first < schedule.count else NEVER

    def has_room(self) -> bool:
        return len(self.open_orders.pending) < self.open_orders.capacity

    def excuse(self, held_since: int, now: int) -> None:
        """The target kept this session from sending. So much of the delay is not the generator's."""
        self._excused += max(0, now - max(held_since, self.next_due))

    def send_due(self, schedule: Schedule, now: int) -> None:
        tally = self._tally
        for _ in range(min(_MOST_AT_ONCE, self.open_orders.capacity - len(self.open_orders.pending))):
            planned = self.next_due
            if planned > now:
                break
            kind = self._flow.next_kind()
            body = self._begin(b"F" if kind == CANCEL else b"G" if kind == REPLACE else b"D", self._next_out)
            self._flow.write(body, kind, self._next_out, planned)
            put(body, b"60=", self._sending_time)
            self._send()
            tally.sent += 1
            tally.sent_by_kind[kind] += 1
            tally.lag.add(now - planned - self._excused)
            if self._excused:
                tally.held_back += 1
            self._index += self._stride
            self.next_due = schedule.planned(self._index) if self._index < schedule.count else NEVER
        self._excused = max(0, min(self._excused, now - self.next_due))

    def receive(self, data: bytes, now: int) -> None:
        framer = self._framer
        framer.feed(data)
        while not self.end_reason:
            outcome = framer.next()
            if outcome == INCOMPLETE:
                return
            if outcome == FRAME and self._message.parse(framer.frame, self._schema, False):
                if self._is_fresh():
                    self._dispatch(now)
            elif outcome != FRAME and outcome != GARBLED:
                self.end_reason = f"it sent more than {_LONGEST_MESSAGE} bytes without one whole message"
            elif self.is_logged_on:
                problem = "a field is not tag=value" if outcome == FRAME else framer.problem
                self._tally.note(OUT_OF_SEQUENCE, self.open_orders.name, f"a garbled message: {problem}", b"")
            else:
                self.end_reason = "its answer is not a well-formed FIX message"

    def _is_fresh(self) -> bool:
        """One connection loses nothing, so a gap is the target's fault: it is counted, and not asked for again."""
        message = self._message
        seq, previous = message.whole(tags.MSG_SEQ_NUM), self._previous
        self._previous = message.raw
        is_reset = message.msg_type == ord("4") and not message.flag(tags.GAP_FILL_FLAG)
        if seq == self._next_in or is_reset or not self.is_logged_on:
            self._next_in = seq + 1
            return True
        if seq < self._next_in and message.flag(tags.POSS_DUP_FLAG):
            return False
        if message.raw == previous:
            self._tally.note(DUPLICATED, self.open_orders.name, "the same message came twice", message.raw)
            return False
        detail = f"MsgSeqNum (34) should be {self._next_in}"
        self._tally.note(OUT_OF_SEQUENCE, self.open_orders.name, detail, message.raw)
        self._next_in = max(self._next_in, seq + 1)
        return True

    def _dispatch(self, now: int) -> None:
        message = self._message
        kind = message.msg_type
        if kind == ord("8"):
            self.auditor.on_execution_report(now)
        elif kind == ord("9"):
            self.auditor.on_cancel_reject(now)
        elif kind == ord("5") or (kind == ord("3") and not self.is_logged_on):
            text = message.text(tags.TEXT)[:200] or "no reason given"
            self.end_reason = f"it sent a {'Logout' if kind == ord('5') else 'Reject'}: {text}"
            if self.is_logged_on:
                self.log_out()
        elif kind == ord("3") or kind == ord("j"):
            self.auditor.on_reject(now)
        elif kind == ord("A"):
            self.is_logged_on = True
        elif kind == ord("1"):
            self.heartbeat(message.value(tags.TEST_REQ_ID))
        elif kind == ord("2"):
            self._fill_gap(max(1, message.whole(tags.BEGIN_SEQ_NO)))
        elif kind == ord("4"):
            self._next_in = message.whole(tags.NEW_SEQ_NO)

    def _fill_gap(self, first: int) -> None:
        """Orders are not sent twice. Any that the target lost will be counted as unanswered."""
        body = self._begin(b"4", first)
        body.write(b"43=Y\x01")
        put(body, b"122=", self._sending_time)
        body.write(b"123=Y\x01")
        put_int(body, b"36=", self._next_out)
        self._schema.envelope.write(self._output, body.getvalue())

    def _begin(self, msg_type: bytes, seq: int) -> BytesWriter:
        body = self._body
        body.truncate(0)
        put(body, b"35=", msg_type)
        put_int(body, b"34=", seq)
        body.write(self._header)
        put(body, b"52=", self._sending_time)
        return body

    def _send(self) -> None:
        self._schema.envelope.write(self._output, self._body.getvalue())
        self._next_out += 1
