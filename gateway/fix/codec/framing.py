"""Cuts a byte stream into FIX frames, and finds its way back after a garbled one."""

from __future__ import annotations

import re
from typing import Final, final

from librt.strings import read_i32_le, read_i64_le
from mypy_extensions import i64

INCOMPLETE: Final = 0
FRAME: Final = 1
GARBLED: Final = 2
TOO_LARGE: Final = 3

CHECKSUMS: Final = b"".join([b"%03d\x01" % total for total in range(256)])  # how each ends a frame

_START: Final = b"8=FIX"
_LONGEST_PREAMBLE: Final = 48  # BeginString and BodyLength, with room for leading zeros
_TRAILER_LENGTH: Final = 7
_END_THEN_START: Final = re.compile(rb"\x0110=[0-9]{3}\x018=FIX")
_SOH: Final = 1
_EVEN_BYTES: Final = 0x00FF_00FF_00FF_00FF


def checksum(data: bytes, start: i64, end: i64) -> i64:
    """Eight bytes at a time, as four sums side by side."""
    sums: i64 = 0
    while start + 8 <= end:
        word = read_i64_le(data, start)
        sums = (sums + (word & _EVEN_BYTES) + (word >> 8 & _EVEN_BYTES)) & _EVEN_BYTES
        start += 8
    total = sums + (sums >> 16) + (sums >> 32) + (sums >> 48)
    while start < end:
        total += data[start]
        start += 1
    return total & 255


def matches_at(data: bytes, at: i64, expected: bytes) -> bool:
    length: i64 = len(expected)
    if at + length > len(data):
        return False
    index: i64 = 0
    while index + 4 <= length:
        if read_i32_le(data, at + index) != read_i32_le(expected, index):
            return False
        index += 4
    while index < length:
        if data[at + index] != expected[index]:
            return False
        index += 1
    return True


@final
class Framer:
    def __init__(self, most_bytes: int) -> None:
        self.frame = b""
        self.problem = ""
        self._most_bytes: i64 = most_bytes
        self._buffer = b""
        self._at: i64 = 0
        self._skipped: i64 = 0  # since the last good frame

    @property
    def pending(self) -> int:
        return len(self._buffer) - self._at

    def feed(self, data: bytes) -> None:
        self._buffer = self._buffer[self._at :] + data if self.pending else data
        self._at = 0

    def next(self) -> int:
        """FRAME leaves the bytes in `frame`; GARBLED and TOO_LARGE leave the cause in `problem`."""
        data, start = self._buffer, self._at
        size: i64 = len(data)
        if start == size:
            return INCOMPLETE
        if not matches_at(data, start, _START):
            if size - start < len(_START) and _START.startswith(data[start:]):
                return INCOMPLETE
            return self._skip("it does not start with 8=FIX")

        preamble_end = min(size, start + _LONGEST_PREAMBLE)
        at = start + len(_START)
        while at < preamble_end and data[at] != _SOH:
            at += 1
        if at + 3 > preamble_end:
            return self._cut_short(start, size)
        if data[at + 1] != ord("9") or data[at + 2] != ord("="):
            return self._skip("BodyLength (9) is not its second field")

        at += 3
        first_digit = at
        length: i64 = 0
        while at < preamble_end and ord("0") <= data[at] <= ord("9"):
            length = length * 10 + data[at] - ord("0")
            if length > self._most_bytes:
                return self._too_large("BodyLength (9) is above")
            at += 1
        if at == preamble_end:
            return self._cut_short(start, size)
        if at == first_digit or data[at] != _SOH:
            return self._skip("BodyLength (9) is not a number")
        return self._check_body(data, start, at + 1, at + 1 + length)

    def _check_body(self, data: bytes, start: i64, body: i64, trailer: i64) -> int:
        end = trailer + _TRAILER_LENGTH
        if end > len(data):
            # Do not wait for bytes that will never come, if the next message has plainly begun.
            if _END_THEN_START.search(data, body) is not None:
                return self._skip("BodyLength (9) is longer than its body")
            return INCOMPLETE
        if not matches_at(data, trailer - 1, b"\x0110=") or data[end - 1] != _SOH:
            return self._skip("a three-digit CheckSum (10) is not where BodyLength (9) puts it")
        right = checksum(data, start, trailer)
        if read_i32_le(data, trailer + 3) != read_i32_le(CHECKSUMS, 4 * right):
            return self._skip(f"CheckSum (10) should be {int(right):03d}")
        if not matches_at(data, body, b"35="):
            return self._skip("MsgType (35) is not its third field")
        self.frame = data[start:end]
        self._at = end
        self._skipped = 0
        return FRAME

    def _cut_short(self, start: i64, size: i64) -> int:
        if size - start < _LONGEST_PREAMBLE:
            return INCOMPLETE
        return self._skip("BeginString (8) and BodyLength (9) are not fields ending in SOH")

    def _skip(self, problem: str) -> int:
        data, start = self._buffer, self._at
        resume: i64 = data.find(_START, start + 1)
        if resume < 0:
            resume = max(start + 1, len(data) - len(_START) + 1)
            while resume < len(data) and not _START.startswith(data[resume:]):
                resume += 1
        self._at = resume
        self._skipped += resume - start
        if self._skipped > 2 * self._most_bytes:
            return self._too_large("the bytes without one good message are twice")
        self.problem = problem
        return GARBLED

    def _too_large(self, what: str) -> int:
        self.problem = f"{what} the size limit of {self._most_bytes} bytes (limits.message_bytes)"
        return TOO_LARGE
