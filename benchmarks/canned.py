"""A uvloop server that only counts requests and sends canned replies: the most that the event loop allows.

It prints its port, and runs until it is killed.
"""

import asyncio
from typing import cast

import uvloop

_REPORT = (
    "35=8|34=100000|49=EDGX|56=BENCH|52=20180702-14:30:00.000|37=1000001|11=BENCH-100000|17=1000001|20=0|{}|"
    "55=BENCHA|54=1|38=100|40=2|44=49.95|32=0|31=0|151=100|14=0|6=0|60=20180702-14:30:00.000|"
)
_OVERLAP = len(b"\x0135=D\x01") - 1  # so that a marker split between two reads is counted, and none twice


def _by_marker(bodies: dict[str, str]) -> dict[bytes, bytes]:
    return {
        f"\x0135={request}\x01".encode(): f"8=FIX.4.2|9={len(body)}|{body}10=000|".replace("|", "\x01").encode()
        for request, body in bodies.items()
    }


_REPORTS = _by_marker({"D": _REPORT.format("150=0|39=0"), "F": _REPORT.format("150=4|39=4|41=BENCH-99999")})
_SESSION_REPLIES = _by_marker({"A": "35=A|98=0|108=3600|", "1": "35=0|112=end|"})


def _answer(data: bytes, replies: dict[bytes, bytes]) -> bytes:
    return b"".join([reply * data.count(marker) for marker, reply in replies.items()])


class _Replier(asyncio.Protocol):
    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self._tail = b""

    def data_received(self, data: bytes) -> None:
        data = self._tail + data
        self._tail = data[-_OVERLAP:]
        # The driver sends a session message only when nothing else is in flight.
        self._transport.write(_answer(data, _REPORTS) or _answer(data, _SESSION_REPLIES))


async def _serve() -> None:
    server = await asyncio.get_running_loop().create_server(_Replier, "127.0.0.1", 0)
    print(server.sockets[0].getsockname()[1], flush=True)
    await server.serve_forever()


if __name__ == "__main__":
    uvloop.run(_serve())
