"""Finds the session to grade, and reads its traffic back from the journal to the examiner."""

from fixvenue.client_certification.checklist import Step, Timing, checklist
from fixvenue.client_certification.examiner import Examiner
from fixvenue.client_certification.provoker import Provoker
from fixvenue.client_certification.wire import Seen, messages_in
from fixvenue.masking import masked_text
from fixvenue.server.exchange import Exchange
from gateway import disconnects
from gateway.connection import Connection
from gateway.session import Session

# A health check opens and closes the port like this.
_NO_ATTEMPT = (disconnects.CLIENT_CLOSED, disconnects.LOGON_TIMEOUT)


class Proctor:
    def __init__(
        self, exchange: Exchange, features: frozenset[str], timing: Timing, now: float, wanted: str | None = None
    ) -> None:
        """`wanted` is the SenderCompID to grade; by default the first to log on."""
        self.steps = checklist(features)
        self.session: Session | None = None
        self.is_finished = False
        self._exchange, self._timing, self._wanted = exchange, timing, wanted
        self._started = now
        self._read_to = exchange.journal.size
        self._examiner: Examiner | None = None
        self._connection: Connection | None = None
        self._last_refusal: object = None

    @property
    def next_step(self) -> Step | None:
        if self.is_finished:
            return None
        return self._examiner.next_step if self._examiner else self.steps["logon"]

    def after_batch(self, now: float) -> None:
        """Call it before any more input is taken, so that a fault is armed in time for the client's next order."""
        if self.is_finished:
            return
        journal = self._exchange.journal
        start, self._read_to = self._read_to, journal.size
        for _, record in journal.file.records(start, self._read_to):
            for name, message in messages_in(record, now):
                self._take(name, message)
        self._note_refusal()
        examiner, session = self._examiner, self.session
        if examiner is not None and session is not None:
            if self._connection is not None and self._connection.end_reason:
                examiner.disconnected(now, self._connection.end_reason, masked_text(session.last_disconnect_detail))
            self._connection = session.connection
            examiner.tick(now)
            if examiner.ending:
                self.finish(examiner.ending)
        if now - self._started > self._timing.time_limit:
            self.finish(f"the time limit of {self._timing.time_limit:g} s ran out")

    def finish(self, why: str) -> None:
        self.is_finished = True
        for step in self.steps.values():
            step.give_up(why)

    def _take(self, name: str, message: Seen) -> None:
        if self.session is None and message.client_sent("A") and self._wanted in (None, name):
            session = self._exchange.switchboard.sessions[name]
            is_the_console = session.connection is not None and session.connection.is_in_process
            if not session.is_drop_copy and not is_the_console:
                self.session = session
                self._examiner = Examiner(self.steps, self._timing, Provoker(self._exchange, session), message.time)
        if self._examiner is not None and self.session is not None and name == self.session.name:
            self._examiner.see(message)

    def _note_refusal(self) -> None:
        """A refused Logon belongs to no session, so the journal does not have it."""
        refused = self._exchange.switchboard.refused
        if not refused or refused[-1] is self._last_refusal:
            return
        self._last_refusal = _, reason, detail = refused[-1]
        if reason not in _NO_ATTEMPT:
            self.steps["logon"].refused(f"a Logon was refused: {masked_text(detail)}", [])
            if self._examiner is not None:
                self._examiner.logon_refused(masked_text(detail))
