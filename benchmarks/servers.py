"""Starts the servers under test, each on a core of its own and with its files in a temporary folder."""

import gzip
import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from boe import BoeFlow, BoeSession
from flows import Flow
from isolation import is_isolated
from pump import BenchmarkError, PumpSession

import fixvenue

ORDERMATCH = Path("/usr/share/doc/libquickfix-doc/examples/ordermatch/.libs/ordermatch.gz")
SENDER = "BENCH"

_ORDERMATCH_PORT = 5001  # in a namespace of our own, so it is free
_ORDERMATCH_SETTINGS = f"""
[DEFAULT]
ConnectionType=acceptor
SocketAcceptPort={_ORDERMATCH_PORT}
SocketReuseAddress=Y
SocketNodelay=Y
StartTime=00:00:00
EndTime=00:00:00
FileStorePath=store
DataDictionary=dictionary.xml
ScreenLogShowIncoming=N
ScreenLogShowOutgoing=N
ScreenLogShowEvents=N

[SESSION]
BeginString=FIX.4.2
SenderCompID=ORDERMATCH
TargetCompID={SENDER}
"""
_CORES = sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else []


@dataclass
class Server:
    pid: int
    port: int
    comp_id: str
    _sockets: ExitStack = field(repr=False)
    http_port: int = 0
    boe_port: int = 0
    has_book: bool = True  # and so owes fills

    def log_on(self, sender: str = SENDER, special_share: float = 0) -> PumpSession:
        line = PumpSession(self.port, Flow(sender, self.comp_id, special_share))
        self._sockets.enter_context(line.socket)
        return line

    def log_on_by_boe(self, flow: BoeFlow) -> PumpSession:
        line = BoeSession(self.boe_port, flow)
        self._sockets.enter_context(line.socket)
        return line

    def resident_bytes(self) -> int:
        return 1024 * int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(self.pid)]))


@contextmanager
def exchange(away: str = "off", settings: str = "", flags: Sequence[str] = ()) -> Iterator[Server]:
    with (
        tempfile.TemporaryDirectory(prefix="fixvenue-bench-") as data,
        fixvenue.launch(away=away, data=data, settings=settings, flags=flags) as venue,
        ExitStack() as sockets,
    ):
        _pin(venue.process.pid)
        yield Server(venue.process.pid, venue.fix_port, venue.comp_id, sockets, venue.http_port, venue.boe_port or 0)


@contextmanager
def bare_uvloop() -> Iterator[Server]:
    program = Path(__file__).with_name("canned.py")
    with subprocess.Popen([sys.executable, program], stdout=subprocess.PIPE) as process, ExitStack() as sockets:
        try:
            assert process.stdout is not None
            port = process.stdout.readline()
            if not port:
                raise BenchmarkError("the bare uvloop server did not start")
            _pin(process.pid)
            yield Server(process.pid, int(port), "CANNED", sockets, has_book=False)
        finally:
            process.kill()


@contextmanager
def ordermatch() -> Iterator[Server]:
    """It validates against this project's dictionary, which is a part of FIX 4.2 and so costs it no more."""
    if not is_isolated():
        raise BenchmarkError("ordermatch listens on every interface, so it runs only in the benchmark's namespace")
    with tempfile.TemporaryDirectory(prefix="fixvenue-bench-") as name, ExitStack() as sockets:
        folder = Path(name)
        program = folder / "ordermatch"
        program.write_bytes(gzip.decompress(ORDERMATCH.read_bytes()))
        program.chmod(0o700)
        (folder / "settings").write_text(_ORDERMATCH_SETTINGS)
        subprocess.run(command("dictionary", "--output", str(folder / "dictionary.xml")), check=True)
        # It reads commands from standard input, and would spin at the end of it.
        with subprocess.Popen(
            [program, "settings"], cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL
        ) as process:
            try:
                _wait_for_port(process)
                _pin(process.pid)
                yield Server(process.pid, _ORDERMATCH_PORT, "ORDERMATCH", sockets)
            finally:
                process.kill()


def command(*arguments: str) -> list[str]:
    """-P, so that the installed build runs and not the sources in the current folder."""
    return [sys.executable, "-P", "-m", "fixvenue", *arguments]


def _pin(pid: int) -> None:
    """The server gets the first core; this process, and a generator that it starts, get the last."""
    if _CORES:
        for thread in Path(f"/proc/{pid}/task").iterdir():
            os.sched_setaffinity(int(thread.name), _CORES[:1])
        os.sched_setaffinity(0, _CORES[-1:])


def _wait_for_port(process: subprocess.Popen[bytes]) -> None:
    deadline = time.monotonic() + 10
    while process.poll() is None and time.monotonic() < deadline:
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", _ORDERMATCH_PORT)) == 0:
                return
        time.sleep(0.02)
    raise BenchmarkError("ordermatch did not start; it needs Debian's libquickfix17")
