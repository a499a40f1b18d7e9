"""Stands in for an open browser console."""

import asyncio
import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

import aiohttp
from flows import SYMBOLS
from pump import BenchmarkError
from servers import Server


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
