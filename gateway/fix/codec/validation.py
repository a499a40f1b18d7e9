"""Checks a field's value and a message's repeating groups against the schema."""

from __future__ import annotations

from typing import Final

from mypy_extensions import i64

from gateway.fix.codec import schema as kinds
from gateway.fix.codec import session_rejects as rejects
from gateway.fix.codec import tags
from gateway.fix.codec.schema import MessageRules, Schema
from gateway.fix.codec.session_rejects import Fault
from gateway.fix.codec.values import (
    MALFORMED,
    NOT_A_TIME,
    TOO_MANY_DIGITS,
    WELL_FORMED,
    TimestampReader,
    check_number,
    is_date,
    read_digits,
)
from gateway.ports.order_fields import quoted_text

_EXPECTED: Final = {
    kinds.CHAR: "one character",
    kinds.INTEGER: "a whole number",
    kinds.COUNT: "a whole number without a sign",
    kinds.DECIMAL: "a plain decimal number",
    kinds.TIMESTAMP: "a UTC time like 20180711-13:30:00.000",
    kinds.BOOLEAN: "Y or N",
    kinds.DATE: "a date like 20180711",
}

_sending_times: Final = TimestampReader()
_other_times: Final = TimestampReader()


def quoted(value: bytes) -> str:
    return quoted_text(value.decode("latin-1"))


def is_valid(schema: Schema, tag: i64, form: i64, raw: bytes, start: i64, end: i64) -> bool:
    shape = form & ~kinds.CODED
    if start == end or _check_shape(tag, shape, raw, start, end) != WELL_FORMED:
        return False
    if shape == form or (end - start == 1 and schema.one_byte_codes[tag * 256 + raw[start]]):
        return True
    return is_code(schema, tag, raw[start:end].decode("latin-1"))


def invalid_value(schema: Schema, tag: i64, form: i64, raw: bytes, start: i64, end: i64) -> Fault:
    if start == end:
        return Fault(rejects.TAG_WITHOUT_VALUE, tag, f"{schema.name_of(tag)} has no value")
    shape = form & ~kinds.CODED
    verdict = _check_shape(tag, shape, raw, start, end)
    subject = f"{schema.name_of(tag)} {quoted(raw[start:end])}"
    if verdict == MALFORMED:
        return Fault(rejects.INCORRECT_DATA_FORMAT, tag, f"{subject} is not {_EXPECTED[shape]}")
    complaint = "has too many digits" if verdict == TOO_MANY_DIGITS else f"is not one of its values in {schema.version}"
    return Fault(rejects.VALUE_OUT_OF_RANGE, tag, f"{subject} {complaint}")


def undefined_tag(schema: Schema, rules: MessageRules, tag: int) -> Fault:
    if 0 < tag <= rules.last_standard_tag or tag in schema.fields:
        return Fault(rejects.TAG_NOT_DEFINED_FOR_MESSAGE, tag, f"{schema.name_of(tag)} is not defined for this message")
    return Fault(rejects.INVALID_TAG_NUMBER, tag, f"tag {tag} is not a valid tag number")


def check_groups(schema: Schema, rules: MessageRules, fields: list[tuple[int, bytes]]) -> Fault | None:
    """Each group must start with its delimiter, and hold as many entries as its count says."""
    stated: dict[int, int] = {}
    seen: dict[int, int] = {}
    for index, (tag, value) in enumerate(fields):
        seen[tag] = seen.get(tag, 0) + 1
        if tag in rules.delimiters:
            count = read_digits(value, 0, len(value))
            stated[tag] = stated.get(tag, 0) + count
            following = fields[index + 1][0]
            in_group = 0 < following < kinds.TAG_LIMIT and rules.places[following] & kinds.REPEATS
            if count and in_group and following != rules.delimiters[tag]:
                start = f"{schema.name_of(rules.delimiters[tag])}, not {schema.name_of(following)}"
                text = f"each entry of {schema.name_of(tag)} must start with {start}"
                return Fault(rejects.GROUP_OUT_OF_ORDER, following, text)
    for tag, total in stated.items():
        entries = seen.get(rules.delimiters[tag], 0)
        if entries != total:
            text = f"{schema.name_of(tag)} says {total}, but the group has {entries}"
            return Fault(rejects.INCORRECT_GROUP_COUNT, tag, text)
    return None


def _check_shape(tag: i64, shape: i64, raw: bytes, start: i64, end: i64) -> int:
    if shape == kinds.DECIMAL or shape == kinds.INTEGER or shape == kinds.COUNT:
        return check_number(raw, start, end, shape != kinds.COUNT, shape == kinds.DECIMAL)
    fits = True
    if shape == kinds.CHAR:
        fits = end - start == 1
    elif shape == kinds.TIMESTAMP:
        fits = (_sending_times if tag == tags.SENDING_TIME else _other_times).read(raw, start, end) != NOT_A_TIME
    elif shape == kinds.BOOLEAN:
        fits = end - start == 1 and (raw[start] == ord("Y") or raw[start] == ord("N"))
    elif shape == kinds.DATE:
        fits = end - start == 8 and is_date(read_digits(raw, start, end))
    return WELL_FORMED if fits else MALFORMED


def is_code(schema: Schema, tag: int, value: str) -> bool:
    field = schema.fields.get(tag)
    if field is None or not field.values:
        return True
    if field.type == "MULTIPLEVALUESTRING":
        return all(code in field.values for code in value.split(" "))
    return (value.lstrip("0") or "0" if field.type == "INT" else value) in field.values
