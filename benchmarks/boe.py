"""The plain flow, and the counting of its replies, over BOE."""

from flows import Flow
from pump import Markers, PumpSession

from fixvenue.client.boe import codec
from fixvenue.client.boe.session import identity
from fixvenue.client.boe.trader import order_basics

_TYPE_AT = 4


def _type_of(name: str) -> bytes:
    return bytes([codec.layouts()[name].code])


class BoeFlow(Flow):
    def __init__(self) -> None:
        super().__init__("BNCH-0001", "")

    def logon(self) -> bytes:
        return codec.encode("LoginRequest", identity(self.sender))

    def barrier(self) -> bytes:
        """BOE has no test request. This has no sequence number, so scripts may be encoded before it is sent."""
        return codec.encode("CancelOrder", {"OrigClOrdID": "end"})

    def _encode_order(self, symbol: str, side: int, quantity: int, limit: str, instructions: str) -> bytes:
        self._seq += 1
        terms = {"ClOrdID": f"{self.sender}-{self._seq}", "Side": str(side), "OrderQty": quantity, "Price": limit}
        return codec.encode("NewOrder", order_basics(symbol, "equities") | terms, self._seq)

    def _encode_cancel(self, seq: int, symbol: str, side: int) -> bytes:
        self._seq += 1
        return codec.encode("CancelOrder", {"OrigClOrdID": f"{self.sender}-{seq}"}, self._seq)


class BoeSession(PumpSession):
    """It keeps one byte of each reply: its type."""

    markers = Markers(
        logged_on=_type_of("ReplayComplete"),
        barrier=_type_of("CancelRejected"),
        acknowledged=_type_of("OrderAcknowledgment"),
        cancelled=_type_of("OrderCancelled"),
        cancel_answered=_type_of("OrderCancelled"),
        fills=(_type_of("OrderExecution"),),
        rejects=(_type_of("OrderRejected"),),
    )

    def _split(self, data: bytes) -> tuple[bytes, bytes]:
        types, at, size = bytearray(), 0, len(data)
        while at + _TYPE_AT < size and (end := at + codec.frame_length(data, at)) <= size:
            types.append(data[at + _TYPE_AT])
            at = end
        return bytes(types), data[at:]
