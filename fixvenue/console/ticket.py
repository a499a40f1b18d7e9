"""The routes behind the order ticket and the page's forms."""

from datetime import UTC, datetime
from typing import Annotated, Literal

from aiohttp import web
from msgspec import Meta

from fixvenue.console.line import TICKET_SESSIONS, Line
from fixvenue.console.traffic import message_json
from fixvenue.server.api.context import ApiError, Body, body_of, look, reply
from fixvenue.server.exchange import Exchange
from gateway.settings import FAULT_KEYS
from gateway.symbology import instrument_fields

routes = web.RouteTableDef()

# Those of an order's terms. The header and the instrument are the ticket's to write.
_TAGS = (1, 11, 18, 38, 40, 41, 44, 47, 54, 59, 77, 110, 111, 115, 126, 211, 439, 7928, 9303, 9479, 9619, 9622, 29110)
_MOST_REPLIES = 50


class TicketBody(Body):
    symbol: str
    fields: Annotated[list[tuple[int, str]], Meta(max_length=len(_TAGS), description="Pairs of a tag and its value")]
    msg_type: Literal["D", "F", "G"] = "D"
    session: Literal["console A", "console B"] = "console A"

    def __post_init__(self) -> None:
        for tag, value in self.fields:
            if tag not in _TAGS:
                raise ValueError(f"the ticket sends no tag {tag}, only {', '.join(map(str, _TAGS))}")
            if not (0 < len(value) <= 64 and value.isascii() and value.isprintable()):
                raise ValueError(f"tag {tag} must be 1 to 64 printable ASCII characters")


@routes.get("/api/console")
async def get_choices(request: web.Request) -> web.Response:
    return reply({"ticket_sessions": TICKET_SESSIONS, "faults": FAULT_KEYS})


@routes.post("/api/console/ticket")
async def post_ticket(request: web.Request) -> web.Response:
    body = await body_of(request, TicketBody)

    def send(exchange: Exchange) -> tuple[bytes, list[bytes]]:
        refusal = exchange.engine.check_symbol(body.symbol)
        if refusal is not None:
            raise ApiError(400, f"symbol: {refusal.text}")
        return Line(exchange, body.session).send(_message(exchange, body))

    sent, replies = await look(request, send)
    return reply(
        {
            "sent": message_json(body.session, "in", sent),
            "replies": [message_json(body.session, "out", raw) for raw in replies[-_MOST_REPLIES:]],
        }
    )


def _message(exchange: Exchange, body: TicketBody) -> list[tuple[int, object]]:
    # Every request makes an event, and events are never numbered twice, even across a restart.
    fields: dict[int, object] = {35: body.msg_type, 11: f"T{exchange.engine.ledger.last_event + 1}"}
    if body.msg_type != "F":
        fields[21] = 1
    for field in instrument_fields(body.symbol, exchange.engine.rules.trades_options).split(b"\x01")[:-1]:
        tag, _, value = field.partition(b"=")
        fields[int(tag)] = value
    return [*(fields | dict(body.fields)).items(), (60, datetime.fromtimestamp(exchange.now / 1e9, UTC))]
