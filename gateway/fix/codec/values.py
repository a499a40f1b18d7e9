"""Reads FIX numbers and timestamps in place. Python's own parsers accept forms that FIX does not."""

from __future__ import annotations

from typing import Final, final

from librt.strings import read_i64_le
from mypy_extensions import i64

from gateway.ports.order_fields import TOO_FINE

WELL_FORMED: Final = 0
MALFORMED: Final = 1
TOO_MANY_DIGITS: Final = 2

SCALE: Final = 10_000
NOT_A_TIME: Final = -1
SECOND: Final = 1_000_000_000

_MOST_WHOLE_DIGITS: Final = 14  # so that a scaled value cannot wrap
_FULL: Final = 10_000_000_000_000  # has that many digits already
_LAST_SECOND: Final = 4_600_000_000  # in 2115: the same, for nanoseconds
_DAYS_IN_MONTH: Final = b"\x00\x1f\x1c\x1f\x1e\x1f\x1e\x1f\x1f\x1e\x1f\x1e\x1f"


def check_number(data: bytes, at: i64, end: i64, signed: bool, fractional: bool) -> int:
    if signed and data[at] == ord("-"):
        at += 1
    digits: i64 = 0
    significant: i64 = 0
    in_fraction = False
    while at < end:
        byte: i64 = data[at]
        if ord("0") <= byte <= ord("9"):
            digits += 1
            if not in_fraction and (significant or byte != ord("0")):
                significant += 1
        elif byte == ord(".") and fractional and not in_fraction:
            in_fraction = True
        else:
            return MALFORMED
        at += 1
    if digits == 0:
        return MALFORMED
    return TOO_MANY_DIGITS if significant > _MOST_WHOLE_DIGITS else WELL_FORMED


def read_digits(data: bytes, at: i64, end: i64) -> i64:
    """A whole number without a sign, or -1."""
    number: i64 = 0
    if at >= end:
        return -1
    while at < end:
        digit: i64 = data[at] - ord("0")
        if digit < 0 or digit > 9 or number >= _FULL:
            return -1
        number = number * 10 + digit
        at += 1
    return number


def read_scaled(data: bytes, at: i64, end: i64) -> i64:
    """A decimal that `check_number` has passed, in ten-thousandths; or TOO_FINE."""
    negative = data[at] == ord("-")
    if negative:
        at += 1
    number: i64 = 0
    while at < end and data[at] != ord("."):
        number = number * 10 + data[at] - ord("0")
        at += 1
    places: i64 = 0
    while places < 4:
        at += 1
        number = number * 10 + (data[at] - ord("0") if at < end else 0)
        places += 1
    at += 1
    while at < end:
        if data[at] != ord("0"):
            return TOO_FINE
        at += 1
    return -number if negative else number


@final
class TimestampReader:
    """Nearly every time that a client sends is in the same second as the one before."""

    def __init__(self) -> None:
        self._date: i64 = 0  # this and the next are the text of that second, around its hyphen
        self._time: i64 = 0
        self._second: i64 = NOT_A_TIME

    def read(self, data: bytes, at: i64, end: i64) -> i64:
        """YYYYMMDD-HH:MM:SS with 0, 3, 6 or 9 decimals, as nanoseconds since 1970; or NOT_A_TIME."""
        length = end - at
        if (length != 17 and length != 21 and length != 24 and length != 27) or data[at + 8] != ord("-"):
            return NOT_A_TIME
        date, time = read_i64_le(data, at), read_i64_le(data, at + 9)
        if date != self._date or time != self._time:
            self._date, self._time, self._second = date, time, _read_second(data, at)
        if length == 17 or self._second == NOT_A_TIME:
            return self._second
        fraction = read_digits(data, at + 18, end)
        if fraction < 0 or data[at + 17] != ord("."):
            return NOT_A_TIME
        return self._second + fraction * (1_000_000 if length == 21 else 1000 if length == 24 else 1)


def _read_second(data: bytes, at: i64) -> i64:
    if data[at + 11] != ord(":") or data[at + 14] != ord(":"):
        return NOT_A_TIME
    date = read_digits(data, at, at + 8)
    hour = read_digits(data, at + 9, at + 11)
    minute = read_digits(data, at + 12, at + 14)
    second = read_digits(data, at + 15, at + 17)
    if not (0 <= hour < 24 and 0 <= minute < 60 and 0 <= second <= 60 and is_date(date)):
        return NOT_A_TIME
    seconds = _days_since_1970(date) * 86_400 + hour * 3600 + minute * 60 + second
    return max(1, min(seconds, _LAST_SECOND)) * SECOND


def is_date(yyyymmdd: i64) -> bool:
    year, month, day = yyyymmdd // 10_000, yyyymmdd // 100 % 100, yyyymmdd % 100
    if yyyymmdd < 0 or month < 1 or month > 12 or day < 1:
        return False
    if month == 2 and day == 29:
        return year % 4 == 0 and (year % 100 != 0 or year % 400 == 0)
    return day <= _DAYS_IN_MONTH[month]


def _days_since_1970(yyyymmdd: i64) -> i64:
    year, month, day = yyyymmdd // 10_000, yyyymmdd // 100 % 100, yyyymmdd % 100
    if month < 3:  # count from March, so that a leap day ends its year
        year -= 1
        month += 12
    return year * 365 + year // 4 - year // 100 + year // 400 + (153 * (month - 3) + 2) // 5 + day - 719_469
