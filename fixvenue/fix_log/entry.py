"""One logged message, split into fields with its passwords masked.

Logs hold cut, edited and masked messages whose lengths no longer add up, which a FIX parser would refuse.
"""

import re
from functools import cache
from typing import NamedTuple

from gateway.fields import DATA_LENGTHS

MASK = "***"

# SecureData, RawData, Password, NewPassword, and the encrypted forms of the last two.
_SECRET_TAGS = frozenset({91, 96, 554, 925, 1402, 1404})
_SECRET_IN_TEXT = re.compile(r"((?<![0-9])(?:554|925)=|(?<![0-9])95=[0-9]+.{1,8}96=).*", re.DOTALL)


class Entry(NamedTuple):
    """`note` is what stood before the message on its line. An entry with no fields is only a note."""

    note: str
    fields: list[tuple[int, str]]

    def get(self, tag: int) -> str:
        return next((value for each, value in self.fields if each == tag), "")


def read_entry(note: str, message: str, delimiter: str) -> Entry:
    """A delimiter ends a value only where another tag follows, so a pipe may stand in a piped log's Text."""
    boundary = _boundary(delimiter)
    text = delimiter + message.removesuffix(delimiter)
    fields: list[tuple[int, str]] = []
    start = boundary.match(text)
    while start is not None:
        tag, at = int(start[1]), start.end()
        following = None
        if fields and DATA_LENGTHS.get(tag) == fields[-1][0] and re.fullmatch(r"[0-9]{1,9}", fields[-1][1]):
            following = boundary.match(text, at + int(fields[-1][1]))
        start = following or boundary.search(text, at)
        value = text[at : None if start is None else start.start()]
        fields.append((tag, MASK if tag in _SECRET_TAGS else _masked(value)))
    return Entry(_masked(note), fields)


def _masked(text: str) -> str:
    """For text that quotes a message, or holds the rest of a broken one."""
    return _SECRET_IN_TEXT.sub(rf"\1{MASK}", text) if "=" in text else text


@cache
def _boundary(delimiter: str) -> re.Pattern[str]:
    return re.compile(re.escape(delimiter) + "([0-9]{1,9})=")
