"""What a settings file may say about the simulated market."""

from typing import Annotated

from msgspec import Meta, Struct


class WalkSettings(Struct, forbid_unknown_fields=True, frozen=True):
    volatility: Annotated[float, Meta(ge=0, le=20)] = 0.15  # percent over a minute; ten times that for options
    spread: Annotated[int, Meta(ge=1, le=1000)] = 2  # ticks
    rate: Annotated[float, Meta(ge=0.001, le=5000)] = 5  # quotes a second in each symbol
    markets: Annotated[int, Meta(ge=1, le=8)] = 4
    lock_chance: Annotated[float, Meta(ge=0, le=1)] = 0.01  # of each quote


class ParticipantSettings(Struct, forbid_unknown_fields=True, frozen=True):
    enabled: bool | None = None  # by default, only with the walk
    rate: Annotated[float, Meta(ge=0.001, le=1000)] = 0.2  # visits a second to a symbol with an order at the NBBO
    post_only_chance: Annotated[float, Meta(ge=0, le=1)] = 0.15
