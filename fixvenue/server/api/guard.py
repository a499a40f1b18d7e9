"""Keeps other web sites and strangers out of the control API, and gives every error the same shape."""

import hmac
import ipaddress
import socket
from urllib.parse import urlsplit

from aiohttp import web
from aiohttp.typedefs import Handler

from fixvenue.server.api.context import SETTINGS, ApiError, reply
from fixvenue.server.matching_task import StoppedError
from fixvenue.settings.loading import is_loopback
from fixvenue.settings.model import Settings

PUBLIC = "public"  # a route whose name starts so holds no data, and needs no token
SUBPROTOCOL = "fixvenue"


@web.middleware
async def guard(request: web.Request, handler: Handler) -> web.StreamResponse:
    settings = request.app[SETTINGS]
    too_large = f"the body is above the limit of {settings.limits.api_body_bytes} bytes (limits.api_body_bytes)"
    try:
        _check_site(request, settings)
        _check_token(request, settings)
        if (request.content_length or 0) > settings.limits.api_body_bytes:
            raise ApiError(413, too_large)
        return await handler(request)
    except ApiError as error:
        return reply({"error": str(error)}, error.status)
    except StoppedError as error:
        return reply({"error": str(error)}, 503)
    except web.HTTPRequestEntityTooLarge:
        return reply({"error": too_large}, 413)
    except web.HTTPMethodNotAllowed as error:
        return reply({"error": f"this path takes {', '.join(sorted(error.allowed_methods))}"}, 405)
    except web.HTTPClientError as error:
        return reply({"error": f"{error.reason}: {request.method} {request.rel_url.raw_path}"}, error.status)


def _check_site(request: web.Request, settings: Settings) -> None:
    """A foreign Host is how DNS rebinding looks, and a foreign Origin is another site's page."""
    host = request.headers.get("Host", "")
    if not _is_ours(host, settings):
        raise ApiError(403, f"the Host {host!r} is not this exchange's; api_hosts in the settings can add one")
    origin = request.headers.get("Origin")
    if origin is not None and origin.lower() not in (f"http://{host}".lower(), f"https://{host}".lower()):
        raise ApiError(403, f"requests from the Origin {origin!r} are refused")


def _is_ours(host: str, settings: Settings) -> bool:
    try:
        name = urlsplit(f"//{host}").hostname or ""
    except ValueError:
        return False
    if is_loopback(name) or name in [known.lower() for known in (settings.host, *settings.api_hosts)]:
        return True
    return not is_loopback(settings.host) and (name == socket.gethostname().lower() or _is_address(name))


def _is_address(name: str) -> bool:
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return False
    return True


def _check_token(request: web.Request, settings: Settings) -> None:
    if settings.api_token is None or (request.match_info.route.name or "").startswith(PUBLIC):
        return
    # A browser cannot give a WebSocket a header of its own, and a URL would be logged.
    offered = request.headers.get("Sec-WebSocket-Protocol", "").replace(" ", "").encode(errors="replace")
    if hmac.compare_digest(offered, f"{SUBPROTOCOL},bearer.{settings.api_token.encode().hex()}".encode()):
        return
    given = request.headers.get("Authorization", "").encode(errors="replace")
    if not hmac.compare_digest(given, f"Bearer {settings.api_token}".encode()):
        raise ApiError(401, "this exchange needs its API token, as the header Authorization: Bearer TOKEN")
