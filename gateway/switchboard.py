"""All the sessions, and what they share."""

from __future__ import annotations

from collections import deque
from typing import TYPE_CHECKING, final

from gateway.encoding import Timestamps
from gateway.host import Application, Store
from gateway.message import Message
from gateway.session import Session
from gateway.settings import Limits, SessionSettings

if TYPE_CHECKING:
    from gateway.connection import Connection


@final
class Switchboard:
    application: Application

    def __init__(
        self,
        comp_id: str,
        listed: dict[str, SessionSettings],
        defaults: SessionSettings,
        limits: Limits,
        strict: bool,
        store: Store,
        seed: int = 0,
    ) -> None:
        self.comp_id = comp_id.encode()
        self.listed = listed
        self.defaults = defaults
        self.limits = limits
        self.strict = strict
        self.store = store
        self.seed = seed  # of injected faults
        self.has_faults = False
        self.now = 0  # real time, set once for each batch
        self.timestamps = Timestamps()
        self.message = Message()
        self.messages_received = 0
        self.messages_sent = 0
        self.session_rejects: dict[int, int] = {}  # by SessionRejectReason
        self.refused: deque[tuple[str, str, str]] = deque(maxlen=100)  # peer, reason, detail: ended without a session
        self.touched: list[Session] = []
        self.with_output: list[Connection] = []
        self.sessions = {name: Session(name, settings, self) for name, settings in listed.items()}
        self.drop_copies = [session for session in self.sessions.values() if session.is_drop_copy]

    def admits(self, name: str) -> bool:
        return not self.listed or name in self.listed

    def session(self, name: str) -> Session:
        session = self.sessions.get(name)
        if session is None:
            session = self.sessions[name] = Session(name, self.defaults, self)
        return session

    def end_batch(self) -> list[Connection]:
        """Store all that the batch sent. The connections returned have bytes to write once that is on disk."""
        for session in self.touched:
            session.end_batch()
        self.touched.clear()
        connections, self.with_output = self.with_output, []
        for connection in connections:
            connection.is_listed_for_output = False
        return connections
