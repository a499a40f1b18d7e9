"""Writes FIX fields and frames. A `tag` argument is the bytes up to and including the equals sign."""

from __future__ import annotations

import time
from typing import Final, final

from librt.strings import BytesWriter, read_i16_le, read_i32_le, write_i16_le, write_i32_le
from mypy_extensions import i16, i64, u8

from gateway.fix.codec.framing import CHECKSUMS, checksum
from gateway.fix.codec.values import SCALE, SECOND

SOH: Final = 1
DECIMALS: Final = {"seconds": 0, "milliseconds": 3, "microseconds": 6, "nanoseconds": 9}

_POINT: Final = 17  # its place in a timestamp
_SHORT_TEXT: Final = 8  # quicker to copy by the character than to encode


# BytesWriter.append compiles to a plain store only when it is given a u8.
def write_digits(out: BytesWriter, number: i64) -> None:
    if number < 10:
        out.append(u8(ord("0") + number))
        return
    if number >= 100:
        hundreds = number // 100
        write_digits(out, hundreds)
        number -= hundreds * 100
    _write_two_digits(out, number)


def _write_two_digits(out: BytesWriter, number: i64) -> None:
    tens = number * 103 >> 10  # a division by ten, exact below 179
    write_i16_le(out, i16(ord("0") + tens | ord("0") + number - 10 * tens << 8))


def write_tag(out: BytesWriter, tag: bytes) -> None:
    """With its equals sign. The usual one of two digits is written without a call."""
    if len(tag) == 3:
        write_i16_le(out, read_i16_le(tag, 0))
        out.append(ord("="))
    else:
        out.write(tag)


def put(out: BytesWriter, tag: bytes, value: bytes) -> None:
    write_tag(out, tag)
    out.write(value)
    out.append(SOH)


def put_text(out: BytesWriter, tag: bytes, text: str) -> None:
    length: i64 = len(text)
    if length > _SHORT_TEXT or not text.isascii():
        put(out, tag, text.encode("latin-1"))
        return
    write_tag(out, tag)
    for at in range(length):
        out.append(u8(ord(text[at])))
    out.append(SOH)


def put_sentence(out: BytesWriter, tag: bytes, text: str) -> None:
    """For text that may not have come from a FIX field, and so may hold anything."""
    put(out, tag, text.replace("\x01", "|").encode("latin-1", "replace"))


def put_int(out: BytesWriter, tag: bytes, number: i64) -> None:
    write_tag(out, tag)
    if number < 0:
        out.append(ord("-"))
    write_digits(out, -number if number < 0 else number)
    out.append(SOH)


def put_price(out: BytesWriter, tag: bytes, price: i64) -> None:
    write_tag(out, tag)
    if price < 0:
        out.append(ord("-"))
        price = -price
    _write_decimal(out, price // SCALE, price % SCALE * 100)


def put_average_price(out: BytesWriter, tag: bytes, notional: i64, quantity: i64) -> None:
    """To six places, rounded half up."""
    write_tag(out, tag)
    millionths: i64 = 0
    if quantity:
        millionths = notional // quantity * 100 + (notional % quantity * 200 + quantity) // (2 * quantity)
    _write_decimal(out, millionths // 1_000_000, millionths % 1_000_000)


def _write_decimal(out: BytesWriter, whole: i64, millionths: i64) -> None:
    write_digits(out, whole)
    out.append(ord("."))
    cents = millionths // 10_000
    _write_two_digits(out, cents)
    rest = millionths - cents * 10_000
    while rest:
        out.append(u8(ord("0") + rest // 1000))
        rest = rest % 1000 * 10
    out.append(SOH)


@final
class Envelope:
    """Wraps a body, which starts with MsgType, in BeginString, BodyLength and CheckSum."""

    def __init__(self, begin_string: bytes) -> None:
        self._start: Final = b"8=" + begin_string + b"\x019="
        self._start_sum: Final[i64] = sum(self._start)

    def write(self, out: BytesWriter, body: bytes) -> None:
        out.write(self._start)
        at: i64 = len(out)
        write_digits(out, len(body))
        out.append(SOH)
        total = self._start_sum + checksum(body, 0, len(body))
        while at < len(out):
            total += i64(out[at])
            at += 1
        out.write(body)
        out.write(b"10=")
        write_i32_le(out, read_i32_le(CHECKSUMS, 4 * (total & 255)))


def frame(begin_string: bytes, body: bytes) -> bytes:
    out = BytesWriter()
    Envelope(begin_string).write(out, body)
    return out.getvalue()


@final
class Timestamps:
    """Formats UTC times. A whole batch shares one time, so the last answer is nearly always the next."""

    def __init__(self) -> None:
        self._time = -1
        self._decimals = -1
        self._text = b""
        self._second = -1
        self._second_text = b""
        self._out: Final = BytesWriter()

    def text(self, nanoseconds: int, decimals: int) -> bytes:
        if nanoseconds != self._time or decimals != self._decimals:
            second = nanoseconds // SECOND
            if second != self._second:
                self._second = second
                self._second_text = time.strftime("%Y%m%d-%H:%M:%S", time.gmtime(second)).encode()
            out = self._out
            out.truncate(0)
            out.write(self._second_text)
            write_digits(out, SECOND + nanoseconds % SECOND)  # after a 1, which keeps its zeros and becomes the point
            out[_POINT] = u8(ord("."))
            out.truncate(_POINT + 1 + decimals if decimals else _POINT)
            self._time, self._decimals, self._text = nanoseconds, decimals, out.getvalue()
        return self._text
