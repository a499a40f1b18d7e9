"""What the generator counts against a target, and what it must not."""

import pytest

from fixvenue.errors import UserError
from support.mock_acceptor import Acceptor, Simulation, answer_to, fill

NEW_ONLY = {"new": 1}
COUNTS = ("unanswered", "duplicated", "out_of_sequence", "wrong_quantity", "rejected", "disconnects")


def counted(results):
    return {name: getattr(results, name) for name in COUNTS if getattr(results, name)}


def sends(*changes):
    """A fault that sends the order's acknowledgement once for each set of changes to it."""

    def fault(acceptor, report):
        for change in changes:
            acceptor.send({**report, **(change(int(report[38])) if callable(change) else change)})

    return fault


def part(last, cum, **extra):
    return lambda quantity: {150: "1", 39: "1", 32: last, 14: cum, 151: quantity - cum, 17: extra.get("id", cum)}


def whole(quantity):
    return {150: "F", 39: "2", 32: f"{quantity}.0", 14: quantity, 151: 0}


ACK = {}
CANCELLED = {150: "4", 39: "4", 151: 0}


def test_a_run_of_nothing_but_rejections_fails():
    class Rejecting(Acceptor):
        def on_request(self, request):
            self.send({**answer_to(request), 150: "8", 39: "8"})

    results = Simulation(Rejecting()).run(mix=NEW_ONLY, duration=0.3)
    assert results.failures == ["most requests were rejected, so the run timed rejections and not trading"]


@pytest.mark.parametrize(
    ("reports", "expected"),
    [
        pytest.param([ACK, part(10, 10), part(20, 30), CANCELLED | {14: 30}], {}, id="honest fills and a cancel"),
        pytest.param([whole], {}, id="a fill in place of the acknowledgement"),
        pytest.param([{150: "A", 39: "A"}, ACK], {}, id="pending, then new"),
        pytest.param([ACK, {11: "of-an-earlier-run", 150: "2"}], {}, id="someone else's order"),
        pytest.param([{150: "A", 39: "A"}], {"unanswered": 1}, id="pending for ever"),
        pytest.param([ACK, part(10, 10), part(10, 10)], {"duplicated": 1}, id="a fill twice"),
        pytest.param([ACK, CANCELLED, CANCELLED], {"duplicated": 1}, id="cancelled twice"),
        pytest.param([part(10, 10), ACK], {"out_of_sequence": 1}, id="a fill before the acknowledgement"),
        pytest.param([ACK, CANCELLED, part(10, 10)], {"out_of_sequence": 1}, id="a fill after the cancel"),
        pytest.param([ACK, part(10, 20)], {"wrong_quantity": 1}, id="a lost fill"),
        pytest.param([ACK, whole, part(10, 10, id="x")], {"wrong_quantity": 1}, id="overfilled"),
        pytest.param([{38: 7}], {"wrong_quantity": 1}, id="another OrderQty"),
        pytest.param([{151: "lots"}], {"wrong_quantity": 1}, id="not a number"),
        pytest.param([{150: "8", 39: "8"}], {"rejected": 1}, id="rejected"),
        pytest.param([ACK, {150: "8", 39: "8"}], {"rejected": 1}, id="rejected after an acknowledgement"),
        pytest.param([{35: "3", 11: None, 45: 21}], {"rejected": 1}, id="a session Reject"),
        pytest.param([{35: "j", 11: None, 45: 21}], {"rejected": 1}, id="a BusinessMessageReject"),
    ],
)
def test_the_reports_on_one_order(reports, expected):
    results = Simulation(Acceptor(sends(*reports))).run(mix=NEW_ONLY, duration=0.3)
    assert counted(results) == expected
    assert results.passed == (set(expected) <= {"rejected"})
    assert [example.kind for example in results.examples] == list(expected)


@pytest.mark.parametrize(
    ("extra", "expected"),
    [({}, {"duplicated": 1}), ({43: "Y"}, {}), ({58: "other"}, {"duplicated": 1, "out_of_sequence": 1})],
)
def test_a_number_that_comes_twice(extra, expected):
    def repeat(acceptor, report):
        acceptor.send(report)
        acceptor.next_out -= 1
        acceptor.send({**report, **extra})

    assert counted(Simulation(Acceptor(repeat)).run(duration=0.3)) == expected


def test_a_garbled_report():
    def garble(acceptor, report):
        acceptor.send(report)
        acceptor.output = acceptor.output.replace(b"MOCK", b"MOCQ")

    results = Simulation(Acceptor(garble)).run(mix=NEW_ONLY, duration=0.3)
    assert counted(results) == {"unanswered": 1, "out_of_sequence": 2}
    assert "CheckSum" in results.examples[0].detail


def test_a_disconnect_is_counted_with_its_reason():
    def hang_up(acceptor, report):
        acceptor.send({35: "5", 58: "too fast"})
        acceptor.has_hung_up = True

    results = Simulation(Acceptor(hang_up)).run()
    assert counted(results) == {"disconnects": 1, "unanswered": 1}
    assert results.examples[0].detail == "it sent a Logout: too fast"
    assert "planned messages never sent: 80" in results.failures


class Racing(Acceptor):
    """Answers a cancel under the order's own ClOrdID, but fills the order just ahead of every third cancel."""

    def __init__(self, refusals=0):
        super().__init__()
        self.cancels = self.races = 0
        self.refusals = refusals

    def on_request(self, request):
        self.cancels += request[35] == "F"
        if request[35] != "F":
            self.send(answer_to(request))
        elif self.cancels % 3:
            self.send({**answer_to(request), 11: request[41], 41: None})
        else:
            self.races += 1
            self.send(fill(request[41], request[38]))
            if self.races <= self.refusals:
                self.send({35: "9", 11: request[11], 41: request[41], 39: "2", 102: 0})


def test_a_target_may_refuse_every_late_cancel():
    acceptor = Racing(refusals=1000)
    results = Simulation(acceptor).run()
    assert (counted(results), results.too_late, results.answered) == ({}, acceptor.races, 100)
    assert acceptor.races > 5


def test_a_target_may_ignore_every_late_cancel():
    acceptor = Racing()
    results = Simulation(acceptor).run()
    assert (counted(results), results.too_late_in_silence) == ({}, acceptor.races)
    assert results.seconds < 1.1


def test_a_target_that_refuses_some_late_cancels_has_lost_the_others():
    acceptor = Racing(refusals=2)
    assert counted(Simulation(acceptor).run()) == {"unanswered": acceptor.races - 2}


@pytest.mark.parametrize("msg_type", ["D", "F"])
def test_a_much_later_fill_does_not_excuse_a_lost_answer(msg_type):
    class Forgetful(Acceptor):
        lost = None

        def on_request(self, request):
            if self.lost is None and self.requests > 10 and request[35] == msg_type:
                self.lost = request
            else:
                self.send(answer_to(request))
            if self.requests == 100:
                self.send(fill(self.lost.get(41, self.lost[11]), self.lost[38]))

    mix = NEW_ONLY if msg_type == "D" else {"new": 2, "cancel": 1}
    assert counted(Simulation(Forgetful()).run(symbols=["ZVZZT"], mix=mix)) == {"unanswered": 1}


def test_a_cancel_reject_gives_away_a_fill_that_was_never_reported():
    class Secretive(Acceptor):
        def on_request(self, request):
            self.send({35: "9", 11: request[11], 39: "2"} if request[35] == "F" else answer_to(request))

    results = Simulation(Secretive()).run(duration=0.2)
    assert results.wrong_quantity == results.sent_by_kind["cancel"] > 0


def test_test_requests_and_resend_requests_are_answered():
    acceptor = Acceptor(sends(ACK, {35: "1", 112: "there?"}, {35: "2", 7: 5, 16: 0}))
    assert counted(Simulation(acceptor).run(duration=0.3)) == {}
    heartbeat, gap_fill = (message for message in acceptor.received if message[35] in "04")
    assert (heartbeat[112], gap_fill[34], gap_fill[123], gap_fill[36]) == ("there?", "5", "Y", "23")


def test_the_book_stays_within_resting_orders_and_finished_orders_are_forgotten(monkeypatch):
    monkeypatch.setattr("fixvenue.load.driver.MOST_IN_FLIGHT", 500)
    monkeypatch.setattr("fixvenue.load.driver.MOST_ORDERS", 100)
    results = Simulation().run(rate=1000, resting_orders=10, mix={"new": 9, "cancel": 1, "replace": 3})
    assert results.passed
    assert results.sent_by_kind["new"] - results.sent_by_kind["cancel"] in (9, 10)
    assert Simulation().run(rate=1000, mix=NEW_ONLY).failures[0].startswith("it stopped at 100 open orders")


def test_extra_tags_go_where_they_belong():
    simulation = Simulation()
    tags = {"logon_tags": {"553": "me"}, "header_tags": {"57": "TEST"}, "order_tags": {"47": "A", "59": 1}}
    simulation.run(duration=0.01, fix="4.4", password="s3cret", symbols=["XYZ270115P00050000"], **tags)
    logon, order, _ = simulation.acceptor.received
    assert {8: "FIX.4.4", 57: "TEST", 553: "me", 554: "s3cret", 141: "Y"}.items() <= logon.items()
    assert {57: "TEST", 47: "A", 59: "1", 55: "XYZ", 202: "50", 201: "0"}.items() <= order.items()


@pytest.mark.parametrize(
    ("reply", "reason"),
    [
        (lambda acceptor: acceptor.send({35: "5", 58: "who?\x1b[2J"}), r"it sent a Logout: who?\x1b[2J"),
        (lambda acceptor: setattr(acceptor, "has_hung_up", True), "it closed the connection"),
        (lambda acceptor: setattr(acceptor, "output", b"HTTP/1.1 400"), "its answer is not a well-formed FIX message"),
        (lambda acceptor: None, "no answer in 5 s"),
    ],
)
def test_a_failed_logon_says_why(reply, reason):
    acceptor = Acceptor()
    acceptor.on_message = lambda message: reply(acceptor)
    with pytest.raises(UserError) as error:
        Simulation(acceptor).run()
    assert str(error.value) == f"LOAD could not log on to MOCK with FIX 4.2: {reason}"
