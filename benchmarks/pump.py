"""Feeds encoded messages to a server as fast as it answers, and checks the answers once the clock has stopped."""

import selectors
import socket
import statistics
import time
from dataclasses import dataclass

from flows import Flow, Script

IN_FLIGHT = 2000  # messages, over all sessions
LEAST_IN_FLIGHT = 20  # for each session

_PATIENCE = 30
_TRAILER = b"\x0110="
_TRAILER_LENGTH = len(b"\x0110=000\x01")


class BenchmarkError(Exception):
    """A server did not do the work that it was given, so its time means nothing."""


@dataclass
class Outcome:
    rate: float  # messages in, a second
    driver_load: float  # the share of the time that this process was busy
    least_share: float  # of the session furthest behind when the first one finished, against the mean


@dataclass(frozen=True)
class Markers:
    """The bytes by which each kind of reply is counted."""

    logged_on: bytes
    barrier: bytes
    acknowledged: bytes
    cancelled: bytes
    cancel_answered: bytes  # among special orders a cancel may be refused, or may be the book's own
    fills: tuple[bytes, ...]
    rejects: tuple[bytes, ...]

    def of_cancels(self, is_plain: bool) -> bytes:
        return self.cancelled if is_plain else self.cancel_answered


class PumpSession:
    """A FIX session that has logged on."""

    markers = Markers(
        logged_on=b"\x0135=A\x01",
        barrier=b"\x01112=end\x01",
        acknowledged=b"\x01150=0",
        cancelled=b"\x01150=4",
        cancel_answered=b"\x0141=",
        fills=(b"\x01150=1", b"\x01150=2"),
        rejects=(b"\x01150=8", b"\x0135=3\x01", b"\x0135=j"),
    )

    def __init__(self, port: int, flow: Flow) -> None:
        self.flow = flow
        self.socket = socket.create_connection(("127.0.0.1", port), _PATIENCE)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.received: list[bytes] = []
        self._partial = b""
        self.socket.sendall(flow.logon())
        self.read_until(self.markers.logged_on)
        self.received.clear()

    def read(self) -> bytes:
        """Whole messages only, so that no field is split between two counts."""
        data = self.socket.recv(1 << 18)
        if not data:
            raise BenchmarkError(f"{self.flow.sender} was disconnected after {b''.join(self.received[-1:])[-200:]!r}")
        whole, self._partial = self._split(self._partial + data)
        self.received.append(whole)
        return whole

    def _split(self, data: bytes) -> tuple[bytes, bytes]:
        trailer = data.rfind(_TRAILER, 0, max(0, len(data) - _TRAILER_LENGTH + len(_TRAILER)))
        end = 0 if trailer < 0 else trailer + _TRAILER_LENGTH
        return data[:end], data[end:]

    def read_until(self, marker: bytes) -> None:
        while marker not in self.read():
            pass


class _Feed:
    """Keeps up to two slices of a script in flight on one line."""

    def __init__(self, line: PumpSession, script: Script, slice_size: int, is_plain: bool) -> None:
        messages = script.messages
        self.line = line
        self.total = len(messages)
        self.answered = 0
        self._slices = [b"".join(messages[at : at + slice_size]) for at in range(0, len(messages), slice_size)]
        self._slice_size = slice_size
        self._sent = 0
        self._cancel_marker = line.markers.of_cancels(is_plain)

    def top_up(self) -> None:
        while self._sent < len(self._slices) and (self._sent - 1) * self._slice_size <= self.answered:
            self.line.socket.sendall(self._slices[self._sent])
            self._sent += 1

    def read(self) -> None:
        data = self.line.read()
        self.answered += data.count(self.line.markers.acknowledged) + data.count(self._cancel_marker)


def pump(lines: list[PumpSession], scripts: list[Script], is_plain: bool = True) -> Outcome:
    slice_size = max(LEAST_IN_FLIGHT, IN_FLIGHT // len(lines)) // 2
    feeds = [_Feed(line, script, slice_size, is_plain) for line, script in zip(lines, scripts, strict=True)]
    unfinished, least_share = len(feeds), 1.0
    with selectors.DefaultSelector() as selector:
        for feed in feeds:
            selector.register(feed.line.socket, selectors.EVENT_READ, feed)
        began, cpu_began = time.perf_counter(), time.process_time()
        for feed in feeds:
            feed.top_up()
        while unfinished:
            ready = selector.select(_PATIENCE)
            if not ready:
                _check(lines, scripts, is_plain)
                raise BenchmarkError(f"no answer for {_PATIENCE} s")
            for key, _ in ready:
                feed = key.data
                was_unfinished = feed.answered < feed.total
                feed.read()
                feed.top_up()
                if was_unfinished and feed.answered >= feed.total:
                    if unfinished == len(feeds):
                        progress = [each.answered for each in feeds]
                        least_share = min(progress) / statistics.mean(progress)
                    unfinished -= 1
        seconds, cpu_seconds = time.perf_counter() - began, time.process_time() - cpu_began
    _collect_the_rest(lines)
    _check(lines, scripts, is_plain)
    return Outcome(sum(feed.total for feed in feeds) / seconds, cpu_seconds / seconds, least_share)


def median_round_trip(line: PumpSession, script: Script, is_plain: bool = True) -> float:
    """Seconds from sending a new order to reading its acknowledgement, with nothing else in flight."""
    times = []
    for message in script.messages:
        is_order = b"\x0135=D\x01" in message
        marker = line.markers.acknowledged if is_order else line.markers.cancelled
        began = time.perf_counter()
        line.socket.sendall(message)
        line.read_until(marker)
        if is_order:
            times.append(time.perf_counter() - began)
    _collect_the_rest([line])
    _check([line], [script], is_plain)
    return statistics.median(times)


def _collect_the_rest(lines: list[PumpSession]) -> None:
    for line in lines:
        line.socket.sendall(line.flow.barrier())
    for line in lines:
        line.read_until(line.markers.barrier)


def _check(lines: list[PumpSession], scripts: list[Script], is_plain: bool) -> None:
    def count(*wanted: bytes) -> int:
        return sum(data.count(marker) for line in lines for data in line.received for marker in wanted)

    markers, cancels = lines[0].markers, sum(script.cancels for script in scripts)
    counts = {
        "acknowledgements": (count(markers.acknowledged), sum(script.orders for script in scripts)),
        "rejects": (count(*markers.rejects), 0),
        "answers to cancels": (count(markers.of_cancels(is_plain)), cancels),
    }
    if is_plain:
        counts["fills"] = (count(*markers.fills), 2 * sum(script.trades for script in scripts))
    wrong = [f"{got:,} {name}, not {owed:,}" for name, (got, owed) in counts.items() if got != owed]
    if wrong:
        raise BenchmarkError("; ".join(wrong))
    for line in lines:
        line.received.clear()
