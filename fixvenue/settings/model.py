"""Every key that a settings file may have."""

import datetime as dt
from functools import cached_property
from typing import Annotated, Literal

from msgspec import Meta, Struct, field

from fixvenue.settings.amounts import Buffer, Fee, Price
from gateway.limits import Limits
from gateway.ports.settings import FeeCodes, Name, SessionSettings
from marketdata.pitch.settings import PitchSettings
from marketdata.settings import ParticipantSettings, ReplaySettings, WalkSettings
from matching.terms.prices import EQUITY_INCREMENTS, dollars

FORMAT_VERSION = 1

Port = Annotated[int, Meta(ge=0, le=65_535)]
Percent = Annotated[float, Meta(ge=0, le=10_000)]
Tape = Literal["A", "B", "C"]
Tier = Literal[1, 2]
Root = Annotated[str, Meta(pattern=r"\A[A-Z0-9]{1,6}\Z", description="an option root such as XYZ")]
IncrementsName = Literal["standard", "penny", "all-penny"]


class Table(Struct, forbid_unknown_fields=True):
    pass


class Rules(Table):
    product: Literal["equities", "options"]
    allocation: Literal["price-time", "pro-rata"]
    round_lot: Annotated[int, Meta(ge=1, le=1_000_000)]
    default_display: Literal["sliding", "price-adjust"]
    collar: Price
    collar_percent: Percent
    ranks_in_cents: bool = False


class PostOnly(Table):
    removes: bool = True
    remove_fee: Fee = Fee(0)
    add_rebate: Fee = Fee(0)


class VenueFees(Table):
    since: dt.date
    remove_fee: Fee
    add_rebate: Fee


class Dates(Table):
    single_order_minimum: dt.date = dt.date.min
    minimum_repricing_withdrawn: dt.date = dt.date.min
    non_displayed_swap: dt.date = dt.date.min
    super_aggressive_amended: dt.date = dt.date.min
    risk_controls: dt.date = dt.date.min
    no_bid_conversion: dt.date = dt.date.min
    day_peg_offset: dt.date = dt.date.min
    late_post_market: dt.date = dt.date.min
    midpoint_discretionary: dt.date | None = None  # None is never
    discretion_stops_swapping: dt.date | None = None
    firm_groups: dt.date = dt.date.min
    day_stops_wait: dt.date = dt.date.min
    bands_double_only_at_close: dt.date = dt.date.min


class PriceBand(Table):
    drill_through: Buffer
    fat_finger: Buffer
    fat_finger_pre_open: Buffer
    up_to: Price | None = None


class Protections(Table):
    increments: IncrementsName
    no_bid_highest_offer: Price
    width_percent: Percent
    least_width: Price
    greatest_width: Price
    drill_through_rest_ms: Annotated[int, Meta(ge=1, le=3000)]  # Rule 21.17(d) allows three seconds at most
    bands: Annotated[tuple[PriceBand, ...], Meta(min_length=1)]
    closes_late: bool = False  # at 16:15, under the venue's schedule

    def __post_init__(self) -> None:
        bounds = [band.up_to or 0 for band in self.bands[:-1]]
        if 0 in bounds or bounds != sorted(set(bounds)):
            raise ValueError("each of its bands but the last needs an up_to, in rising order")
        if self.least_width > self.greatest_width:
            raise ValueError("least_width is above greatest_width")


class Listing(Table):
    adjusted: bool = False
    previous_close: Price = Price(0)
    halted: bool = False
    tape: Tape = "C"
    luld_tier: Tier | None = None
    leverage: Annotated[int, Meta(ge=1, le=4)] = 1
    lower_band: Price | None = None
    upper_band: Price | None = None
    short_sale_restricted: bool = False

    def __post_init__(self) -> None:
        if problem := problem_with_bands(self.lower_band or 0, self.upper_band or 0):
            raise ValueError(problem)


def problem_with_bands(lower: int, upper: int) -> str:
    for name, band in (("lower_band", lower), ("upper_band", upper)):
        if not EQUITY_INCREMENTS.allows(band):
            return f"{name}: {dollars(band)} is not a whole number of ticks"
    return f"lower_band: {dollars(lower)} is above the upper band of {dollars(upper)}" if 0 < upper < lower else ""


class RiskMonitorRule(Table):
    firm: Name | Annotated[tuple[Name, ...], Meta(min_length=1)]  # several make a group
    limit: Literal["volume", "notional", "count", "percent"]
    amount: Fee  # any decimal, since a notional may be above any price
    root: Root | None = None
    window_ms: Annotated[int, Meta(ge=100, le=86_400_000)] | None = None

    def __post_init__(self) -> None:
        if self.amount <= 0 or (self.limit in ("volume", "count") and self.amount % 1):
            raise ValueError("amount must be above zero, and a whole number for a volume or a count")
        if self.limit == "percent" and self.window_ms is None:
            raise ValueError("a percent limit needs window_ms")
        if len(self.firms) > 1 and self.root is not None:
            raise ValueError("a limit for a group of firms covers every root, so it takes no root")

    @property
    def firms(self) -> list[str]:
        return [self.firm] if isinstance(self.firm, str) else sorted(set(self.firm))


class Hours(Table):
    schedule: Literal["cboe"] | None = None
    timezone: str = "America/New_York"
    pre_open: Annotated[dt.time, Meta(tz=False)] = dt.time(7)
    open: Annotated[dt.time, Meta(tz=False)] = dt.time(9, 30)
    close: Annotated[dt.time, Meta(tz=False)] = dt.time(16)
    weekends: bool = False
    new_day: Annotated[dt.time, Meta(tz=False)] | bool | None = None  # by default, only with the schedule

    @property
    def new_day_at(self) -> dt.time | None:
        """When every session's numbers restart. True is midnight."""
        new_day = self.schedule is not None if self.new_day is None else self.new_day
        return new_day if isinstance(new_day, dt.time) else dt.time() if new_day else None

    def __post_init__(self) -> None:
        if not self.pre_open <= self.open < self.close:
            raise ValueError("pre_open, open and close must come in that order")
        own_times = (self.pre_open, self.open, self.close, self.weekends)
        if self.schedule and own_times != (dt.time(7), dt.time(9, 30), dt.time(16), False):
            raise ValueError("the schedule has its own times, so it takes no pre_open, open, close or weekends")


class JournalSettings(Table):
    fsync: bool = False
    snapshot_bytes: Annotated[int, Meta(ge=1024, le=1 << 40)] = 64 << 20
    segment_bytes: Annotated[int, Meta(ge=1024, le=1 << 30)] = 128 << 20
    keep_bytes: Annotated[int, Meta(ge=1 << 16, le=1 << 50)] | None = None


class Tls(Table):
    certificate: str
    key: str | None = None
    client_ca: str | None = None


class Settings(Table, kw_only=True, dict=True):
    version: int = FORMAT_VERSION
    venue: str
    comp_id: Name
    host: str = "127.0.0.1"
    fix_port: Port = 9878
    http_port: Port = 9879
    boe_port: Port | None = None
    data: str | None = None
    away: str = "walk"
    seed: int = 1
    clock: Literal["real", "manual"] = "real"
    clock_start: Annotated[dt.datetime, Meta(tz=True)] | None = None
    as_of: dt.date | None = None
    strict: bool = False
    dialect: Literal["default", "standard", "cboe"] = "default"
    log_format: Literal["text", "json"] = "text"
    busy_poll: bool = False
    api_token: Annotated[str, Meta(pattern=r"\A[!-~]+\Z")] | None = None
    api_hosts: tuple[str, ...] = ()

    rules: Rules
    post_only: PostOnly = field(default_factory=PostOnly)
    fee_codes: FeeCodes = FeeCodes()
    fees: Literal["filing", "venue"] = "filing"
    venue_fees: tuple[VenueFees, ...] = ()
    risk_monitor: tuple[RiskMonitorRule, ...] = ()
    dates: Dates = field(default_factory=Dates)
    protections: Protections | None = None
    classes: dict[str, Protections] = {}
    instruments: dict[str, Listing] = {}
    hours: Hours | None = None
    session_defaults: SessionSettings = SessionSettings()
    sessions: dict[Name, SessionSettings] = {}
    limits: Limits = Limits()
    journal: JournalSettings = field(default_factory=JournalSettings)
    tls: Tls | None = None
    walk: WalkSettings = WalkSettings()
    replay: ReplaySettings = ReplaySettings()
    participants: ParticipantSettings = ParticipantSettings()
    pitch: PitchSettings = field(default_factory=PitchSettings)

    @cached_property
    def session_keys_given(self) -> dict[str, set[str]]:
        """The keys that were set for each listed session and, under no name, for the others. Loading fills it."""
        return {}

    def is_in_force(self, since: dt.date | None) -> bool:
        """Without --as-of, the newest rules are."""
        return since is not None and (self.as_of is None or self.as_of >= since)

    @property
    def fees_in_force(self) -> PostOnly | VenueFees:
        """Before the venue's first known schedule, that one stands in."""
        if self.fees == "filing" or not self.venue_fees:
            return self.post_only
        schedules = sorted(self.venue_fees, key=lambda fees: fees.since)
        return [schedules[0], *(fees for fees in schedules if self.is_in_force(fees.since))][-1]

    @property
    def host_before_port(self) -> str:
        """As HOST:PORT writes it, with an IPv6 address in brackets."""
        return f"[{self.host}]" if ":" in self.host else self.host
