"""The parts of each message that the settings fix, encoded once for all sessions."""

from fixvenue.client.message import as_text
from fixvenue.client.trader import symbol_fields
from fixvenue.load.settings import LoadSettings, Tags

_LIMIT_DAY_ORDER: Tags = {"21": 1, "40": 2, "59": 0}


class FixedFields:
    def __init__(self, settings: LoadSettings) -> None:
        password = {} if settings.password is None else {"554": settings.password}
        self.logon = _encode({"98": 0, "108": settings.heartbeat, "141": "Y", **password, **settings.logon_tags})
        self.header = _encode(settings.header_tags)
        self.symbols = [
            _encode({str(tag): value for tag, value in symbol_fields(symbol).items()}) for symbol in settings.symbols
        ]
        self.plain_order = _encode(_LIMIT_DAY_ORDER | settings.order_tags)
        self.special_orders = [_encode(_LIMIT_DAY_ORDER | settings.order_tags | tags) for tags in settings.special]


def _encode(tags: Tags) -> bytes:
    return "".join(f"{tag}={as_text(value)}\x01" for tag, value in tags.items()).encode("latin-1")
