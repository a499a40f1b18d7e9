"""A request's fields, whatever protocol brought them, and the complaints that can be made of one."""

from __future__ import annotations

from typing import Final

from mypy_extensions import i64

from matching import events
from matching.terms.prices import DOLLAR

TOO_FINE: Final = -(1 << 61)  # a decimal with more than four places
_MOST_QUOTED: Final = 40


class IneligibleError(Exception):
    def __init__(self, text: str, reason: str = events.OTHER) -> None:
        super().__init__(text)
        self.reason = reason


class OrderFields:
    """Each is asked for by its tag in order_tags.py."""

    def __init__(self) -> None:
        self.has_rare_tags = True  # false only if none is there but COMMON_TAGS and the protocol's own

    def has(self, tag: i64) -> bool:
        raise NotImplementedError

    def text(self, tag: i64) -> str:
        """Empty if it is missing."""
        raise NotImplementedError

    def char(self, tag: i64) -> int:
        """The first byte of the value, or 0."""
        raise NotImplementedError

    def scaled(self, tag: i64) -> int:
        """A price or a quantity in ten-thousandths, or TOO_FINE; 0 if it is missing."""
        raise NotImplementedError

    def timestamp(self, tag: i64) -> int:
        """Nanoseconds since 1970."""
        raise NotImplementedError

    def name_of(self, tag: int) -> str:
        """As a sentence names the field, such as "Price (44)"."""
        raise NotImplementedError

    def meaning_of(self, tag: int, code: str) -> str:
        """The name of one of the field's codes; empty if it has none."""
        raise NotImplementedError


def read_price(fields: OrderFields, tag: int, signed: bool = False) -> int:
    price = fields.scaled(tag)
    if price == TOO_FINE:
        raise complaint(fields, tag, "has more than four decimal places; was it formatted from a float?")
    if price < 0 and not signed:
        raise complaint(fields, tag, "is negative")
    return price


def read_quantity(fields: OrderFields, tag: int) -> int:
    scaled = fields.scaled(tag)
    if scaled == TOO_FINE or scaled % DOLLAR:
        raise complaint(fields, tag, "is not a whole number")
    if scaled < 0:
        raise complaint(fields, tag, "is negative")
    return scaled // DOLLAR


def look_up(table: dict[str, int], fields: OrderFields, tag: int, code: str) -> int:
    if code not in table:
        raise not_simulated(fields, tag, code)
    return table[code]


def not_simulated(fields: OrderFields, tag: int, code: str) -> IneligibleError:
    name = fields.meaning_of(tag, code)
    return complaint(fields, tag, f"({name}) is not simulated" if name else "is not a value that the simulator knows")


def complaint(fields: OrderFields, tag: int, what: str) -> IneligibleError:
    return IneligibleError(f"{fields.name_of(tag)} {quoted_text(fields.text(tag))} {what}")


def quoted_text(value: str) -> str:
    """A client's value, cut short, for use in a sentence."""
    text = value[:_MOST_QUOTED].replace("\x01", "|")
    return f"'{text}...'" if len(value) > _MOST_QUOTED else f"'{text}'"
