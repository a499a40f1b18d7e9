"""Bounds the values that outlive their message, since millions of orders may each keep them."""

from __future__ import annotations

from typing import Final

from gateway.fix.codec import session_rejects as rejects
from gateway.fix.codec import tags
from gateway.fix.codec.message import Message
from gateway.fix.codec.session_rejects import Fault
from gateway.fix.codec.tags import INSTRUMENT_TAGS

_LONGEST: Final = 256
_KEPT_TAGS: Final = [
    tags.CL_ORD_ID,
    tags.ORIG_CL_ORD_ID,
    tags.MD_REQ_ID,
    tags.ACCOUNT,
    tags.CLEARING_FIRM,
    tags.EXEC_INST,
    tags.ROUTING_INST,
    tags.DISPLAY_INDICATOR,
    tags.PREVENT_MATCH,
    tags.CLEARING_ACCOUNT,
    tags.EX_DESTINATION,
    tags.EXTENDED_EXEC_INST,
    *INSTRUMENT_TAGS,
    tags.SENDER_SUB_ID,
    tags.TARGET_SUB_ID,
    tags.SENDER_LOCATION_ID,
    tags.TARGET_LOCATION_ID,
    tags.ON_BEHALF_OF_COMP_ID,
    tags.ON_BEHALF_OF_SUB_ID,
    tags.ON_BEHALF_OF_LOCATION_ID,
    tags.DELIVER_TO_COMP_ID,
    tags.DELIVER_TO_SUB_ID,
    tags.DELIVER_TO_LOCATION_ID,
]


def overlong_identifier(message: Message) -> Fault | None:
    if message.longest_value > _LONGEST:
        for tag in _KEPT_TAGS:
            if len(message.value(tag)) > _LONGEST:
                text = f"{message.schema.name_of(tag)} is longer than {_LONGEST} bytes"
                return Fault(rejects.VALUE_OUT_OF_RANGE, tag, text)
    return None
