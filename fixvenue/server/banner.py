"""What the exchange prints when it is ready."""

import sys

from fixvenue import __version__
from fixvenue.display.dates import rules_in_words
from fixvenue.server.matching_task import MatchingTask
from fixvenue.settings.model import Settings
from matching import engine


def is_compiled() -> bool:
    return not engine.__file__.endswith(".py")


def banner(settings: Settings, fix_port: int, http_port: int, task: MatchingTask, binary_rows: dict[str, str]) -> str:
    host = settings.host_before_port
    senders = f"SenderCompID one of {len(settings.sessions)} listed" if settings.sessions else "any SenderCompID"
    program = sys.argv[0] if sys.argv[0].endswith("fixvenue") and ".venv" in sys.argv[0] else "fixvenue"
    address = f"{host}:{fix_port}{' (TLS)' if settings.tls else ''}"
    rows = {
        "FIX": f"{address}  TargetCompID {settings.comp_id}, {senders}",
        **binary_rows,
        "Control API": f"http://{host}:{http_port}/api/",
        "Away market": f"{settings.away}, on the {settings.clock} clock",
        **_day_rows(settings),
        "Journal": _journal_in_words(settings, task),
        "Try next": f"open the console at http://{host}:{http_port}/ or run {program} demo",
    }
    if settings.busy_poll:
        rows["Polling"] = "busy: it keeps one core fully in use, even when idle"
    if not is_compiled():
        rows["Note"] = "this is the slow build: its hot path is not compiled (see docs/performance.md)"
    rules = rules_in_words(settings.as_of)
    lines = [f"  {name:<13}{text}" for name, text in rows.items()]
    return "\n".join([f"fixvenue {__version__}: {settings.venue}, {rules}. Ctrl-C stops it.", *lines])


def _day_rows(settings: Settings) -> dict[str, str]:
    rows, fees = {}, settings.fees_in_force
    if settings.hours is not None and settings.hours.schedule:
        rows["Hours"] = "Cboe's sessions, holidays and short days, in Eastern time"
    if settings.venue_fees:
        figures = f"remove fee {fees.remove_fee}, add rebate {fees.add_rebate}"
        is_real = settings.fees == "venue"
        rows["Fees"] = f"venue: {figures}" if is_real else f"filing: {figures}; --fees venue gives the inverted ones"
    return rows


def _journal_in_words(settings: Settings, task: MatchingTask) -> str:
    limit = task.upkeep.limit
    if settings.data is None and limit is not None:
        return f"temporary, and drops its oldest beyond {_size(limit)}; --data DIR keeps it"
    kept = "nothing is deleted" if limit is None else f"its oldest is dropped beyond {_size(limit)}"
    open_orders = task.exchange.engine.ledger.directory.open_orders
    return f"{settings.data}, with {open_orders} open orders; {_size(task.upkeep.kept_bytes)}, and {kept}"


def _size(count: int) -> str:
    for unit, bits in (("GiB", 30), ("MiB", 20), ("KiB", 10)):
        if count >> bits:
            return f"{count / (1 << bits):.1f}".removesuffix(".0") + f" {unit}"
    return f"{count} bytes"
