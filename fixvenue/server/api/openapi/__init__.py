"""Serves the OpenAPI document of the control API."""

from aiohttp import web

from fixvenue.server.api.context import reply

routes = web.RouteTableDef()


@routes.get("/api/openapi.json")
async def get_document(request: web.Request) -> web.Response:
    # Imported late, because it takes the request types from every other route's module.
    from fixvenue.server.api.openapi.document import document

    return reply(document())
