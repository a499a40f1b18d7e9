"""A small acceptor for the load generator's tests, and two ways to run it: on loopback, or on a clock of its own."""

import socket
import threading
from contextlib import contextmanager, suppress

import simplefix

from fixvenue.client.message import encode
from fixvenue.load.driver import Driver
from fixvenue.load.run import drive
from fixvenue.load.settings import load_settings

SECOND = 10**9


class Acceptor:
    """Acknowledges orders and confirms cancels and replaces. Nothing trades unless a subclass makes it.

    `fault` is called for the twentieth request, with the acceptor and its report, and sends whatever it likes.
    """

    def __init__(self, fault=None):
        self.fault = fault
        self.received = []
        self.requests = 0
        self.next_out = 1
        self.output = b""
        self.has_hung_up = False
        self._parser = simplefix.FixParser()

    def feed(self, data):
        for at in range(0, len(data), 1024):  # simplefix copies its whole buffer for each message
            self._parser.append_buffer(data[at : at + 1024])
            while not self.has_hung_up and (parsed := self._parser.get_message()) is not None:
                self.received.append({int(tag): value.decode("latin-1") for tag, value in parsed})
                self.on_message(self.received[-1])

    def on_message(self, message):
        if message[35] in "A5":
            self.send({35: message[35]})
        elif message[35] in "DFG":
            self.requests += 1
            self.on_request(message)

    def on_request(self, request):
        if self.fault and self.requests == 20:
            self.fault(self, answer_to(request))
        else:
            self.send(answer_to(request))

    def send(self, fields):
        header = {8: self.received[0][8], 35: fields[35], 49: "MOCK", 56: self.received[0][49], 34: self.next_out}
        self.output += encode({**header, 52: "20270115-14:30:00", 17: self.next_out, **fields}.items())
        self.next_out += 1


def answer_to(request):
    state = {"D": "0", "F": "4", "G": "5"}[request[35]]
    leaves = 0 if state == "4" else int(request[38])
    return {35: "8", 11: request[11], 41: request.get(41), 150: state, 39: state, 38: request[38], 14: 0, 151: leaves}


def fill(cl_ord_id, quantity):
    return {35: "8", 11: cl_ord_id, 150: "2", 39: "2", 38: quantity, 32: quantity, 14: quantity, 151: 0}


def drop(acceptor, report):
    pass


def duplicate(acceptor, report):
    acceptor.send(report)
    acceptor.send(report)


def skip_a_number(acceptor, report):
    acceptor.next_out += 1
    acceptor.send(report)


def misstate_leaves(acceptor, report):
    acceptor.send({**report, 151: report[151] + 1})


@contextmanager
def listening(acceptor):
    """Serves one connection on loopback, from a thread. Yields HOST:PORT."""

    def serve():
        with suppress(OSError), server.accept()[0] as sock:
            while not acceptor.has_hung_up and (data := sock.recv(65536)):
                acceptor.feed(data)
                output, acceptor.output = acceptor.output, b""
                sock.sendall(output)

    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(60)
        thread = threading.Thread(target=serve, daemon=True)
        thread.start()
        yield f"127.0.0.1:{server.getsockname()[1]}"
        thread.join()


class Simulation:
    """The generator's clock. Time passes only while it waits, and the acceptor runs only then, taking none.

    `frozen` and `generator_frozen` are (from, to) in seconds. `capacity` is the acceptor's, in requests a second.
    """

    def __init__(self, acceptor=None, frozen=(0, 0), generator_frozen=(0, 0), capacity=None, buffer_bytes=None):
        self.acceptor = acceptor or Acceptor()
        self.time = 0
        self.driver = None
        self._frozen, self._generator_frozen, self._capacity = frozen, generator_frozen, capacity
        self._busy_until = 0
        # A socket pair delivers at once on every system, so the clock never moves past bytes on their way.
        self._theirs, self._ours = socket.socketpair()
        self._ours.setblocking(False)
        if buffer_bytes:
            self._theirs.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, buffer_bytes)

    def run(self, **flags):
        settings = load_settings(None, {"rate": 100, "duration": 1, **flags})
        self.driver = Driver(settings, self, lambda interval, tally: None)
        with self._ours:
            return drive(self.driver, settings, lambda: self._theirs, "MOCK", "a socket pair")

    def now(self):
        return self.time

    def wait(self, selector, nanoseconds):
        start, end = (int(seconds * SECOND) for seconds in self._frozen)
        resumes = max(self._busy_until, end if start <= self.time < end else 0)
        if self.time >= resumes:
            while self._serve() and not self._capacity:
                pass
            resumes = self._busy_until
        if not selector.select(0):
            self.time += min(nanoseconds, resumes - self.time) if resumes > self.time else nanoseconds
        start, end = (int(seconds * SECOND) for seconds in self._generator_frozen)
        if start <= self.time < end:
            self.time = end

    def _serve(self):
        acceptor, data = self.acceptor, b""
        with suppress(BlockingIOError):
            data = self._ours.recv(200 if self._capacity else 65536)
        before = acceptor.requests
        acceptor.feed(data)
        if self._capacity and data:
            self._busy_until = self.time + max(1, (acceptor.requests - before) * SECOND // self._capacity)
        with suppress(OSError):
            if acceptor.output:
                acceptor.output = acceptor.output[self._ours.send(acceptor.output) :]
            if acceptor.has_hung_up:
                self._ours.shutdown(socket.SHUT_WR)
        return data
