"""Faults armed on one session, and what those of the wire do to its outgoing messages."""

from __future__ import annotations

from random import Random
from typing import TYPE_CHECKING, Final, final

from gateway.framing import FRAME, Framer
from gateway.outbox import UNTIL_RELEASED
from gateway.resend import Resend
from gateway.settings import FaultSettings

if TYPE_CHECKING:
    from gateway.connection import Connection
    from gateway.session import Session

_SPARED: Final = ("A", "5")  # Logon and Logout, so that a session can always begin and end
_MILLISECOND: Final = 1_000_000


@final
class ArmedFault:
    def __init__(self, settings: FaultSettings) -> None:
        self.settings = settings
        self.kind: str = settings.kind
        self.to_spare: int = settings.after
        self.times_left: int = settings.times


@final
class Faults:
    def __init__(self, seed: int, session_name: str) -> None:
        self.armed: list[ArmedFault] = []
        self._random = Random(f"{seed} {session_name}")

    def arm(self, settings: FaultSettings) -> None:
        self.armed.append(ArmedFault(settings))

    def strikes(self, kind: str, msg_type: str = "") -> FaultSettings | None:
        """Offer one occasion to the oldest fault of this kind that is waiting for it."""
        for fault in self.armed:
            if fault.kind != kind or (fault.settings.msg_type or msg_type) != msg_type:
                continue
            if fault.to_spare:
                fault.to_spare -= 1
            elif self._random.random() < fault.settings.chance:
                fault.times_left -= 1  # from zero, which means every time, it never gets back there
                if fault.times_left == 0:
                    self.armed.remove(fault)
                return fault.settings
        return None

    def numbers_to_skip(self, msg_type: str) -> int:
        skip = None if msg_type in _SPARED else self.strikes("skip-sequence", msg_type)
        return 0 if skip is None else skip.numbers

    def deliver(self, session: Session, connection: Connection, first_seq: int, data: bytes) -> None:
        """The journal has these frames as they should be, so a resend mends whatever is done to them here."""
        framer, seq = Framer(len(data)), first_seq
        framer.feed(data)
        while framer.next() == FRAME and not connection.is_cut:
            msg_type = framer.frame.split(b"\x01", 3)[2][3:].decode()
            if msg_type in _SPARED:
                connection.transmit(framer.frame)
            else:
                self._deliver_one(session, connection, seq, msg_type, framer.frame)
            seq += 1

    def _deliver_one(self, session: Session, connection: Connection, seq: int, msg_type: str, frame: bytes) -> None:
        now = session.switchboard.now
        if self.strikes("disconnect", msg_type) is not None:
            connection.is_cut = True
            return
        if self.strikes("drop", msg_type) is not None:
            return
        silence = self.strikes("silence", msg_type)
        if silence is not None:
            connection.outbox.pause_until(now + silence.ms * _MILLISECOND if silence.ms else UNTIL_RELEASED)
        delay = self.strikes("delay", msg_type)
        if delay is not None:
            jitter = int(self._random.random() * delay.jitter_ms * _MILLISECOND)
            connection.outbox.pause_until(now + delay.ms * _MILLISECOND + jitter)
        connection.transmit(frame if self.strikes("garble", msg_type) is None else _with_wrong_checksum(frame))
        duplicate = self.strikes("duplicate-sequence", msg_type)
        if duplicate is not None:
            connection.transmit(Resend(session, seq, seq) if duplicate.poss_dup else frame)


def _with_wrong_checksum(frame: bytes) -> bytes:
    return frame[:-4] + f"{(int(frame[-4:-1]) + 1) % 256:03d}\x01".encode()
