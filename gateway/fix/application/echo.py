"""The fields that every report on an order repeats just as the client wrote them."""

from __future__ import annotations

from typing import Final, final

from librt.strings import BytesWriter
from mypy_extensions import i64

from gateway.fix.codec import tags
from gateway.fix.codec.encoding import put, put_text
from gateway.fix.codec.message import Message
from gateway.fix.codec.schema import SCHEMAS
from gateway.fix.codec.tags import INSTRUMENT_TAGS
from gateway.fix.codec.validation import is_code
from gateway.fix.session.session import Session
from gateway.ports.order_tags import COMMON_TAGS

_MOST_KNOWN: Final = 10_000
_PUT_OR_CALL: Final = {b"OP": b"201=0\x01", b"OC": b"201=1\x01"}  # by how a CFICode starts
_ECHOED_TAGS: Final = [
    tags.ACCOUNT,
    tags.CAPACITY,
    tags.CLEARING_FIRM,
    *INSTRUMENT_TAGS,
    tags.OPEN_CLOSE,
    tags.TIME_IN_FORCE,
    tags.EXPIRE_TIME,
    tags.EXEC_INST,
    tags.ROUTING_INST,
    tags.DISPLAY_INDICATOR,
]
ONLY_AT_THE_VENUE: Final = [tags.CLEARING_ACCOUNT, tags.DISPLAY_RANGE, tags.EXTENDED_EXEC_INST]


@final
class _Echoed:
    def __init__(self, tag: int) -> None:
        self.tag: i64 = tag
        self.prefix = f"{tag}=".encode()


@final
class Echoes:
    """Most orders echo the same few fields, and a deep book is quicker when they share one copy."""

    def __init__(self) -> None:
        self._out = BytesWriter()
        self._known: dict[bytes, bytes] = {}
        self._usual = [_Echoed(tag) for tag in _ECHOED_TAGS]
        self._common = [each for each in self._usual if each.tag in COMMON_TAGS]
        self._as_venue = self._usual + [_Echoed(tag) for tag in ONLY_AT_THE_VENUE]

    def of(self, message: Message, session: Session) -> bytes:
        out = self._out
        out.truncate(0)
        every = self._as_venue if session.dialect.reports_as_venue else self._usual
        for echoed in every if message.has_rare_tags else self._common:
            if not message.has(echoed.tag):
                continue
            if echoed.tag == tags.PUT_OR_CALL:  # engines compare a code as text, so 00 is out of range
                put(out, echoed.prefix, message.value(echoed.tag)[-1:])
            else:
                out.write(echoed.prefix)
                message.copy_value(echoed.tag, out)
        if message.has(tags.CFI_CODE) and not message.has(tags.PUT_OR_CALL):
            out.write(_PUT_OR_CALL.get(message.value(tags.CFI_CODE)[:2], b""))
        if session.default_account and not message.has(tags.ACCOUNT):
            put_text(out, b"1=", session.default_account)
        echo = out.getvalue()
        known = self._known.get(echo)
        if known is not None:
            return known
        if len(self._known) >= _MOST_KNOWN:
            self._known.clear()
        self._known[echo] = echo
        return echo


@final
class EchoFilter:
    """Leaves some tags out of an echo, for a reader whose dialect does not repeat them."""

    def __init__(self, left_out: list[int]) -> None:
        self._left_out = {str(tag).encode() for tag in left_out}
        self._known: dict[bytes, bytes] = {}

    def apply(self, echo: bytes) -> bytes:
        kept = self._known.get(echo)
        if kept is None:
            if len(self._known) >= _MOST_KNOWN:
                self._known.clear()
            fields = [field for field in echo.split(b"\x01")[:-1] if field.partition(b"=")[0] not in self._left_out]
            kept = self._known[echo] = b"".join([field + b"\x01" for field in fields])
        return kept


def fit_for_a_reject(echo: bytes) -> bytes:
    """Without the codes that some version lacks, since a drop copy may speak it; nor a GTD that has no expiry."""
    kept, has_expiry = b"", b"\x01126=" in echo
    for field in echo.split(b"\x01")[:-1]:
        tag, _, value = field.decode("latin-1").partition("=")
        is_known = all(is_code(schema, int(tag), value) for schema in SCHEMAS.values())
        if is_known and (has_expiry or field not in (b"59=6", b"59=T")):
            kept += field + b"\x01"
    return kept
