"""Measures the exchange and the load generator, and prints each figure as a ratio beside its target."""

import argparse
import os
import platform
import subprocess
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import internals  # noqa: F401
import rows
from flows import MIX
from isolation import isolate
from pump import IN_FLIGHT, LEAST_IN_FLIGHT, BenchmarkError
from rows import Figure, Scale, SkipError
from servers import ORDERMATCH

import fixvenue
from fixvenue.server.banner import is_compiled
from fixvenue.server.listeners import allow_connections

FULL = Scale(rounds=3, messages=300_000, round_trips=10_000, deep_book=1_000_000, long_run=10_000_000)
QUICK = Scale(rounds=1, messages=30_000, round_trips=1000, deep_book=50_000, long_run=200_000)
QUICK_REPLAY = ["--rows", "20000", "--orders", "10000"]

ROWS: dict[str, Callable[[Scale], list[Figure]]] = {
    "throughput": rows.throughput,
    "round-trip": rows.round_trip,
    "uvloop": rows.uvloop_limit,
    "boe": rows.boe,
    "feed": rows.feed,
    "latency": rows.latency,
    "special": rows.special,
    "deep-book": rows.deep_book,
    "sessions": rows.sessions,
    "console": rows.console,
    "memory": rows.memory,
    "generator": rows.generator,
    "freeze": rows.freeze,
}
NEED_ORDERMATCH = {"throughput", "round-trip", "generator"}
REPLAY = "replay"  # a program of its own, with no target


def main() -> int:
    names = [*ROWS, REPLAY]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"any of {', '.join(names)}; all by default")
    parser.add_argument("--quick", action="store_true", help="small counts and one round, to see that it works")
    parser.add_argument("--rounds", type=int, choices=range(1, 100), metavar="N", help="the median is of so many")
    options = parser.parse_args()
    chosen = options.rows or names
    if unknown := [name for name in chosen if name not in names]:
        parser.error(f"there is no row {unknown[0]!r}; the rows are {', '.join(names)}")
    scale = QUICK if options.quick else FULL
    scale = replace(scale, rounds=options.rounds or scale.rounds)

    no_ordermatch = None
    if NEED_ORDERMATCH.intersection(chosen):
        no_ordermatch = isolate() if ORDERMATCH.exists() else "ordermatch comes in Debian's libquickfix-doc package"
    allow_connections(rows.SESSIONS)
    print(_heading(scale), flush=True)
    has_failed = False
    for name in chosen:
        try:
            if name in NEED_ORDERMATCH and no_ordermatch:
                raise SkipError(no_ordermatch)
            if name == REPLAY:
                has_failed |= _replay(options.quick) != 0
                continue
            for figure in ROWS[name](scale):
                print(_line(name, figure), flush=True)
                has_failed |= not figure.is_met and not options.quick
        except SkipError as reason:
            print(f"{name:<11} skipped: {reason}", flush=True)
        except (BenchmarkError, OSError) as error:
            print(f"{name:<11} FAILED: {error}", flush=True)
            has_failed = True
    return int(has_failed)


def _replay(is_quick: bool) -> int:
    print(flush=True)
    program = Path(__file__).with_name("replay.py")
    return subprocess.run([sys.executable, program, *(QUICK_REPLAY if is_quick else [])], check=False).returncode


def _line(row: str, figure: Figure) -> str:
    target = verdict = ""
    if figure.target is not None:
        target = f"{'<=' if figure.is_ceiling else '>='} {figure.target:g}"
        verdict = "met" if figure.is_met else "MISSED"
    return f"{row:<11} {figure.name:<43}{figure.value:6.2f}  {target:<7}{verdict:<7} {figure.detail}"


def _heading(scale: Scale) -> str:
    build = "compiled" if is_compiled() else "UNCOMPILED"
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    return (
        f"Build    fixvenue {fixvenue.__version__}, {build}, on Python {platform.python_version()}\n"
        f"Machine  {_processor()}, {os.cpu_count()} cores, {memory:.0f} GiB, {platform.system()} {platform.release()}; "
        f"load average {os.getloadavg()[0]:.1f}\n"
        f"Mix      {MIX}\n"
        f"Method   FIX 4.2, loopback, validation and journal on; {rows.BOOK:,} resting orders; {IN_FLIGHT:,} messages "
        f"in flight, and at least {LEAST_IN_FLIGHT} a session\n"
        f"Counts   {scale.messages:,} messages a round; rounds for each median: {scale.rounds}\n\n"
        f"{'Row':<11} {'Measure':<43}{'Ratio':>6}  Target"
    )


def _processor() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    return next((line.partition(":")[2].strip() for line in lines if line.startswith("model name")), platform.machine())


if __name__ == "__main__":
    sys.exit(main())
