"""fixvenue serve"""

from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Option

_VENUES = "bzx, byx, edga, edgx (the default), bzx-options or edgx-options."


def serve(
    venue: Annotated[str | None, Option(metavar="NAME", help=_VENUES)] = None,
    config: Annotated[Path | None, Option(metavar="FILE", help="TOML laid over the venue's profile.")] = None,
    host: Annotated[str | None, Option(metavar="ADDRESS", help="Where to listen; 127.0.0.1 by default.")] = None,
    fix_port: Annotated[int | None, Option(metavar="N", help="9878 by default; 0 picks a free port.")] = None,
    http_port: Annotated[int | None, Option(metavar="N", help="9879 by default; 0 picks a free port.")] = None,
    ready_file: Annotated[Path | None, Option(metavar="FILE", help="Written once both ports listen.")] = None,
    data: Annotated[str | None, Option(metavar="DIR", help="Keep the journal here, and resume from it.")] = None,
    away: Annotated[str | None, Option(metavar="SOURCE", help="walk (the default), off, or a quotes file.")] = None,
    speed: Annotated[float | None, Option(metavar="TIMES", help="How fast to replay the file; 1 by default.")] = None,
    loop: Annotated[bool | None, Option("--loop/--no-loop", help="Start the file again when it ends.")] = None,
    participants: Annotated[
        bool | None,
        Option("--participants/--no-participants", help="Simulated traders; by default only with the walk."),
    ] = None,
    seed: Annotated[int | None, Option(metavar="N", help="For the walk and the simulated participants.")] = None,
    clock: Annotated[str | None, Option(metavar="real|manual", help="The exchange clock; real by default.")] = None,
    as_of: Annotated[str | None, Option(metavar="YYYY-MM-DD", help="Use the rules of that date.")] = None,
    strict: Annotated[bool, Option("--strict", help="Sessions behave like the venue's production ports.")] = False,
    api_token: Annotated[
        str | None, Option(metavar="TOKEN", envvar="FIXVENUE_API_TOKEN", help="Needed to listen beyond loopback.")
    ] = None,
    log_format: Annotated[str | None, Option(metavar="text|json", help="Of the log on standard error.")] = None,
) -> None:
    """Run the exchange. Flags win over the settings file."""
    from fixvenue.server.serve import run
    from fixvenue.settings.loading import load_settings

    flags: dict[str, Any] = {
        "venue": venue,
        "host": host,
        "fix_port": fix_port,
        "http_port": http_port,
        "data": data,
        "away": away,
        "replay": _given({"speed": speed, "loop": loop}) or None,
        "participants": _given({"enabled": participants}) or None,
        "seed": seed,
        "clock": clock,
        "as_of": as_of,
        "strict": strict or None,
        "api_token": api_token,
        "log_format": log_format,
    }
    raise typer.Exit(run(load_settings(config, _given(flags)), ready_file))


def _given(flags: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in flags.items() if value is not None}
