"""Finds the highest rate within a latency bound: doubles the rate until a step fails, then halves the gap."""

from fixvenue.load.driver import Driver
from fixvenue.load.latency import Distribution
from fixvenue.load.results import RampResult, RampStep
from fixvenue.load.settings import Ramp

_PRECISION = 0.05


def climb(driver: Driver, rate: float, ramp: Ramp) -> RampResult:
    result = RampResult(ramp.latency_ms, ramp.percentile, None, "highest_rate", [])
    bound = ramp.latency_ms * 1000
    lowest_failure: float | None = None
    while True:
        stage = driver.run(rate, ramp.step_seconds)
        # What a step leaves unanswered would spoil the next one.
        if driver.interrupts or driver.stop_reason or stage.owed or driver.has_lost_a_session:
            result.limited_by = "interrupt" if driver.interrupts else "fault"
            return result
        latency, lag = (Distribution([samples]).at(ramp.percentile) for samples in (stage.latency, stage.lag))
        step = RampStep(rate, latency, lag, within_bound=latency <= bound and stage.sent == stage.planned)
        result.steps.append(step)
        if step.within_bound:
            result.highest_rate = rate
        else:
            lowest_failure = rate
            result.limited_by = "generator" if 2 * lag > latency else "target"

        if result.highest_rate is None or result.highest_rate == ramp.highest_rate:
            return result
        if lowest_failure is None:
            rate = min(2 * rate, ramp.highest_rate)
        elif lowest_failure - result.highest_rate > _PRECISION * result.highest_rate:
            rate = (result.highest_rate + lowest_failure) / 2
        else:
            return result
