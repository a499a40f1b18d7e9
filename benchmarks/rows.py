"""The measurements. Each gives figures that are ratios, most of them with a target."""

import json
import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path
from statistics import harmonic_mean, median
from typing import Any, TypeVar

from boe import BoeFlow
from console import open_console
from flows import SYMBOLS
from pump import BenchmarkError, Outcome, median_round_trip, pump
from servers import SENDER, Server, bare_uvloop, command, exchange, ordermatch

BOOK = 1000  # resting orders, unless a row says otherwise
SESSIONS = 500
STEADY_RATE = 20_000  # messages a second, in the latency row

_MOVING_QUOTES = "[walk]\nrate = 200\nvolatility = 0.5\n[participants]\nenabled = false\n"
_NO_RATE_LIMITS = "session_defaults = { messages_per_second = 0, symbol_messages_per_second = 0 }"  # BOE has both
_BUSY_DRIVER = 0.85
_JOURNAL_BYTES = 700  # for each message, generously
_MB = 1_000_000
_TURNS = 20
_PERCENTILES = {"p50": "p50", "p90": "p90", "p99": "p99", "p99.9": "p999"}

T = TypeVar("T")
Starter = Callable[[], AbstractContextManager[Server]]


class SkipError(Exception):
    """This machine cannot measure the row."""


@dataclass
class Scale:
    rounds: int
    messages: int
    round_trips: int
    deep_book: int
    long_run: int


@dataclass
class Figure:
    name: str
    value: float
    target: float | None
    detail: str
    is_ceiling: bool = False

    @property
    def is_met(self) -> bool:
        if self.target is None:
            return True
        return self.value <= self.target if self.is_ceiling else self.value >= self.target


def throughput(scale: Scale) -> list[Figure]:
    ours, theirs = _in_turn(scale, lambda: _flow(scale, exchange), lambda: _flow(scale, ordermatch))
    return [_compare("Throughput, to ordermatch's", ours, theirs, 5)]


def round_trip(scale: Scale) -> list[Figure]:
    return [_compare_round_trips("Median round trip, to ordermatch's", scale, ordermatch, 1)]


def uvloop_limit(scale: Scale) -> list[Figure]:
    ours, bare = _in_turn(scale, lambda: _flow(scale, exchange), lambda: _flow(scale, bare_uvloop))
    return [
        _compare("Throughput, to a bare uvloop server's", ours, bare, None),
        _compare_round_trips("Median round trip, to that server's", scale, bare_uvloop, None),
    ]


def boe(scale: Scale) -> list[Figure]:
    def binary() -> Outcome:
        flow = BoeFlow()
        book, script = flow.fill_book(BOOK), flow.steady(scale.messages)  # first, as a silent session is logged out
        with exchange(settings=_NO_RATE_LIMITS, flags=["--boe-port=0"]) as server:
            line = server.log_on_by_boe(flow)
            pump([line], [book])
            return pump([line], [script])

    over_boe, over_fix = _in_turn(scale, binary, lambda: _flow(scale, exchange))
    return [_compare("Throughput over BOE, to FIX", over_boe, over_fix, None)]


def feed(scale: Scale) -> list[Figure]:
    def published() -> Outcome:
        with socket.socket(type=socket.SOCK_DGRAM) as listener:
            listener.bind(("127.0.0.1", 0))
            listener.setblocking(False)
            settings = f'pitch.feed = "127.0.0.1:{listener.getsockname()[1]}"'
            outcome = _flow(scale, lambda: exchange(settings=settings))
            try:
                while SYMBOLS[0].encode() not in listener.recv(1 << 16):
                    pass
            except BlockingIOError:
                raise BenchmarkError("the feed showed no orders") from None
            return outcome

    with_feed, without = _in_turn(scale, published, lambda: _flow(scale, exchange))
    return [_compare("With the PITCH feed on, to without", with_feed, without, None)]


def latency(scale: Scale) -> list[Figure]:
    def measure(*flags: str) -> Any:
        steady = ["--rate", str(STEADY_RATE), "--duration", str(scale.messages / STEADY_RATE)]
        with exchange(flags=flags) as server, _load(server, steady) as (_, results):
            return results()

    sides = _in_turn(scale, lambda: measure("--busy-poll"), measure)
    figures = []
    for name, key in _PERCENTILES.items():
        polling, sleeping = (median(run["latency_us"][key] for run in runs) for runs in sides)
        lag = median(run["generator"]["lag_us"][key] for runs in sides for run in runs)
        detail = f"{polling:,.0f} against {sleeping:,.0f} microseconds; the generator's own lag {lag:,.0f}"
        figures.append(Figure(f"{name} at {STEADY_RATE:,}/s, --busy-poll to without", polling / sleeping, None, detail))
    return figures


def special(scale: Scale) -> list[Figure]:
    mixed, plain = _in_turn(
        scale,
        lambda: _flow(scale, lambda: exchange("walk", _MOVING_QUOTES), special_share=1 / 3),
        lambda: _flow(scale, exchange),
    )
    return [_compare("A third special, 2,000 quotes/s, to plain", mixed, plain, 0.5)]


def deep_book(scale: Scale) -> list[Figure]:
    """Both exchanges run at once and take turns, for long enough to include the deep book's snapshot."""
    sizes, full, shallow = [], [], []
    for _ in range(scale.rounds):
        with exchange() as deep_server, exchange() as shallow_server:
            deep_line, shallow_line = deep_server.log_on(), shallow_server.log_on()
            before = deep_server.resident_bytes()
            for part in _parts(scale.deep_book):
                pump([deep_line], [deep_line.flow.fill_book(part)])
            sizes.append((deep_server.resident_bytes() - before) / scale.deep_book)
            pump([shallow_line], [shallow_line.flow.fill_book(BOOK)])
            turns = [
                [pump([line], [line.flow.steady(scale.deep_book // _TURNS)]) for line in (deep_line, shallow_line)]
                for _ in range(_TURNS)
            ]
        full.append(_joined([turn[0] for turn in turns]))
        shallow.append(_joined([turn[1] for turn in turns]))
    return [
        _compare(f"{scale.deep_book:,} resting orders, to {BOOK:,}", full, shallow, 0.7),
        Figure("Memory for each order, to 1 KB", median(sizes) / 1000, 1, f"{median(sizes):.0f} bytes", True),
    ]


def sessions(scale: Scale) -> list[Figure]:
    many, one = _in_turn(scale, lambda: _flow(scale, exchange, sessions=SESSIONS), lambda: _flow(scale, exchange))
    least = min(outcome.least_share for outcome in many)
    return [
        _compare(f"{SESSIONS} sessions, to one", many, one, 0.5),
        Figure("The slowest session, to the mean", least, 0.5, "answers had when the first finished; worst round"),
    ]


def console(scale: Scale) -> list[Figure]:
    def watched() -> Outcome:
        with exchange() as server:
            line = server.log_on()
            pump([line], [line.flow.fill_book(BOOK)])
            script = line.flow.steady(scale.messages)
            with open_console(server) as samples:
                outcome = pump([line], [script])
                if not (samples["state"] and samples["traffic"]):
                    raise SkipError("the run ended before the console had a sample")
            return outcome

    with_console, without = _in_turn(scale, watched, lambda: _flow(scale, exchange))
    return [_compare("With a console open, to without", with_console, without, 0.9)]


def memory(scale: Scale) -> list[Figure]:
    needed, folder = scale.long_run * _JOURNAL_BYTES, tempfile.gettempdir()
    if shutil.disk_usage(folder).free < needed:
        raise SkipError(f"its journal needs {needed / 1e9:.1f} GB free in {folder}; TMPDIR names another folder")
    warm_up = scale.long_run // 10
    with exchange() as server:
        line = server.log_on()
        pump([line], [line.flow.fill_book(BOOK)])

        def sizes_during(count: int) -> list[int]:
            sizes = []
            for part in _parts(count):
                pump([line], [line.flow.steady(part)])
                sizes.append(server.resident_bytes())
            return sizes

        warm = sizes_during(warm_up)[-1]
        highest = max(sizes_during(scale.long_run - warm_up))
    detail = f"{warm / _MB:.0f} MB after {warm_up:,}, then at most {highest / _MB:.0f} MB"
    return [Figure(f"Growth in {scale.long_run:,} messages, to 100 MB", (highest - warm) / 100 / _MB, 1, detail, True)]


def generator(scale: Scale) -> list[Figure]:
    """The generator can go no faster than the exchange that answers it, so this is a floor."""

    def flat_out() -> Outcome:
        flags = ["--rate", str(10 * scale.messages), "--duration", "0.1", "--timeout", "120"]
        with exchange() as server, _load(server, flags) as (_, results):
            run = results()
        return Outcome(run["answered"] / run["seconds"], 0, 1)

    ours, theirs = _in_turn(scale, flat_out, lambda: _flow(scale, ordermatch))
    return [_compare("The generator, to what ordermatch takes", ours, theirs, 2)]


def freeze(scale: Scale) -> list[Figure]:
    """One message in eight waits up to a second, so an honest p99 is 0.92 s."""
    with exchange() as server, _load(server, ["--rate", "2000", "--duration", "8"]) as (process, results):
        assert process.stderr is not None
        for _ in range(3):
            process.stderr.readline()  # progress, once a second
        os.kill(server.pid, signal.SIGSTOP)
        try:
            time.sleep(1)
        finally:
            os.kill(server.pid, signal.SIGCONT)
        latency = results()["latency_us"]
    detail = f"p50 {latency['p50'] / 1000:.2f} ms, p99 {latency['p99'] / 1000:.0f} ms"
    return [Figure("p99 in 8 s, to a freeze of 1 s", latency["p99"] / 1e6, 0.9, detail)]


def _flow(scale: Scale, start: Starter, sessions: int = 1, special_share: float = 0) -> Outcome:
    with start() as server:
        names = [SENDER] if sessions == 1 else [f"B{number:04}" for number in range(sessions)]
        lines = [server.log_on(name, special_share) for name in names]
        is_plain = not special_share and server.has_book
        pump(lines, [line.flow.fill_book(BOOK // sessions) for line in lines], is_plain)
        return pump(lines, [line.flow.steady(scale.messages // sessions) for line in lines], is_plain)


def _in_turn(scale: Scale, first: Callable[[], T], second: Callable[[], T]) -> tuple[list[T], list[T]]:
    """Alternately, so that a change in the machine's speed falls on both."""
    rounds = [(first(), second()) for _ in range(scale.rounds)]
    return [pair[0] for pair in rounds], [pair[1] for pair in rounds]


def _joined(turns: list[Outcome]) -> Outcome:
    """Turns of equal counts, as one run."""
    return Outcome(harmonic_mean([turn.rate for turn in turns]), max(turn.driver_load for turn in turns), 1)


def _compare(name: str, measured: list[Outcome], base: list[Outcome], target: float | None) -> Figure:
    rate, base_rate = (median(outcome.rate for outcome in outcomes) for outcomes in (measured, base))
    load = max(outcome.driver_load for outcome in measured + base)
    detail = f"{rate:,.0f} against {base_rate:,.0f} messages/s; driver {load:.0%} busy"
    return Figure(name, rate / base_rate, target, detail + (", which may be the limit" if load > _BUSY_DRIVER else ""))


def _compare_round_trips(name: str, scale: Scale, other: Starter, target: float | None) -> Figure:
    def measure(start: Starter) -> float:
        with start() as server:
            line = server.log_on()
            pump([line], [line.flow.fill_book(BOOK)])
            return 1e6 * median_round_trip(line, line.flow.steady(scale.round_trips), server.has_book)

    ours, theirs = (median(times) for times in _in_turn(scale, lambda: measure(exchange), lambda: measure(other)))
    return Figure(name, ours / theirs, target, f"{ours:.0f} against {theirs:.0f} microseconds", is_ceiling=True)


def _parts(count: int) -> list[int]:
    """A long flow is encoded a part at a time, to keep this process small and each SendingTime fresh."""
    return [min(200_000, count - done) for done in range(0, count, 200_000)]


@contextmanager
def _load(server: Server, flags: list[str]) -> Iterator[tuple[subprocess.Popen[str], Callable[[], Any]]]:
    """A running `fixvenue load`, and a function that waits for its results."""
    with tempfile.TemporaryDirectory(prefix="fixvenue-bench-") as folder:
        path = Path(folder, "results.json")
        target = ["--connect", f"127.0.0.1:{server.port}", "--target-comp-id", server.comp_id, "--json", str(path)]
        pipe = subprocess.PIPE
        with subprocess.Popen(command("load", *target, *flags), stdout=pipe, stderr=pipe, text=True) as process:

            def results() -> Any:
                output, errors = process.communicate()
                if process.returncode != 0:
                    raise BenchmarkError(f"fixvenue load: {(errors + output).splitlines()[-1]}")
                return json.loads(path.read_text())

            try:
                yield process, results
            finally:
                process.kill()
