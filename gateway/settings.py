"""What a settings file may say about sessions, and the limits that hold for all of them."""

from typing import Annotated, Literal

from msgspec import Meta, Struct

LARGEST_ORDER = 999_999

Positive = Annotated[int, Meta(ge=1, le=1 << 40)]
Name = Annotated[str, Meta(pattern=r"\A[!-~]{1,64}\Z", description="1 to 64 printable characters without a space")]


class SessionSettings(Struct, forbid_unknown_fields=True, frozen=True):
    role: Literal["orders", "drop-copy"] = "orders"
    copies: tuple[Name, ...] = ()  # the sessions that a drop copy follows; none named means all
    password: str | None = None
    firm: Name | None = None
    clearing_number: Name | None = None
    fix_version: Literal["4.2", "4.4"] | None = None
    reset_on_logon: bool = False
    unknown_tags: Literal["ignore", "reject"] = "ignore"
    cancel_on_disconnect: bool = False
    min_qty_mode: Literal["aggregated", "single"] = "aggregated"
    ineligible_minimum: Literal["reject", "ignore"] = "reject"
    largest_order: Annotated[int, Meta(ge=1, le=LARGEST_ORDER)] = LARGEST_ORDER
    messages_per_second: Annotated[int, Meta(ge=0, le=1 << 40)] = 0  # 0 is no limit
    timestamp_precision: Literal["seconds", "milliseconds", "microseconds", "nanoseconds"] = "milliseconds"
    restatements: bool = False
    sending_time_tolerance_seconds: Annotated[int, Meta(ge=0, le=10**9)] = 120  # 0 is no check


# How the venue's production ports differ from the defaults above.
STRICT_SESSION = {
    "cancel_on_disconnect": True,
    "ineligible_minimum": "ignore",
    "largest_order": 25_000,
    "messages_per_second": 5_000,
}


class Limits(Struct, forbid_unknown_fields=True, frozen=True):
    message_bytes: Annotated[int, Meta(ge=256, le=1_000_000)] = 65_536
    connections: Positive = 2_000
    sessions: Positive = 20_000
    logon_seconds: Annotated[float, Meta(gt=0, le=86_400)] = 10
    early_messages: Positive = 10_000
    unsent_bytes: Annotated[int, Meta(ge=4096, le=1 << 40)] = 8 << 20
    unsent_seconds: Annotated[float, Meta(ge=0, le=86_400)] = 3
    subscriptions: Positive = 10_000
    symbols: Positive = 100_000
    open_orders: Positive = 5_000_000
    api_body_bytes: Positive = 1 << 20
