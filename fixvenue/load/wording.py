"""Figures in words, the same on the terminal and in the HTML report."""

from fixvenue.load.results import RampResult, Results

_LIMITS = {
    "target": "above it the target was too slow",
    "generator": "above it the generator fell behind, so the target may take more",
    "highest_rate": "that is the ramp's ceiling, so the target may take more",
    "fault": "the ramp then stopped at a step that did not finish",
    "interrupt": "the ramp was then interrupted",
}


def time_span(microseconds: float) -> str:
    if microseconds < 999.5:
        return f"{microseconds:.0f} \N{MICRO SIGN}s"
    if microseconds < 999_500:
        return f"{microseconds / 1000:.3g} ms"
    return f"{microseconds / 1e6:,.2f}".rstrip("0").rstrip(".") + " s"


def ramp_outcome(ramp: RampResult) -> str:
    bound = f"p{ramp.percentile:g} within {time_span(ramp.latency_ms * 1000)}"
    if ramp.highest_rate is None:
        return f"No rate was found that keeps {bound}."
    return f"The highest rate with {bound} is {ramp.highest_rate:,.0f} a second; {_LIMITS[ramp.limited_by]}."


def mix_as_sent(results: Results) -> str:
    return ", ".join(f"{count / results.sent:.0%} {kind}" for kind, count in results.sent_by_kind.items() if count)
