"""The two sides of the line between the exchange and a protocol: commands go one way, and events the other."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from mypy_extensions import mypyc_attr

from gateway.ports.settings import SessionSettings
from marketdata.feed import Feed
from marketdata.sources.source import Source
from matching.commands import Command, Tick
from matching.engine import Engine
from matching.events import Event

if TYPE_CHECKING:
    from gateway.ports.port import Port
    from gateway.transport.connection import Connection


class Venue:
    """The exchange, as a front end sees it. The engine is there to be read: only `execute` changes it."""

    def __init__(self, engine: Engine, feed: Feed) -> None:
        self.engine: Final = engine
        self.feed: Final = feed
        self.now = 0  # the exchange's own clock
        self.sources: list[Source] = []  # whatever acts by that clock
        self.command: Command = Tick(0)  # the one whose events the front ends are being handed

    def execute(self, command: Command) -> None:
        raise NotImplementedError


@mypyc_attr(allow_interpreted_subclasses=True)
class FrontEnd:
    """One protocol, as the exchange sees it."""

    @property
    def protocol(self) -> str:
        """As its ports' `protocol`."""
        raise NotImplementedError

    def new_port(self, name: str, settings: SessionSettings) -> Port:
        raise NotImplementedError

    def connect(self, peer: str, now: int) -> Connection:
        raise NotImplementedError

    def on_events(self, events: list[Event]) -> None:
        """All that one command did, whoever's orders they are."""
        raise NotImplementedError

    def catch_up(self, port: Port) -> None:
        """Carry out now whatever requests of this port it is holding back."""

    def on_disconnect(self, port: Port) -> None:
        raise NotImplementedError
