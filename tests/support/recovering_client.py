"""A client with a store of its own, which trades hard and mends every gap as a FIX engine would."""

import socket
import time
from random import Random

from support.offline import framed, stamp

TIMEOUT = 60


class RecoveringClient:
    def __init__(self, name, seed):
        self.name, self.random = name, Random(seed)
        self.sent = {}  # by MsgSeqNum: MsgType, body and SendingTime
        self.reports = {}  # by MsgSeqNum: fields, without those that a resend changes
        self.requests = []  # ClOrdIDs
        self.recovered = self.repeated = 0
        self._next_in = 1
        self._heard = set()

    def connect(self, port):
        """Log on, and ask again for all that came since the last reconnect, to compare it with what was heard."""
        self.socket = socket.create_connection(("127.0.0.1", port), TIMEOUT)
        self._buffer = b""
        self._send("A", "98=0|108=0|")
        self._send("2", f"7={self._next_in}|16=0|")
        self._next_in = max(self._heard, default=1)
        self.settle()

    def trade(self, count):
        frames = []
        for _ in range(count):
            random, name = self.random, f"{self.name}{len(self.requests)}"
            terms = f"38={random.randint(1, 5) * 100}|40=2|44=10.{random.randint(0, 6):02}|"
            if self.requests and random.random() < 0.3:
                target = f"11={name}|41={random.choice(self.requests[-20:])}|"
                frames.append(self._number(*random.choice((("F", target), ("G", target + terms)))))
            else:
                special = random.choice(("", "", "", "9479=I|", "9303=P|", "111=100|", "59=3|"))
                frames.append(self._number("D", f"11={name}|55=AAPL|54={random.choice('12')}|{terms}{special}"))
            self.requests.append(name)
        self.socket.sendall(b"".join(frames))

    def read(self):
        """Take what has come, or wait for something. An empty list means that the connection has ended."""
        while True:
            try:
                data = self.socket.recv(1 << 16)
            except ConnectionError:
                data = b""
            if not data:
                return []
            *frames, self._buffer = (self._buffer + data).split(b"\x0110=")
            if frames:
                return [self._take(frame.decode()) for frame in frames]

    def settle(self):
        """A gap fill may swallow a TestRequest, so one follows each answer to a ResendRequest."""
        self._ask()
        while True:
            messages = self.read()
            assert messages, "the exchange closed the connection"
            for message in messages:
                if message["35"] == "2":
                    self._resend(int(message["7"]))
                    self._ask()
                elif message.get("112") == self._barrier:
                    assert self._heard == set(range(1, int(message["34"]) + 1))
                    return

    def _ask(self):
        self._barrier = str(len(self.sent))
        self._send("1", f"112={self._barrier}|")

    def _take(self, frame):
        message = dict(field.split("=", 1) for field in frame[frame.index("8=FIX") :].split("\x01"))
        seq, kind = int(message["34"]), message["35"]
        assert kind not in "35j", message
        assert "43" in message or seq not in self._heard, f"number {seq} was used twice"
        if kind == "4":
            covered = range(seq, int(message["36"]))
            assert not any(each in self.reports for each in covered), f"a report in {covered} was lost"
            self._heard.update(covered)
        elif kind in "89":
            report = {tag: value for tag, value in message.items() if tag not in ("9", "43", "52", "122")}
            self.recovered += "43" in message and seq not in self.reports
            assert self.reports.setdefault(seq, report) == report
        self._heard.add(seq)
        return message

    def _resend(self, begin):
        frames = []
        for seq in range(begin, len(self.sent) + 1):
            kind, body, first_sent = self.sent[seq]
            self.repeated += kind in "DFG"
            kind, body = (kind, body) if kind in "DFG" else ("4", f"123=Y|36={seq + 1}|")
            frames.append(self._frame(kind, seq, f"43=Y|122={first_sent}|{body}"))
        self.socket.sendall(b"".join(frames))

    def _send(self, kind, body):
        self.socket.sendall(self._number(kind, body))

    def _number(self, kind, body):
        seq = len(self.sent) + 1
        self.sent[seq] = kind, body, stamp(time.time_ns())
        return self._frame(kind, seq, body)

    def _frame(self, kind, seq, body):
        return framed(f"35={kind}|34={seq}|49={self.name}|56=EDGX|52={stamp(time.time_ns())}|{body}")
