"""The checklist as the user sees it: line by line as it changes, as JSON, and as a report."""

from datetime import datetime

from rich.console import Console
from rich.text import Text

from fixvenue import __version__
from fixvenue.certification.results import Check, Outcome, Report, Traffic
from fixvenue.client_certification.checklist import Status
from fixvenue.client_certification.proctor import Proctor
from fixvenue.printable import printable

_OUTCOMES = {Status.PASSED: Outcome.PASSED, Status.FAILED: Outcome.FAILED}
_STYLES = {Status.PENDING: "", Status.PASSED: "green", Status.FAILED: "bold red", Status.NOT_ATTEMPTED: "yellow"}


class Commentary:
    """It only ever adds lines, so it reads the same on a terminal, among the exchange's log, and in a CI log."""

    def __init__(self, proctor: Proctor, console: Console) -> None:
        self._proctor, self._console = proctor, console
        self._told = {step.id: (step.status, step.detail) for step in proctor.steps.values()}
        self._asked_for = ""

    def begin(self, heading: str) -> None:
        self._say(heading, "bold")
        width, group = max(len(step.title) for step in self._proctor.steps.values()), ""
        for step in self._proctor.steps.values():
            if step.group != group:
                self._say(group := step.group)
            self._say(f"  [ ] {step.title:{width}}  {step.instruction}")

    def update(self) -> None:
        steps = self._proctor.steps.values()
        for step in steps:
            if self._told[step.id] != (step.status, step.detail):
                self._told[step.id] = step.status, step.detail
                count = f"{sum(not each.is_pending for each in steps):2}/{len(steps)}"
                self._say(f"{count} {step.status:13} {step.title}: {step.detail}", _STYLES[step.status])
        following = self._proctor.next_step
        if following is not None and following.instruction != self._asked_for:
            self._asked_for = following.instruction
            self._say(f"Next: {following.instruction}", "bold")

    def _say(self, text: str, style: str = "") -> None:
        self._console.print(Text(printable(text), style), soft_wrap=True)


def checklist_json(proctor: Proctor) -> dict[str, object]:
    keys = ("id", "title", "status", "instruction", "detail")
    return {
        "steps": [{key: getattr(step, key) for key in keys} for step in proctor.steps.values()],
        "session": proctor.session.name if proctor.session else None,
        "finished": proctor.is_finished,
    }


def report_of(proctor: Proctor, facts: dict[str, str], started: datetime, seconds: float) -> Report:
    session = proctor.session
    name = session.name if session else ""
    checks = (
        Check(
            group=step.group,
            title=step.title,
            outcome=_OUTCOMES.get(step.status, Outcome.SKIPPED),
            reason=step.detail,
            location=step.id,
            traffic=tuple(Traffic(name, each.from_client, each.fields) for each in step.evidence),
        )
        for step in proctor.steps.values()
    )
    client = f"{name}, in {session.schema.version}" if session else "None logged on"
    return Report(
        title="FIX client certification report",
        checks=tuple(checks),
        facts={"Client": client, **facts, "Tool": f"fixvenue {__version__}"},
        noun="steps",
        skipped_as=Status.NOT_ATTEMPTED.value,
        needs_every_check=True,
        started=started,
        seconds=seconds,
    )
