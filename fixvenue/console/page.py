"""Serves the page's files. They hold no data, so they load without the API token."""

from pathlib import Path

from aiohttp import web

from fixvenue.server.api.guard import PUBLIC

routes = web.RouteTableDef()

_STATIC = Path(__file__).parent / "static"
_TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_FILES = {path.relative_to(_STATIC).as_posix(): path for path in _STATIC.rglob("*") if path.suffix in _TYPES}
_HEADERS = {
    # Trusted Types make the browser itself refuse any text that is assigned as markup.
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
        "require-trusted-types-for 'script'; trusted-types 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-cache",
}


@routes.get("/", name=f"{PUBLIC}-page")
@routes.get("/console/{file:.+}", name=f"{PUBLIC}-file")
async def get_file(request: web.Request) -> web.Response:
    path = _FILES.get(request.match_info.get("file", "index.html"))
    if path is None:
        raise web.HTTPNotFound
    return web.Response(body=path.read_bytes(), content_type=_TYPES[path.suffix], charset="utf-8", headers=_HEADERS)
