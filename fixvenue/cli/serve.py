"""fixvenue serve"""

from typing import Annotated, Any

import typer
from typer import Option

from fixvenue.cli import options

_VENUES = "bzx, byx, edga, edgx (the default), bzx-options or edgx-options."


def serve(
    venue: Annotated[str | None, Option(metavar="NAME", help=_VENUES)] = None,
    config: options.Config = None,
    host: options.Host = None,
    fix_port: options.FixPort = None,
    http_port: options.HttpPort = None,
    ready_file: options.ReadyFile = None,
    data: Annotated[str | None, Option(metavar="DIR", help="Keep the journal here, and resume from it.")] = None,
    repair: Annotated[bool, Option("--repair", help="Cut a damaged journal at the damage, and start.")] = False,
    away: Annotated[str | None, Option(metavar="SOURCE", help="walk (the default), off, or a quotes file.")] = None,
    speed: Annotated[float | None, Option(metavar="TIMES", help="How fast to replay the file; 1 by default.")] = None,
    loop: Annotated[bool | None, Option("--loop/--no-loop", help="Start the file again when it ends.")] = None,
    participants: Annotated[
        bool | None,
        Option("--participants/--no-participants", help="Simulated traders; by default only with the walk."),
    ] = None,
    seed: Annotated[int | None, Option(metavar="N", help="For the walk and the simulated participants.")] = None,
    clock: Annotated[str | None, Option(metavar="real|manual", help="The exchange clock; real by default.")] = None,
    as_of: options.AsOf = None,
    fees: Annotated[
        str | None, Option(metavar="filing|venue", help="venue gives byx and edga their real, inverted fees.")
    ] = None,
    strict: options.Strict = False,
    dialect: options.Dialect = None,
    api_token: options.ApiToken = None,
    log_format: Annotated[str | None, Option(metavar="text|json", help="Of the log on standard error.")] = None,
    boe_port: Annotated[int | None, Option(metavar="N", help="Also take BOE orders here; 0 picks a port.")] = None,
    busy_poll: Annotated[
        bool | None, Option("--busy-poll/--no-busy-poll", help="Never sleep: quicker replies, for a whole core.")
    ] = None,
) -> None:
    """Run the exchange. Flags win over the settings file."""
    from fixvenue.console import add_console
    from fixvenue.server.serve import run
    from fixvenue.settings.loading import load_settings

    flags: dict[str, Any] = {
        "venue": venue,
        "host": host,
        "fix_port": fix_port,
        "http_port": http_port,
        "boe_port": boe_port,
        "data": data,
        "away": away,
        "replay": options.given({"speed": speed, "loop": loop}) or None,
        "participants": options.given({"enabled": participants}) or None,
        "seed": seed,
        "clock": clock,
        "as_of": as_of,
        "fees": fees,
        "strict": strict or None,
        "dialect": dialect,
        "api_token": api_token,
        "log_format": log_format,
        "busy_poll": busy_poll,
    }
    raise typer.Exit(run(load_settings(config, options.given(flags)), ready_file, add_console, repair=repair))
