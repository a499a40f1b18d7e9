"""A request's fields under their FIX tags, which is how the checks that every protocol shares ask for them."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from gateway.boe.codec.layouts import TAGS, Values
from gateway.ports import order_tags as tags
from gateway.ports.order_fields import IneligibleError, OrderFields
from matching.terms.prices import DOLLAR, MAX_PRICE, dollars

_PRICES: Final = (tags.PRICE, tags.PEG_DIFFERENCE, tags.STOP_PX)
_LATEST_TIME: Final = (1 << 62) - 1
_CENT: Final = 100
_UNPRINTABLE: Final = 127
# So that no client's bytes can break a drop copy's frame, or name another order.
_PRINTABLE: Final = bytes([byte if 32 <= byte < 127 else _UNPRINTABLE for byte in range(256)])
_MEANINGS: Final = {
    tags.TIME_IN_FORCE: {"2": "at the open", "7": "at the close"},
    tags.ROUTING_INST: {"Q": "post only at limit", "A": "post away", "K": "aggressive, odd lots"},
    tags.EXTENDED_EXEC_INST: {"P": "retail, improved only", "T": "retail price improving"},
}


def given(values: Values) -> Values:
    """Without the fields that are all zeros, which is how BOE says that one is absent, and without padding."""
    present: Values = {}
    for name, value in values.items():
        if isinstance(value, bytes):
            value = value.rstrip(b"\0")
        if value:
            present[name] = value
    return present


def text_of(values: Values, name: str) -> str:
    value: bytes = values.get(name, b"")
    return value.translate(_PRINTABLE).decode()


def stock_of(values: Values) -> str:
    suffix = text_of(values, "SymbolSfx").removeprefix("/")  # CQS writes class B as /B
    return text_of(values, "Symbol") + ("." + suffix if suffix else "")


def check_printable(values: Values) -> None:
    for name, value in values.items():
        if isinstance(value, bytes) and _UNPRINTABLE in value.translate(_PRINTABLE):
            raise IneligibleError(f"{name} must be printable ASCII, padded with NUL")


@final
class BoeFields(OrderFields):
    def __init__(self, values: Values) -> None:
        super().__init__()
        self._values = values

    def has(self, tag: i64) -> bool:
        return TAGS.get(tag, "") in self._values

    def text(self, tag: i64) -> str:
        name = TAGS.get(tag, "")
        value = self._values.get(name, b"")
        if isinstance(value, bytes):
            return text_of(self._values, name)
        if tag == tags.DISCRETION_AMOUNT:
            return dollars(value * _CENT)
        return dollars(value) if tag in _PRICES else str(value)

    def char(self, tag: i64) -> int:
        value: bytes = self._values.get(TAGS.get(tag, ""), b"")
        return value[0] if value else 0

    def scaled(self, tag: i64) -> int:
        value: int = self._values.get(TAGS.get(tag, ""), 0)
        if tag not in _PRICES:
            return value * (_CENT if tag == tags.DISCRETION_AMOUNT else DOLLAR)
        if abs(value) > 100 * MAX_PRICE:  # nearer than that, the book's own check has better words
            raise IneligibleError(f"{self.name_of(tag)} is out of range")
        return value

    def timestamp(self, tag: i64) -> int:
        time: int = self._values.get(TAGS.get(tag, ""), 0)
        if time > _LATEST_TIME:
            raise IneligibleError(f"{self.name_of(tag)} is out of range")
        return time - time % 1000

    def name_of(self, tag: int) -> str:
        name: str = TAGS.get(tag, str(tag))
        return name

    def meaning_of(self, tag: int, code: str) -> str:
        return _MEANINGS[tag].get(code, "") if tag in _MEANINGS else ""
