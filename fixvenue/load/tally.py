"""What all the sessions of a run count together."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

# The kinds of request, in the order of the mix.
NEW: Final = 0
CANCEL: Final = 1
REPLACE: Final = 2
MARKETABLE: Final = 3
SPECIAL: Final = 4
KIND_NAMES: Final = ("new", "cancel", "replace", "marketable", "special")

UNANSWERED: Final = "unanswered"
DUPLICATED: Final = "duplicated"
OUT_OF_SEQUENCE: Final = "out_of_sequence"
WRONG_QUANTITY: Final = "wrong_quantity"
REJECTED: Final = "rejected"
DISCONNECTS: Final = "disconnects"

_EXAMPLES_OF_EACH: Final = 3
_LONGEST_EXAMPLE: Final = 600
_SUB_BUCKETS: Final = 2048  # of an HDR histogram with three significant figures


@final
class Samples:
    """Times in microseconds, counted by HDR bucket. The histogram is then told of each bucket, not each message."""

    def __init__(self) -> None:
        self.counts: dict[int, int] = {}

    def add(self, nanoseconds: i64) -> None:
        value: i64 = nanoseconds // 1000 if nanoseconds > 0 else 0
        shift: i64 = 0
        while value >= _SUB_BUCKETS:
            value >>= 1
            shift += 1
        bucket: int = value << shift
        self.counts[bucket] = self.counts.get(bucket, 0) + 1

    def absorb(self, other: Samples) -> None:
        """Move the other's samples here."""
        for bucket, count in other.counts.items():
            self.counts[bucket] = self.counts.get(bucket, 0) + count
        other.counts = {}

    def outline(self) -> tuple[int, int, int]:
        """The median, 99th percentile and maximum, quickly enough to be asked for between two sends."""
        buckets = sorted(self.counts)
        total: int = sum(self.counts.values())
        below = median = p99 = highest = 0
        for highest in buckets:
            if 2 * below < total:
                median = highest
            if 100 * below < 99 * total:
                p99 = highest
            below += self.counts[highest]
        return median, p99, highest


@final
class Tally:
    def __init__(self) -> None:
        self.sent = 0
        self.sent_by_kind = [0] * len(KIND_NAMES)
        self.answered = 0
        self.fills = 0
        self.too_late = 0  # cancels and replaces that were refused because their order had finished
        self.foreign_reports = 0  # on orders that this run did not send
        self.held_back = 0  # messages that left late because the target was not reading or not answering
        self.latency = Samples()
        self.lag = Samples()  # the generator's own lateness
        self.problems: dict[str, int] = {}
        self.examples: list[tuple[str, str, str, str]] = []  # kind, session, what was wrong, the message

    def note(self, kind: str, session: str, detail: str, raw: bytes) -> None:
        self.problems[kind] = count = self.problems.get(kind, 0) + 1
        if count <= _EXAMPLES_OF_EACH:
            message = raw[:_LONGEST_EXAMPLE].decode("latin-1").replace("\x01", "|")
            self.examples.append((kind, session, detail[:_LONGEST_EXAMPLE], message))
