"""Carries a load session over BOE. The flow and the audit go on in FIX's terms, and this translates at the socket."""

from typing import Any

from librt.strings import BytesWriter

from fixvenue.client.boe import codec
from fixvenue.client.boe.fix_terms import request_from
from fixvenue.client.boe.session import Market, identity, return_groups
from fixvenue.client.message import as_text
from fixvenue.client.trader import symbol_fields
from fixvenue.errors import UserError
from fixvenue.load.settings import LoadSettings
from gateway.boe.codec.decoding import TYPE_AT, UNIT_AT, Framer, MalformedError, decode, sequence_of
from gateway.boe.codec.layouts import BY_CODE, LAYOUTS, Layout, Shape, Values
from gateway.fix.codec.encoding import Envelope
from matching.terms.prices import DOLLAR

_ENVELOPE = Envelope(b"FIX.4.2")
_LONGEST_MESSAGE = 65_537
_RETURNS = dict.fromkeys(
    ("OrderAcknowledgment", "OrderModified", "OrderRestated", "OrderCancelled"), ("OrderQty", "LeavesQty")
)
_EXEC_TYPES = {"OrderAcknowledgment": b"0", "OrderModified": b"5", "OrderRestated": b"D", "OrderCancelled": b"4"}
_OF_THE_SESSION = (b"8", b"9", b"10", b"34", b"35", b"49", b"52", b"56", b"60")


def market_of(settings: LoadSettings) -> Market:
    return "options" if 202 in symbol_fields(settings.symbols[0]) else "equities"


def check_expressible(settings: LoadSettings) -> None:
    """Before the run, so that none stops half way."""
    for symbol in settings.symbols:
        for special in [{}, *(settings.special if settings.mix.special else ())]:
            tags = {
                35: "D",
                **symbol_fields(symbol),
                **{int(tag): v for tag, v in (settings.order_tags | special).items()},
            }
            try:
                request_from({tag: as_text(value) for tag, value in tags.items()}, market_of(settings))
            except ValueError as error:
                raise UserError(f"--protocol boe: {error}") from None


class BoeWire:
    def __init__(self, settings: LoadSettings, session: str) -> None:
        self._market = market_of(settings)
        groups = [(codec.UNIT_SEQUENCES, 1, []), *return_groups(self._market, _RETURNS)]
        self._login = codec.encode(
            "LoginRequest", {**identity(session), "Password": settings.password, "ParamGroups": groups}
        )
        self._framer = Framer(_LONGEST_MESSAGE)
        self._templates: dict[tuple[tuple[bytes, bytes], ...], tuple[Shape, Values]] = {}
        self._cancels: dict[bytes, bytes] = {}  # the flow's id for each unanswered cancel, by its order's
        self._next_out = 1
        self._last_in: dict[int, int] = {}  # by unit
        self._fix_seq = 0

    def to_target(self, data: bytes) -> bytes:
        return b"".join(self._request(frame) for frame in data.split(b"\x0110=")[:-1])

    def from_target(self, data: bytes) -> bytes:
        out = BytesWriter()
        self._framer.feed(data)
        try:
            while frame := self._framer.next():
                layout = BY_CODE.get(frame[TYPE_AT])
                if layout is None or layout.is_inbound:
                    raise MalformedError(f"MessageType 0x{frame[TYPE_AT]:02X} is not a report")
                if body := self._report(layout, frame):
                    self._write(out, body, self._step(frame))
        except MalformedError as error:
            self._write(out, b"35=5\x0158=(not its own, but it is not BOE) " + str(error).encode(), 1)
        return out.getvalue()

    def _request(self, frame: bytes) -> bytes:
        tags = dict(field.split(b"=", 1) for field in frame[frame.index(b"\x0135=") + 1 :].split(b"\x01"))
        kind = tags[b"35"]
        if kind == b"A":
            return self._login
        if kind in (b"0", b"5"):
            return codec.encode("LogoutRequest" if kind == b"5" else "ClientHeartbeat", {})
        values: Values = {"ClOrdID": tags.pop(b"11"), "OrigClOrdID": tags.pop(b"41", b""), "Side": tags.pop(b"54")}
        values["OrderQty"], values["Price"] = int(tags.pop(b"38")), round(float(tags.pop(b"44", 0)) * DOLLAR)
        if kind == b"D":
            shape, fixed = self._template(tags)
            values = fixed | values
        elif kind == b"G":
            shape = LAYOUTS["ModifyOrder"].shape(b"\x01\x0c")  # OrderQty and Price
        else:
            shape = LAYOUTS["CancelOrder"].shape(b"\0")
            self._cancels[values["OrigClOrdID"]] = values["ClOrdID"]
        self._next_out += 1
        return shape.pack(values, 0, self._next_out - 1)

    def _template(self, tags: dict[bytes, bytes]) -> tuple[Shape, Values]:
        """For each symbol and set of instructions."""
        key = tuple(field for field in tags.items() if field[0] not in _OF_THE_SESSION)
        if key not in self._templates:
            terms = {35: "D", 44: "1", **{int(tag): value.decode("latin-1") for tag, value in key}}
            layout, raw = LAYOUTS["NewOrder"], codec.encode(*request_from(terms, self._market))
            tail = raw[layout.bare.size : layout.bare.size + 1 + raw[layout.bare.size]]
            self._templates[key] = layout.shape(tail), layout.shape(tail).unpack(raw)
        return self._templates[key]

    def _report(self, layout: Layout, frame: bytes) -> bytes:
        name = layout.name
        if name in ("LoginResponse", "Logout"):
            return self._session_report(frame)
        if name == "ReplayComplete":
            return b"35=A"
        values, problem = decode(layout, frame, self._market == "options")
        if problem:
            raise MalformedError(problem)
        cl_ord_id = _text(values.get("ClOrdID", b""))
        if name == "OrderExecution":
            fill = (
                cl_ord_id,
                values["ExecID"],
                values["LastShares"],
                values["LeavesQty"],
                1 if values["LeavesQty"] else 2,
            )
            return b"35=8\x01150=F\x0111=%b\x0117=%d\x0132=%d\x01151=%d\x0139=%d" % fill
        if name == "CancelRejected" or (name == "OrderCancelled" and values["CancelReason"] == b"U"):
            cl_ord_id = self._cancels.pop(cl_ord_id, cl_ord_id)
        if name in _EXEC_TYPES and "LeavesQty" in values and "OrderQty" in values:
            report = _EXEC_TYPES[name], cl_ord_id, values["OrderQty"], values["LeavesQty"]
            return b"35=8\x01150=%b\x0111=%b\x0138=%d\x01151=%d" % report
        if "Text" in values:
            kind = b"35=8\x01150=8" if name == "OrderRejected" else b"35=9"
            return b"%b\x0111=%b\x0158=%b: %b" % (
                kind,
                cl_ord_id,
                _text(values[layout.fields[-3]]),
                _text(values["Text"]),
            )
        return b""

    def _session_report(self, frame: bytes) -> bytes:
        try:
            message: Any = codec.BoeMessage(frame)
        except ValueError as error:
            raise MalformedError(str(error)) from None
        if message.get("LoginResponseStatus") == "A":
            self._next_out, self._last_in = message["LastReceivedSequenceNumber"] + 1, dict(message["Units"])
            return b""
        text = message.get("LoginResponseText") or message.get("LogoutReasonText") or ""
        return b"35=5\x0158=" + _text(text.encode("latin-1"))

    def _step(self, frame: bytes) -> int:
        """How far this message moves its unit's sequence, so that the audit sees a gap or a repeat."""
        seq, unit = sequence_of(frame), frame[UNIT_AT]
        if not seq:
            return 1
        step = seq - self._last_in.get(unit, 0)
        self._last_in[unit] = seq + max(0, -step)
        return step

    def _write(self, out: BytesWriter, body: bytes, step: int) -> None:
        seq = max(1, self._fix_seq + step)
        self._fix_seq = max(self._fix_seq, seq)
        _ENVELOPE.write(out, body[:4] + b"\x0134=%d" % seq + body[4:] + b"\x01")


def _text(value: bytes) -> bytes:
    return value.rstrip(b"\0").replace(b"\x01", b"?") or b"none"
