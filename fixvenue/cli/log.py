"""fixvenue log"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option


def log(
    paths: Annotated[
        list[Path], Argument(metavar="PATH...", help="A data folder, a journal or any FIX log; - is standard input.")
    ],
    session: Annotated[str, Option(metavar="COMPID", help="Only messages from or to this CompID.")] = "",
    order: Annotated[str, Option(metavar="ID", help="Only this ClOrdID or OrderID, through its replaces.")] = "",
    types: Annotated[
        list[str] | None, Option("--type", metavar="TYPES", help="Only these, by code or name: D,8 or Logon.")
    ] = None,
    oneline: Annotated[bool, Option("--oneline", help="A line for each message, not for each field.")] = False,
) -> None:
    """Print FIX messages with the names of their tags and values."""
    from fixvenue.fix_log.command import print_logs
    from fixvenue.fix_log.selection import Selection

    print_logs(paths, Selection(session, order, types or []), oneline)
