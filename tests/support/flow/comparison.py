"""Runs requests through the engine and the reference side by side."""

from collections import Counter
from operator import attrgetter
from pprint import pformat
from random import Random

from fixvenue.journal.orders import may_change_terms
from matching import events
from support.reference.venue import Venue

from .driver import Driver, outcomes, reference_state, transcript
from .generator import Generator
from .invariants import Auditor, require
from .mirror import Mirror
from .settings import EXPIRY, Setting

EPISODE_LENGTH = 250
KINDS = {
    events.REJECTED: "rejected",
    events.POSTED: "posted",
    events.TRADED: "traded",
    events.CANCELLED: "cancelled",
    events.REPRICED: "re-priced",
    events.ELECTED: "elected",
    events.DECREMENTED: "decremented",
}
terms_of = attrgetter(
    *("cl_ord_id", "side", "quantity", "limit", "is_market", "time_in_force", "expire_time", "routing", "display"),
    *("is_iso", "peg", "peg_difference", "min_qty", "max_floor", "discretion", "stop_price", "replaces"),
)


class DisagreementError(AssertionError):
    pass


class Comparison:
    def __init__(self, setting):
        self.driver, self.twin = Driver(setting), Driver(setting)
        self.reflection = Driver(setting) if setting.symmetric else None
        self.mirror = Mirror(setting.middle)
        self.reference = Venue(
            setting.rulebook(),
            setting.grid,
            setting.strike if setting.is_put else None,
            EXPIRY if setting.is_options else None,
        )
        self.auditor = Auditor()

    def step(self, time, request):
        terms_before = {order: terms_of(order) for order in self.driver.book.orders()}
        happened = self.driver.apply(time, request)
        announced = {event.order for event in happened if may_change_terms(event.kind)}
        changed = {order for order, terms in terms_before.items() if terms_of(order) != terms}
        require(changed <= announced, "journal: an order's terms changed with no event that has them stored")
        found = outcomes(happened)
        require(transcript(self.twin.apply(time, request)) == transcript(happened), "determinism: a second run differs")
        if self.reflection:
            reflected = outcomes(self.reflection.apply(time, self.mirror.request(request)))
            require(self.mirror.outcomes(reflected) == found, "mirror: buys and sells are treated differently")
        agree("events", found, self.reference.apply(time, request))
        agree("books", self.driver.state(), reference_state(self.reference.book))
        self.auditor.check(time, request, happened, self.driver.book, self.reference.book.conditions)
        return happened


def agree(what, engine, reference):
    if engine != reference:
        raise DisagreementError(
            f"the {what} differ\nengine:\n{pformat(engine, width=160)}\nreference:\n{pformat(reference, width=160)}"
        )


def run(seed, commands):
    """Compare this many commands, in episodes that each start from an empty book. Counts events by kind and rule."""
    tally = Counter()
    for start in range(0, commands, EPISODE_LENGTH):
        run_episode(f"{seed}/{start}", min(EPISODE_LENGTH, commands - start), tally)
    return tally


def run_episode(seed, length, tally):
    random = Random(seed)
    setting = Setting.draw(random)
    generator, comparison, history = Generator(random, setting), Comparison(setting), []
    for _ in range(length):
        history.append(generator.next(comparison.reference.book.orders, comparison.reference.book.is_halted))
        try:
            happened = comparison.step(*history[-1])
        except Exception as error:
            shortest, reduced = shrink(setting, history, error)
            steps = "\n".join(f"  {time} {request}" for time, request in shortest)
            reduced.add_note(f"Episode {seed}, {setting}, reduced to:\n{steps}")
            raise reduced from None
        tally.update((KINDS[event.kind], event.rule.name) for event in happened if event.kind in KINDS)
        tally["commands", "mirrored" if setting.symmetric else "not mirrored"] += 1


def shrink(setting, history, error):
    """Drop every request that the failure does not need."""
    for size in (32, 8, 2, 1, 1):
        for start in reversed(range(0, len(history) - 1, size)):
            shorter = history[:start] + history[start + size :]
            comparison = Comparison(setting)
            try:
                for step in shorter:
                    comparison.step(*step)
            except Exception as again:
                if type(again) is type(error):
                    history, error = shorter, again
    return history, error
