"""Parses and validates one frame in a single pass. The same object is used again for each message."""

from __future__ import annotations

from typing import Final, final

from librt.strings import BytesWriter, read_i64_le
from librt.vecs import vec
from mypy_extensions import i64, u8

from gateway.fix.codec import schema as kinds
from gateway.fix.codec import session_rejects as rejects
from gateway.fix.codec import tags
from gateway.fix.codec.fields import DATA_LENGTHS, FIX42, VALUE_NAMES
from gateway.fix.codec.framing import matches_at
from gateway.fix.codec.schema import LONG_MSG_TYPES, SCHEMAS, TAG_LIMIT, MessageRules, Schema
from gateway.fix.codec.session_rejects import Fault
from gateway.fix.codec.validation import check_groups, invalid_value, is_valid, undefined_tag
from gateway.fix.codec.values import TimestampReader, read_digits, read_scaled
from gateway.ports.order_fields import OrderFields

_SOH: Final = 1
_OFFSET_BITS: Final = 24
_OFFSET_MASK: Final = (1 << _OFFSET_BITS) - 1
_LONGEST_TAG: Final = 9
_ONES: Final = 0x0101_0101_0101_0101
_LOW_BITS: Final = 0x7F7F_7F7F_7F7F_7F7F


@final
class Message(OrderFields):
    def __init__(self) -> None:
        super().__init__()
        self.raw = b""
        self.schema = SCHEMAS[FIX42]
        self.msg_type = 0  # the byte of a one-byte MsgType, else its number in LONG_MSG_TYPES, else 0
        self.fault: Fault | None = None  # the first thing wrong with it
        self.longest_value: i64 = 0
        self._spans: Final = vec[i64]([0] * TAG_LIMIT)  # by tag: where its first value starts and ends
        self._present: Final = vec[i64]([0] * TAG_LIMIT)
        self._count: i64 = 0
        self._times: Final = TimestampReader()

    def parse(self, raw: bytes, schema: Schema, refuse_unknown_tags: bool) -> bool:
        """Take a frame that `Framer` has passed. False means garbled: some field is not tag=value."""
        rules = self._begin(raw, schema)
        spans, present, places, formats = self._spans, self._present, rules.places, schema.formats
        size: i64 = len(raw)
        at = (spans[tags.BODY_LENGTH] & _OFFSET_MASK) + 1
        section: i64 = kinds.IN_HEADER
        count = self._count
        longest: i64 = 0
        in_every_place: i64 = kinds.COMMON
        has_groups, is_sound = False, True
        while at < size:
            negative = raw[at] == ord("-")
            first = at + 1 if negative else at
            at = first
            tag: i64 = 0
            byte: i64 = raw[at]
            while ord("0") <= byte <= ord("9") and at - first < _LONGEST_TAG:
                tag = tag * 10 + byte - ord("0")
                at += 1
                byte = raw[at]
            if at == first or byte != ord("="):
                return False
            start = at + 1
            form: i64 = kinds.TEXT
            place: i64 = kinds.UNDEFINED
            in_table = not negative and 0 < tag < TAG_LIMIT
            if in_table:
                form, place = formats[tag], places[tag]
            end = _next_soh(raw, self._end_of_data(tag, start) if form == kinds.DATA else start)
            at = end + 1
            longest = max(longest, end - start)
            in_every_place &= place

            repeated = in_table and spans[tag] != 0
            if in_table and not repeated:
                spans[tag] = start << _OFFSET_BITS | end
                present[count] = tag
                self._count = count = count + 1
            if not is_sound:
                continue
            if place == kinds.UNDEFINED:
                if not (negative or tag == 0 or (refuse_unknown_tags and rules.is_known)):
                    continue
                self.fault = undefined_tag(schema, rules, -tag if negative else tag)
            elif place & kinds.SECTION < section and (refuse_unknown_tags or not _may_stray(tag, place)):
                self._blame(rejects.TAG_OUT_OF_ORDER, tag, "is out of order: the header comes first, the trailer last")
            elif repeated and not place & kinds.REPEATS:
                self._blame(rejects.TAG_REPEATED, tag, "appears more than once")
            elif (form == kinds.TEXT and start != end) or is_valid(schema, tag, form, raw, start, end):
                section = max(section, place & kinds.SECTION)
                has_groups = has_groups or place & (kinds.REPEATS | kinds.COUNTS_GROUP) != 0
                continue
            else:
                self.fault = invalid_value(schema, tag, form, raw, start, end)
            is_sound = False
        self.has_rare_tags, self.longest_value = in_every_place == 0, longest
        if is_sound:
            self._check_whole(rules, has_groups)
        return True

    def has(self, tag: i64) -> bool:
        """Is the tag there, with a value?"""
        span = self._spans[tag]
        return span >> _OFFSET_BITS != span & _OFFSET_MASK

    def has_any(self, marks: bytes) -> bool:
        """Is there a tag whose byte in `marks` is not zero? For a set of rare ones."""
        present = self._present
        at: i64 = 0
        while self.has_rare_tags and at < self._count:
            if marks[present[at]]:
                return True
            at += 1
        return False

    def value(self, tag: i64) -> bytes:
        span = self._spans[tag]
        return self.raw[span >> _OFFSET_BITS : span & _OFFSET_MASK] if span else b""

    def text(self, tag: i64) -> str:
        return self.value(tag).decode("latin-1") if self._spans[tag] else ""

    def short_value(self, tag: i64) -> i64:
        """A value of up to six bytes, with its SOH, as a number that no other value has; else 0. It makes no object."""
        span = self._spans[tag]
        start = span >> _OFFSET_BITS
        length = (span & _OFFSET_MASK) - start
        return read_i64_le(self.raw, start) & (i64(256) << 8 * length) - 1 if 0 < length <= 6 else 0

    def copy_value(self, tag: i64, out: BytesWriter) -> None:
        """With its SOH."""
        raw, span = self.raw, self._spans[tag]
        for at in range(span >> _OFFSET_BITS, (span & _OFFSET_MASK) + 1):
            out.append(u8(raw[at]))

    def equals(self, tag: i64, expected: bytes) -> bool:
        span = self._spans[tag]
        start = span >> _OFFSET_BITS
        return (span & _OFFSET_MASK) - start == len(expected) and matches_at(self.raw, start, expected)

    def char(self, tag: i64) -> int:
        """The first byte of the value, or 0."""
        return self.raw[self._spans[tag] >> _OFFSET_BITS] if self.has(tag) else 0

    def flag(self, tag: i64) -> bool:
        return self.char(tag) == ord("Y")

    def whole(self, tag: i64) -> int:
        """A whole number, or -1 if it is missing, negative or malformed."""
        span = self._spans[tag]
        return read_digits(self.raw, span >> _OFFSET_BITS, span & _OFFSET_MASK)

    def scaled(self, tag: i64) -> int:
        """A validated decimal in ten-thousandths, or TOO_FINE; 0 if it is missing."""
        span = self._spans[tag]
        return read_scaled(self.raw, span >> _OFFSET_BITS, span & _OFFSET_MASK) if span else 0

    def timestamp(self, tag: i64) -> int:
        span = self._spans[tag]
        return self._times.read(self.raw, span >> _OFFSET_BITS, span & _OFFSET_MASK)

    def name_of(self, tag: int) -> str:
        return self.schema.name_of(tag)

    def meaning_of(self, tag: int, code: str) -> str:
        field = self.schema.fields.get(tag)
        return (field.values.get(code) if field is not None else "") or VALUE_NAMES.get(tag, {}).get(code, "")

    def fields(self) -> list[tuple[int, bytes]]:
        """Every field in order, for the few messages whose repeating groups matter."""
        raw = self.raw
        found: list[tuple[int, bytes]] = []
        at = 0
        while at < len(raw):
            start = raw.index(b"=", at) + 1
            tag = int(raw[at : start - 1])
            end = raw.index(b"\x01", self._end_of_data(tag, start) if tag in DATA_LENGTHS else start)
            found.append((tag, raw[start:end]))
            at = end + 1
        return found

    def _begin(self, raw: bytes, schema: Schema) -> MessageRules:
        """Take the first two fields, which `Framer` has checked."""
        spans, present = self._spans, self._present
        count = self._count
        while count:
            count -= 1
            spans[present[count]] = 0
        self.raw, self.schema, self.fault = raw, schema, None
        first_end = _next_soh(raw, 0)
        at = _next_soh(raw, first_end + 1) + 1
        spans[tags.BEGIN_STRING] = 2 << _OFFSET_BITS | first_end
        spans[tags.BODY_LENGTH] = (first_end + 3) << _OFFSET_BITS | at - 1
        present[0], present[1], self._count = tags.BEGIN_STRING, tags.BODY_LENGTH, 2
        self.msg_type = raw[at + 3] if raw[at + 4] == _SOH else _long_msg_type(raw, at + 3)
        return schema.rules[self.msg_type]

    def _end_of_data(self, tag: int, start: i64) -> i64:
        """A data field may hold SOH, so its length comes before it. A length that does not fit is not believed."""
        length_tag = DATA_LENGTHS[tag]
        end: i64 = start + self.whole(length_tag)
        stated_before = self._spans[length_tag] & _OFFSET_MASK < start
        return end if stated_before and start <= end < len(self.raw) - 7 and self.raw[end] == _SOH else start

    def _check_whole(self, rules: MessageRules, has_groups: bool) -> None:
        if not rules.is_known:
            msg_type = self.text(tags.MSG_TYPE)
            if msg_type not in self.schema.msg_types and not msg_type.startswith("U"):
                self._blame(rejects.INVALID_MSG_TYPE, tags.MSG_TYPE, f"is not a {self.schema.version} message type")
                return
        if has_groups:
            self.fault = check_groups(self.schema, rules, self.fields())
            if self.fault is not None:
                return
        for tag in rules.required:
            if self._spans[tag] == 0:
                self._blame(rejects.REQUIRED_TAG_MISSING, tag, "is required")
                return

    def _blame(self, reason: int, tag: int, complaint: str) -> None:
        self.fault = Fault(reason, tag, f"{self.schema.name_of(tag)} {complaint}")


def _next_soh(raw: bytes, at: i64) -> i64:
    """Eight bytes at a time."""
    last_word = i64(len(raw)) - 8
    while at <= last_word:
        word = read_i64_le(raw, at) ^ _ONES  # in which each SOH is now zero
        found = ~((word & _LOW_BITS) + _LOW_BITS | word) >> 7 & _ONES  # 1 for each such byte
        if found:
            before_first = (found - 1) & ~found & _ONES
            return at + (before_first * _ONES >> 56 & 255)  # which adds up its bytes
        at += 8
    while raw[at] != _SOH:
        at += 1
    return at


def _long_msg_type(raw: bytes, start: int) -> int:
    return LONG_MSG_TYPES.get(raw[start : raw.index(b"\x01", start)], 0)


def _may_stray(tag: i64, place: i64) -> bool:
    """Many clients write an optional header field, such as OnBehalfOfCompID, among an order's own."""
    required = (tags.MSG_SEQ_NUM, tags.SENDER_COMP_ID, tags.SENDING_TIME, tags.TARGET_COMP_ID)
    return place & kinds.SECTION == kinds.IN_HEADER and tag not in required
