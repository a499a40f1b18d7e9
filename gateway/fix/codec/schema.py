"""The field table and layouts of one FIX version, laid out for look-up by tag number."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from gateway.fix.codec.encoding import Envelope
from gateway.fix.codec.fields import (
    BEGIN_STRINGS,
    DATA_LENGTHS,
    FIELDS,
    FIX42,
    FIX50,
    LAST_STANDARD_TAG,
    MSG_TYPES,
    VERSIONS,
)
from gateway.fix.codec.layouts import HEADER, LAYOUTS, TRAILER, Member
from gateway.ports.order_tags import COMMON_TAGS

TAG_LIMIT: Final = 30_000
CODED_TAG_LIMIT: Final = 1700

# Where a tag belongs. Sections must come in this order.
UNDEFINED: Final = 0
IN_HEADER: Final = 1
IN_BODY: Final = 2
IN_TRAILER: Final = 3
SECTION: Final = 3
REPEATS: Final = 4
COUNTS_GROUP: Final = 8
COMMON: Final = 16

# What its value must look like.
TEXT: Final = 0
CHAR: Final = 1
INTEGER: Final = 2
COUNT: Final = 3
DECIMAL: Final = 4
TIMESTAMP: Final = 5
BOOLEAN: Final = 6
DATE: Final = 7
DATA: Final = 8
CODED: Final = 16  # and it must be one of the field's codes

_FORMATS: Final = {
    "CHAR": CHAR,
    "INT": INTEGER,
    "UTCTIMESTAMP": TIMESTAMP,
    "BOOLEAN": BOOLEAN,
    "LOCALMKTDATE": DATE,
    **dict.fromkeys(["SEQNUM", "LENGTH", "NUMINGROUP", "DAYOFMONTH"], COUNT),
    **dict.fromkeys(["QTY", "PRICE", "PRICEOFFSET", "AMT", "FLOAT", "PERCENTAGE"], DECIMAL),
}
_COMMON_IN_FIX: Final = (8, 9, 10, 34, 35, 49, 50, 52, 56, 57, 21, 60)  # the usual header, HandlInst and TransactTime
_SENT_BY_CLIENTS: Final = "0 1 2 3 4 5 A D F G H q V AF x c e g"
MASS_STATUS_REQUEST: Final = 256
LONG_MSG_TYPES: Final = {b"AF": MASS_STATUS_REQUEST}  # a number for each that is more than one byte


def _is_symbol(tag: int) -> bool:
    return tag == 55


@final
class MessageRules:
    def __init__(self, version: str, body: tuple[Member, ...], is_known: bool) -> None:
        self.is_known = is_known  # if not, only its header and trailer are checked
        required: list[int] = []
        self.delimiters: dict[int, int] = {}  # of each repeating group, by its count's tag
        places = bytearray(TAG_LIMIT)
        for members, section in ((HEADER[version], IN_HEADER), (body, IN_BODY), (TRAILER[version], IN_TRAILER)):
            self._place(places, members, section)
            required += [member.tag for member in members if member.required]
        self.places = bytes(places)
        self.last_standard_tag = LAST_STANDARD_TAG[version]
        if version == FIX50:
            required.sort(key=_is_symbol)  # FIX 5.0 itself can do without it, so any other fault comes first
        self.required = vec[i64](required)

    def _place(self, places: bytearray, members: tuple[Member, ...], place: int) -> None:
        for member in members:
            places[member.tag] |= place | (COMMON if member.tag in COMMON_TAGS or member.tag in _COMMON_IN_FIX else 0)
            if member.group:
                places[member.tag] |= COUNTS_GROUP
                self.delimiters[member.tag] = member.group[0].tag
                self._place(places, member.group, place | REPEATS)


@final
class Schema:
    def __init__(self, version: str, uncoded_tag: int = 0) -> None:
        self.version = version
        self.version_bytes = version.encode()
        self.begin_string = BEGIN_STRINGS[version].encode()
        self.is_fix42 = version == FIX42
        self.envelope = Envelope(self.begin_string)
        self.fields = FIELDS[version]
        self.msg_types = MSG_TYPES[version]
        self.last_standard_tag = LAST_STANDARD_TAG[version]

        formats, one_byte_codes = bytearray(TAG_LIMIT), bytearray(CODED_TAG_LIMIT * 256)
        for tag, field in self.fields.items():
            formats[tag] = _FORMATS.get(field.type, TEXT) | (
                CODED if field.values and tag not in (35, uncoded_tag) else 0
            )
            for code in field.values:
                if len(code) == 1:
                    one_byte_codes[tag * 256 + ord(code)] = 1
        for tag in DATA_LENGTHS:
            formats[tag] = DATA
        self.formats = bytes(formats)
        self.one_byte_codes = bytes(one_byte_codes)

        self.rules = [MessageRules(version, (), False)] * (256 + len(LONG_MSG_TYPES))  # by `Message.msg_type`
        for msg_type in _SENT_BY_CLIENTS.split():
            if msg_type in LAYOUTS[version]:
                number = LONG_MSG_TYPES.get(msg_type.encode()) or ord(msg_type)
                self.rules[number] = MessageRules(version, LAYOUTS[version][msg_type].members, True)
                if version == FIX50 and LAYOUTS[version][msg_type].admin:
                    self.rules[number].last_standard_tag = 0  # FIXT knows none of the application's tags

    def name_of(self, tag: int) -> str:
        field = self.fields.get(tag)
        return f"tag {tag}" if field is None else f"{field.name} ({tag})"


SCHEMAS: Final = {version: Schema(version) for version in VERSIONS}
ANY_EXEC_INST: Final = Schema(FIX42, 18)  # for a dialect that ignores the values which it does not know
