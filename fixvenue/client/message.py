"""A FIX message as the client sees it. simplefix does the coding, so that it checks the acceptor's own codec."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import UTC, datetime
from decimal import Decimal

import simplefix
from simplefix.errors import ParsingError

Fields = Mapping[int, object] | Iterable[tuple[int, object]]

_ENCODING = "latin-1"


class Message(Mapping[int, str]):
    """One message, parsed from its bytes. `message[tag]` is the tag's first value.

    `fields` has every (tag, value) pair in the order sent, and `raw` has the bytes.
    """

    def __init__(self, raw: bytes) -> None:
        parser = simplefix.FixParser()
        parser.append_buffer(raw)
        try:
            parsed = parser.get_message()
        except ParsingError as error:
            raise ValueError(f"not a FIX message: {raw!r}") from error
        if parsed is None or parser.get_buffer():
            raise ValueError(f"not one whole FIX message: {raw!r}")
        self.raw = raw
        self.fields: tuple[tuple[int, str], ...] = tuple((int(tag), value.decode(_ENCODING)) for tag, value in parsed)
        self._first: dict[int, str] = {}
        for tag, value in self.fields:
            self._first.setdefault(tag, value)

    @property
    def msg_type(self) -> str:
        return self[35]

    def get_all(self, tag: int) -> list[str]:
        """Every value of a repeated tag, in order."""
        return [value for each, value in self.fields if each == tag]

    def group(self, count_tag: int) -> list[dict[int, str]]:
        """The entries of a repeating group, such as `group(268)` for market data.

        Only a dictionary can say where a group ends, so the last entry also holds any body fields that follow it.
        """
        if int(self.get(count_tag, 0)) == 0:
            return []
        rest = self.fields[self.fields.index((count_tag, self[count_tag])) + 1 : -1]
        entries: list[dict[int, str]] = []
        for tag, value in rest:
            if tag == rest[0][0]:
                entries.append({})
            entries[-1].setdefault(tag, value)
        return entries

    def __getitem__(self, tag: int) -> str:
        return self._first[tag]

    def __iter__(self) -> Iterator[int]:
        return iter(self._first)

    def __len__(self) -> int:
        return len(self._first)

    def __str__(self) -> str:
        return "|".join(f"{tag}={value}" for tag, value in self.fields)

    def __repr__(self) -> str:
        return f"<Message {self}>"


def pairs(fields: Fields) -> list[tuple[int, object]]:
    return list(fields.items() if isinstance(fields, Mapping) else fields)


def encode(fields: Iterable[tuple[int, object]]) -> bytes:
    """Frame the fields, which include 8 and 35. A value of None leaves its tag out."""
    message = simplefix.FixMessage()
    for tag, value in fields:
        if value is not None:
            message.append_pair(tag, value if isinstance(value, bytes) else as_text(value).encode(_ENCODING))
    return bytes(message.encode())


def as_text(value: object) -> str:
    """A Python value as FIX writes it."""
    if isinstance(value, bool):
        return "Y" if value else "N"
    if isinstance(value, Decimal | float):
        return format(Decimal(str(value)), "f")
    if isinstance(value, datetime):
        return value.astimezone(UTC).strftime("%Y%m%d-%H:%M:%S.%f")[:-3]
    return str(value)
