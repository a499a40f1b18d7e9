"""Lays out the report's line plots. The template draws them as SVG."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from fixvenue.load.results import Interval, Results
from fixvenue.load.wording import time_span

WIDTH, HEIGHT = 900, 260
LEFT, RIGHT, TOP, BOTTOM = 70, 870, 12, 230

Point = tuple[float, float | None]  # None breaks the line


@dataclass
class Axis:
    ticks: list[tuple[float, str]]  # value and label, from end to end
    transform: Callable[[float], float] = float

    def place(self, value: float, start: int, end: int) -> float:
        low, high = self.transform(self.ticks[0][0]), self.transform(self.ticks[-1][0])
        return round(start + (end - start) * max(0, self.transform(value) - low) / (high - low), 1)


@dataclass
class Plot:
    title: str
    caption: str
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]
    lines: list[tuple[str, str]]  # name and SVG path


def plots(results: Results) -> list[Plot]:
    if not results.latency_by_percentile:
        return []
    curve: list[Point] = [(-math.log10(1 - percentile / 100), us) for percentile, us in results.latency_by_percentile]
    nines = Axis([(n, f"{100 - 100 / 10**n:.7g}%") for n in range(max(1, math.ceil(curve[-1][0] - 1e-3)) + 1)])
    timeline = results.timeline
    seconds = _linear_axis(timeline[-1].end, lambda value: f"{value:,g} s")
    # The last interval of a schedule can be too short to give a rate.
    whole = [each for each in timeline if each.seconds >= 0.05]

    def over_time(intervals: list[Interval], value: Callable[[Interval], float | None]) -> list[Point]:
        return [(each.end, value(each)) for each in intervals]

    rates = {
        "sent": over_time(whole, lambda each: each.sent / each.seconds),
        "answered": over_time(whole, lambda each: each.answered / each.seconds),
    }
    latencies = {
        "median": over_time(timeline, lambda each: each.p50_us),
        "p99": over_time(timeline, lambda each: each.p99_us),
        "maximum": over_time(timeline, lambda each: each.max_us),
        "generator's own lag": over_time(timeline, lambda each: each.generator_lag_us if each.sent else None),
    }
    per_second = _linear_axis(max(_values(list(rates.values())), default=1), lambda value: f"{value:,.10g}")
    return [
        _plot(
            "Latency by percentile",
            "From the planned send time to the answer.",
            nines,
            _latency_axis([curve]),
            {"latency": curve},
        ),
        _plot("Rate over time", "Requests a second.", seconds, per_second, rates),
        _plot(
            "Latency over time",
            "By when the answer came. A gap means that none did.",
            seconds,
            _latency_axis(list(latencies.values())),
            latencies,
        ),
    ]


def _plot(title: str, caption: str, x_axis: Axis, y_axis: Axis, lines: dict[str, list[Point]]) -> Plot:
    def path(points: list[Point]) -> str:
        steps, is_drawing = [], False
        for x, y in points:
            if y is not None:
                at = f"{x_axis.place(x, LEFT, RIGHT)} {y_axis.place(y, BOTTOM, TOP)}"
                steps.append(f"L{at}" if is_drawing else f"M{at}h0")  # h0 makes a lone point a dot
            is_drawing = y is not None
        return "".join(steps)

    return Plot(
        title,
        caption,
        [(x_axis.place(value, LEFT, RIGHT), label) for value, label in x_axis.ticks],
        [(y_axis.place(value, BOTTOM, TOP), label) for value, label in y_axis.ticks],
        [(name, path(points)) for name, points in lines.items()],
    )


def _values(lines: Sequence[list[Point]]) -> list[float]:
    return [y for line in lines for _, y in line if y]


def _linear_axis(highest: float, label: Callable[[float], str]) -> Axis:
    highest = max(highest, 0.001)
    decade = 10.0 ** math.floor(math.log10(highest / 8))
    step = next(decade * multiple for multiple in (1, 2, 5, 10, 20) if highest <= 8 * decade * multiple)
    return Axis([(step * n, label(step * n)) for n in range(math.ceil(highest / step) + 1)])


def _latency_axis(lines: Sequence[list[Point]]) -> Axis:
    values = _values(lines) or [1]
    decades = range(math.floor(math.log10(min(values))), math.floor(math.log10(max(values))) + 2)
    return Axis([(10**power, time_span(10**power)) for power in decades], lambda value: math.log10(max(1, value)))
