"""What an open console costs: throughput with its WebSocket subscriptions, against throughput without."""

import argparse
import asyncio
import sys
import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from statistics import median

import aiohttp
from flows import MIX, SYMBOLS
from pump import BenchmarkError, pump
from servers import Server, exchange

from fixvenue.server.banner import is_compiled

TARGET = 0.9
_PART = 200_000


@contextmanager
def open_console(server: Server) -> Iterator[Counter[str]]:
    """Subscribes as the page does, and counts the samples by type. No browser runs, since it may run elsewhere."""
    samples: Counter[str] = Counter()
    is_open, is_done = threading.Event(), threading.Event()

    async def watch() -> None:
        address = f"ws://127.0.0.1:{server.http_port}/api/stream"
        async with aiohttp.ClientSession() as http, http.ws_connect(address) as socket:
            await socket.send_json({"op": "subscribe", "id": "state", "channel": "console", "symbol": SYMBOLS[0]})
            await socket.send_json({"op": "subscribe", "id": "traffic", "channel": "traffic"})
            while not is_done.is_set():
                sample = await socket.receive_json()
                if is_open.is_set():
                    samples[sample["type"]] += 1
                elif sample["type"] == "traffic":
                    is_open.set()

    thread = threading.Thread(target=lambda: asyncio.run(watch()), daemon=True)
    thread.start()
    try:
        if not is_open.wait(30):
            raise BenchmarkError("the console's subscriptions were not answered")
        yield samples
    finally:
        is_done.set()
        thread.join()


def measure(book: int, messages: int, is_watched: bool) -> float:
    with exchange() as server:
        line = server.log_on()
        for done in range(0, book, _PART):
            pump([line], [line.flow.fill_book(min(_PART, book - done))])
        script = line.flow.steady(messages)
        if not is_watched:
            return pump([line], [script]).rate
        with open_console(server) as samples:
            rate = pump([line], [script]).rate
            if not (samples["state"] and samples["traffic"]):
                raise BenchmarkError("the run ended before the console had a sample; give more --messages")
        return rate


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--book", type=int, default=1000, metavar="N", help="resting orders")
    parser.add_argument("--messages", type=int, default=400_000 if is_compiled() else 30_000, metavar="N")
    parser.add_argument("--rounds", type=int, choices=range(1, 100), default=5, metavar="N")
    options = parser.parse_args()
    print(f"{'Compiled' if is_compiled() else 'Uncompiled'} build, {options.book:,} resting orders. {MIX}")
    ratios = []
    for number in range(options.rounds):
        # Each goes first in turn, so that a change in the machine's speed falls on both.
        order = (True, False) if number % 2 else (False, True)
        rates = {is_watched: measure(options.book, options.messages, is_watched) for is_watched in order}
        ratios.append(rates[True] / rates[False])
        print(f"  {rates[True]:,.0f} messages/s with a console, {rates[False]:,.0f} without", flush=True)
    print(f"Throughput with a console, to without: median {median(ratios):.2f}; the target is at least {TARGET}")
    return 0 if median(ratios) >= TARGET else 1


if __name__ == "__main__":
    try:
        sys.exit(main())
    except BenchmarkError as error:
        sys.exit(str(error))
