"""Runs the exchange until it is told to stop."""

import asyncio
import gc
import json
import signal
import socket
import time
from collections.abc import Callable
from pathlib import Path
from typing import Protocol

import structlog
from aiohttp import web

from fixvenue.errors import UserError
from fixvenue.journal.journal import JournalWriteError
from fixvenue.server.api import build_app
from fixvenue.server.assembly import assemble, fix_front_end
from fixvenue.server.banner import banner
from fixvenue.server.binary import BinaryServices
from fixvenue.server.listeners import check_descriptors, listen, serve_http, tls_context
from fixvenue.server.logs import announce, configure_logging
from fixvenue.server.matching_task import MatchingTask
from fixvenue.settings.model import Settings
from gateway.transport import disconnects
from gateway.transport.acceptor import Acceptor
from gateway.transport.server import Server

_LOGOUT_WAIT_MS = 1000

_log = structlog.get_logger()

AddPages = Callable[[web.Application], None]  # the console, which is built on the server


class Supervisor(Protocol):
    """A command that runs the exchange for a purpose of its own."""

    def attach(self, task: MatchingTask, app: web.Application, stop: asyncio.Event) -> None:
        """Called before the first batch, while routes can still be added."""

    def announce(self, fix_port: int, http_port: int) -> None:
        """In place of the banner."""

    async def supervise(self, task: MatchingTask) -> None:
        """The exchange stops when this returns."""


def run(
    settings: Settings,
    ready_file: Path | None,
    add_pages: AddPages,
    supervisor: Supervisor | None = None,
    repair: bool = False,
) -> int:
    """Gives the exit code."""
    if ready_file is not None and not ready_file.parent.is_dir():
        raise UserError(f"--ready-file {ready_file}: there is no folder {ready_file.parent}")
    if repair and settings.data is None:
        raise UserError("--repair needs --data DIR, the folder to repair")
    configure_logging(settings.log_format)
    try:
        import uvloop
    except ImportError:
        return asyncio.run(_serve(settings, ready_file, add_pages, supervisor, repair))
    return uvloop.run(_serve(settings, ready_file, add_pages, supervisor, repair))


async def _serve(
    settings: Settings, ready_file: Path | None, add_pages: AddPages, supervisor: Supervisor | None, repair: bool
) -> int:
    loop, stop = asyncio.get_running_loop(), asyncio.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        loop.add_signal_handler(number, stop.set)
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as it is under nohup
        loop.add_signal_handler(signal.SIGHUP, stop.set)
    tls = tls_context(settings.tls)
    exchange, folder = assemble(settings, time.time_ns(), repair)
    fix_socket = listen(settings.host, settings.fix_port, "--fix-port")
    # Accepted sockets inherit it. Plain asyncio would not set it on a socket that it did not make.
    fix_socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    http_socket = listen(settings.host, settings.http_port, "--http-port")

    task = MatchingTask(exchange, folder)
    acceptor = Acceptor(task.sockets, fix_front_end(exchange).connect)
    fix_server = Server(fix_socket, tls, acceptor)
    binary = BinaryServices(settings, task)
    binary.open(tls)
    app = build_app(task, settings)
    add_pages(app)
    if supervisor is not None:
        supervisor.attach(task, app, stop)
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=0.2)
    await runner.setup()
    assert runner.server is not None
    http_server = serve_http(http_socket, runner.server)
    check_descriptors(settings.limits.connections)
    fix_port, http_port = fix_socket.getsockname()[1], http_socket.getsockname()[1]
    if supervisor is None:
        announce(banner(settings, fix_port, http_port, task, binary.rows))
    else:
        supervisor.announce(fix_port, http_port)
    if ready_file is not None:
        facts = {"fix_port": fix_port, "http_port": http_port, "comp_id": settings.comp_id}
        _write_ready_file(ready_file, {**facts, **binary.ports, **_dialects(settings)})

    # Orders and events make no cycles, so the collector has little to find and should rarely look.
    gc.freeze()
    gc.set_threshold(100_000, 20, 100)
    matching = asyncio.create_task(task.run())
    if settings.busy_poll:
        _keep_polling(loop)
    stopping = asyncio.create_task(_log_everyone_out(task, stop, fix_server, binary))
    if supervisor is not None:
        supervising = asyncio.create_task(supervisor.supervise(task))
        supervising.add_done_callback(lambda _: stop.set())
    await asyncio.wait([matching, stopping], return_when=asyncio.FIRST_COMPLETED)
    failure = matching.exception() if matching.done() else None
    matching.cancel()
    if stopping.done():
        stopping.exception()  # if the matching task failed under it, that is reported below
    stopping.cancel()
    fix_server.close()
    binary.close()
    task.sockets.abort_all()
    http_server.close()
    await runner.cleanup()
    if failure is None:
        folder.upkeep.finish()
    folder.close()
    if isinstance(failure, JournalWriteError):
        _log.error("stopped, so as not to send what cannot be recorded", detail=str(failure))
    elif failure is not None:
        _log.error("stopped by an internal error; please report it", exc_info=failure)
    return 0 if failure is None else 1


def _keep_polling(loop: asyncio.AbstractEventLoop) -> None:
    """While it has a callback ready, the loop polls the sockets and does not sleep."""
    loop.call_soon(_keep_polling, loop)


async def _log_everyone_out(
    task: MatchingTask, stop: asyncio.Event, fix_server: Server, binary: BinaryServices
) -> None:
    await stop.wait()
    fix_server.close()
    binary.stop_listening()
    connections = task.sockets.open

    def log_out() -> None:
        for connection in connections:
            connection.request_logout(disconnects.SHUTDOWN, "the exchange is shutting down")

    def close() -> None:
        for connection in connections:
            connection.close(disconnects.SHUTDOWN, "the client did not answer the Logout")
        binary.end_session()
        task.exchange.journal.store_all_quotes()
        task.exchange.journal.api_call("shutdown")

    await task.call(log_out)
    for _ in range(_LOGOUT_WAIT_MS // 10):
        if all(connection.end_reason for connection in connections):
            break
        await asyncio.sleep(0.01)
    await task.call(close)
    _log.info("stopped")


def _dialects(settings: Settings) -> dict[str, object]:
    """Only where they are not the default."""
    usual = settings.session_defaults.dialect
    others = {name: session.dialect for name, session in settings.sessions.items() if session.dialect != usual}
    facts: dict[str, object] = {} if usual == "default" else {"dialect": usual}
    return {**facts, "session_dialects": others} if others else facts


def _write_ready_file(path: Path, facts: dict[str, object]) -> None:
    draft = path.with_name(path.name + ".draft")
    try:
        draft.write_text(json.dumps(facts))
        draft.replace(path)
    except OSError as error:
        raise UserError(f"--ready-file {path}: {error.strerror}") from None
