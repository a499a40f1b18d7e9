"""A record holds entries: each a length, a kind, and its fields in a fixed order.

An optional field is a tag byte and a value, and is left out when it is zero or empty. So an entry can gain one without
a new format version: what was stored without it reads as zero, and what does not use it does not pay for it.
"""

from __future__ import annotations

from typing import Final, final

from librt.strings import BytesWriter, read_i32_le, read_i64_le, write_i16_le, write_i32_le, write_i64_le
from mypy_extensions import i16, i64, u8

from fixvenue.errors import UserError

# What came in.
RECEIVED: Final = 1
API_CALL: Final = 2
RECEIVED_BINARY: Final = 17  # as RECEIVED, from a port whose protocol is not text
# What came of it, as a history...
EVENT_TIME: Final = 3
EVENT: Final = 4
# ...and as state, which is all that recovery reads.
ORDER: Final = 14
ORDER_CHANGE: Final = 15
ORDER_IN_FORMAT_1: Final = 5
BOOK: Final = 6
STATISTICS: Final = 22  # of a book: after its image, and after each batch in which it trades
SESSION: Final = 7
SENT: Final = 8
SENT_BINARY: Final = 18
SENT_FORGOTTEN: Final = 9
RESET: Final = 10
EXCHANGE: Final = 16
REQUEST: Final = 21
COUNTERS: Final = 11
# Only in snapshots.
SENT_INDEX: Final = 12
SENT_MARKS: Final = 19
STILL_OPEN: Final = 20  # the orders after it were open when the snapshot began
# 13 was format 1's index of orders, and is passed over.

PREFIX_SIZE: Final = 5
_SHORT_TEXT: Final = 8  # quicker to copy by the character than to encode


@final
class EntryWriter:
    def __init__(self) -> None:
        self.out: Final = BytesWriter()
        self._start: i64 = 0

    def begin(self, kind: u8) -> None:
        self._start = len(self.out)
        write_i32_le(self.out, 0)
        self.out.append(kind)

    def end(self) -> None:
        out, start = self.out, self._start
        length: i64 = len(out) - start
        while length:
            out[start] = u8(length & 255)
            start, length = start + 1, length >> 8

    def begin_blob(self) -> i64:
        """For one that is written field by field. Its length is given three bytes, whatever it turns out to need."""
        self.out.write(b"\x80\x80\x00")
        return len(self.out)

    def end_blob(self, start: i64) -> None:
        out = self.out
        bits: i64 = (len(out) - start) << 1
        out[start - 3] = u8(bits & 127 | 128)
        out[start - 2] = u8(bits >> 7 & 127 | 128)
        out[start - 1] = u8(bits >> 14)

    def take(self) -> bytes:
        payload = self.out.getvalue()
        self.out.truncate(0)
        return payload

    def fixed(self, number: i64) -> None:
        """Eight bytes: for what is large, or is searched for."""
        write_i64_le(self.out, number)

    def number(self, number: i64) -> None:
        """Seven bits a byte, with the sign in the lowest."""
        if 0 <= number < 64:
            self.out.append(u8(number << 1))
        else:
            _write_bits(self.out, -number << 1 | 1 if number < 0 else number << 1)

    def flag(self, flag: bool) -> None:
        self.out.append(2 if flag else 0)

    def blob(self, data: bytes) -> None:
        self.number(len(data))
        self.out.write(data)

    def text(self, text: str) -> None:
        if text:
            self._some_text(text)
        else:
            self.out.append(0)

    def optional_number(self, tag: u8, number: i64) -> None:
        if number:
            self.out.append(tag)
            self.number(number)

    def optional_flag(self, tag: u8, flag: bool) -> None:
        if flag:
            self.out.append(tag)

    def optional_blob(self, tag: u8, data: bytes) -> None:
        if len(data):
            self.out.append(tag)
            self.blob(data)

    def optional_text(self, tag: u8, text: str) -> None:
        if text:
            self.out.append(tag)
            self._some_text(text)

    def _some_text(self, text: str) -> None:
        length: i64 = len(text)
        if length > _SHORT_TEXT or not text.isascii():
            self.blob(text.encode())
            return
        self.number(length)
        for at in range(length):
            self.out.append(u8(ord(text[at])))


def _write_bits(out: BytesWriter, bits: i64) -> None:
    while bits >> 14:
        write_i16_le(out, i16((bits & 127 | 128 | (bits & 127 << 7) << 1) - (1 << 15)))  # both say that more follows
        bits >>= 14
    if bits >> 7:
        write_i16_le(out, i16(bits & 127 | 128 | bits >> 7 << 8))
    else:
        out.append(u8(bits))


@final
class EntryReader:
    def __init__(self, payload: bytes) -> None:
        self.start: i64 = 0
        self._payload = payload
        self._at: i64 = 0
        self._end: i64 = 0

    def next(self) -> int:
        """Move to the next entry and give its kind, or 0 at the end."""
        self.start = self._end
        if self.start >= len(self._payload):
            return 0
        self._end = self.start + i64(read_i32_le(self._payload, self.start))
        self._at = self.start + PREFIX_SIZE
        return self._payload[self.start + 4]

    def read_as_fields(self) -> None:
        """In place of `next`, when the payload is the fields of one entry with no length or kind."""
        self._end = len(self._payload)

    def fixed(self) -> int:
        self._at += 8
        return read_i64_le(self._payload, self._at - 8)

    def number(self) -> int:
        bits: i64 = 0
        shift: i64 = 0
        while True:
            byte: i64 = self._payload[self._at]
            self._at += 1
            bits |= (byte & 127) << shift
            if byte < 128:
                return -(bits >> 1) if bits & 1 else bits >> 1
            shift += 7

    def flag(self) -> bool:
        return self.number() != 0

    def blob(self) -> bytes:
        length: i64 = self.number()
        self._at += length
        return self._payload[self._at - length : self._at]

    def text(self) -> str:
        return self.blob().decode()

    def optional_number(self, tag: u8) -> int:
        return self.number() if self.optional_flag(tag) else 0

    def optional_flag(self, tag: u8) -> bool:
        if self._at >= self._end or self._payload[self._at] != tag:
            return False
        self._at += 1
        return True

    def optional_blob(self, tag: u8) -> bytes:
        return self.blob() if self.optional_flag(tag) else b""

    def optional_text(self, tag: u8) -> str:
        return self.text() if self.optional_flag(tag) else ""

    @property
    def has_more(self) -> bool:
        return self._at < self._end

    def finish(self) -> None:
        """Going on without a field that is not known here would forget it."""
        if self.has_more:
            raise UserError("the journal holds a field that this release does not know; use the release that wrote it")
