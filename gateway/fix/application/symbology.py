"""Between FIX's instrument fields and the exchange's one name for a stock or a series."""

from __future__ import annotations

from typing import Final, final

from librt.strings import BytesWriter
from librt.vecs import vec
from mypy_extensions import i64

from gateway.fix.codec import tags
from gateway.fix.codec.encoding import put, put_price, put_text
from gateway.fix.codec.message import Message
from gateway.fix.codec.tags import NAMING_TAGS
from gateway.fix.codec.values import WELL_FORMED, check_number, read_scaled
from matching.terms.instrument import parse_series, series_name
from matching.terms.prices import dollars
from matching.terms.spellings import canonical_symbol

# The first letter of a CFICode: debt, futures, and listed and unlisted options.
_NOT_STOCKS: Final = ("D", "F", "O", "H")
_RECENT_SYMBOLS: Final = 1021


class UnknownInstrumentError(Exception):
    pass


@final
class StockSymbols:
    """Gives the same string for the same Symbol (55), so that it need not be made and hashed for each order."""

    def __init__(self) -> None:
        self._values: Final = vec[i64]([0] * _RECENT_SYMBOLS)
        self._symbols: Final = [""] * _RECENT_SYMBOLS

    def of(self, message: Message) -> str:
        value = message.short_value(tags.SYMBOL)
        place = value % _RECENT_SYMBOLS
        if value == 0 or self._values[place] != value:
            self._values[place], self._symbols[place] = value, canonical_symbol(message.text(tags.SYMBOL))
        return self._symbols[place]


def named_symbol(message: Message, trades_options: bool) -> str:
    return symbol_of({tag: message.value(tag) for tag in NAMING_TAGS if message.has(tag)}, trades_options)


def symbol_of(fields: dict[int, bytes], trades_options: bool) -> str:
    root = canonical_symbol(fields.get(tags.SYMBOL, b"").decode("latin-1"))
    cfi = fields.get(tags.CFI_CODE, b"").decode("latin-1")
    security_type = fields.get(tags.SECURITY_TYPE, b"").decode("latin-1")
    names_series = tags.STRIKE_PRICE in fields or tags.PUT_OR_CALL in fields
    if not trades_options:
        if names_series or security_type not in ("", "CS", "PS"):
            raise UnknownInstrumentError(f"this is an equities venue, and does not trade {security_type or 'options'}")
        if cfi.startswith(_NOT_STOCKS):
            raise UnknownInstrumentError(f"this is an equities venue, and does not trade CFICode (461) {cfi[:6]}")
        suffix = fields.get(tags.SYMBOL_SFX, b"").strip(b" .")
        return root + "." + suffix.decode("latin-1") if suffix else root
    if security_type not in ("", "OPT"):
        raise UnknownInstrumentError(f"this is an options venue, and does not trade {security_type}")
    if cfi[:1] not in ("", "O", "X"):
        raise UnknownInstrumentError(f"this is an options venue, and does not trade CFICode (461) {cfi[:6]}")
    right, series = _right(fields, cfi), parse_series(root)
    if series is None:
        return _from_parts(root, right, fields)
    # The symbol names the series, so whatever else is given must agree with it.
    own = {
        tags.MATURITY_DATE: series.expiry.strftime("%Y%m%d").encode(),
        tags.STRIKE_PRICE: dollars(series.strike).encode(),
    }
    if tags.MATURITY_MONTH_YEAR in fields:
        del own[tags.MATURITY_DATE]
        own[tags.MATURITY_DAY] = series.expiry.strftime("%d").encode()
    if _from_parts(series.root, right or ("P" if series.is_put else "C"), own | fields) != root:
        raise UnknownInstrumentError(f"Symbol (55) is {root}, but the other fields name another series")
    return root


def cfi_code(symbol: str, trades_options: bool) -> str:
    series = parse_series(symbol) if trades_options else None
    return "ESXXXX" if series is None else "OPXXXS" if series.is_put else "OCXXXS"


def _right(fields: dict[int, bytes], cfi: str) -> str:
    """P, C, or empty if neither PutOrCall nor CFICode says."""
    coded = cfi[1:2] if cfi[1:2] in ("P", "C") else ""
    if tags.PUT_OR_CALL not in fields:
        return coded
    right = "C" if fields[tags.PUT_OR_CALL].lstrip(b"0") else "P"
    if coded and coded != right:
        raise UnknownInstrumentError("PutOrCall (201) and CFICode (461) disagree")
    return right


def _from_parts(root: str, right: str, fields: dict[int, bytes]) -> str:
    expiry = fields.get(tags.MATURITY_DATE) or fields.get(tags.MATURITY_MONTH_YEAR, b"")
    if len(expiry) == 6 and tags.MATURITY_DAY in fields:
        expiry += fields[tags.MATURITY_DAY].rjust(2, b"0")
    strike = fields.get(tags.STRIKE_PRICE, b"")
    if len(expiry) != 8 or not right or not strike:
        raise UnknownInstrumentError("a series needs 55 (root), 200 (YYYYMM), 205 (day), 201 (0 put, 1 call) and 202")
    is_number = check_number(strike, 0, len(strike), False, True) == WELL_FORMED
    price = read_scaled(strike, 0, len(strike)) if is_number else 0
    name = series_name(root, expiry[2:].decode("latin-1"), right == "P", price)
    if not expiry.startswith(b"20") or parse_series(name) is None:
        series = f"{root} expiring {expiry.decode('latin-1')} at {strike.decode('latin-1')}"
        raise UnknownInstrumentError(f"{series} is not a valid root, date and strike")
    return name


def instrument_fields(symbol: str, trades_options: bool) -> bytes:
    """The fields that name a symbol in a message that has no client's own fields to echo."""
    out = BytesWriter()
    series = parse_series(symbol) if trades_options else None
    put_text(out, b"55=", symbol if series is None else series.root)
    if series is not None:
        out.write(b"167=OPT\x01")
        put_text(out, b"200=", series.expiry.strftime("%Y%m"))
        put_text(out, b"205=", series.expiry.strftime("%d"))
        put(out, b"201=", b"0" if series.is_put else b"1")
        put_price(out, b"202=", series.strike)
    return out.getvalue()
