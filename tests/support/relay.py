"""A loopback TCP relay, which stands in for a user's gateway in front of the exchange."""

import socket
import threading
from contextlib import contextmanager, suppress


@contextmanager
def relay(port, tamper=lambda data: data):
    """Yields the relay's port and a list of all that clients sent. `tamper` may change what the exchange sends."""
    sent = []

    def record(data):
        sent.append(data)
        return data

    def pump(source, sink, change):
        with suppress(OSError):
            while data := source.recv(65536):
                sink.sendall(change(data))
        with suppress(OSError):
            sink.shutdown(socket.SHUT_WR)

    def serve(client):
        with client, socket.create_connection(("127.0.0.1", port)) as exchange:
            for each in (client, exchange):
                each.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            upstream = threading.Thread(target=pump, args=(client, exchange, record), daemon=True)
            upstream.start()
            pump(exchange, client, tamper)
            upstream.join()

    def accept():
        with suppress(OSError):
            while True:
                threading.Thread(target=serve, args=(listener.accept()[0],), daemon=True).start()

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=accept, daemon=True).start()
        try:
            yield listener.getsockname()[1], sent
        finally:
            with suppress(OSError):
                listener.shutdown(socket.SHUT_RDWR)  # wakes accept()
