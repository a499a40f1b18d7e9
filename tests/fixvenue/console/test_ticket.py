import pytest

from fixvenue import ControlError
from support.running import Running

BUY = {54: "1", 38: "100", 40: "2", 44: "10.00", 47: "A"}
LOCKED_DOWN = """
limits.sessions = 1
[session_defaults]
password = "hunter2"
fix_version = "4.4"
unknown_tags = "reject"
faults = [{ kind = "reject" }]
[sessions.ALICE]
"""


def send(server, fields, **body):
    """The message that was sent, and then each reply, as a value for each tag."""
    outcome = server.control.request("POST", "console/ticket", {"symbol": "XYZ", "fields": [*fields.items()], **body})
    return [{tag: value for tag, _, value, _ in each["fields"]} for each in (outcome["sent"], *outcome["replies"])]


def test_it_trades_on_a_strict_venue_whose_sessions_are_listed_and_have_passwords():
    with Running(LOCKED_DOWN, strict=True) as server:
        sent, acknowledged = send(server, BUY | {115: "FIRM"})
        assert (sent[8], sent[49], sent[57], acknowledged[150]) == ("FIX.4.4", "console A", "TEST", "0")
        _, _, filled = send(server, BUY | {54: "2", 38: "40"}, session="console B")
        _, cancelled = send(server, {41: sent[11], 54: "1", 38: "100"}, msg_type="F")
        assert (filled[150], cancelled[150], cancelled[14], cancelled[34]) == ("F", "4", "40", "4")


@pytest.mark.parametrize("has_restarted", [False, True])
def test_no_outside_client_can_log_on_as_the_console(tmp_path, has_restarted):
    if has_restarted:
        with Running(data=str(tmp_path)) as server:
            send(server, BUY)
    with Running(data=str(tmp_path)) as server:
        if not has_restarted:
            send(server, BUY)
        server.peer("console A").send("A", {98: 0, 108: 30, 141: "Y"})
        assert server.last_disconnect()["reason"] == ("invalid-logon" if has_restarted else "already-logged-on")
        assert send(server, {41: "T1", 54: "1"}, msg_type="F")[1][150] == "4"


def test_it_logs_on_again_after_a_disconnect_and_holds_no_unread_reports():
    with Running() as server:
        send(server, BUY)
        server.control.request("POST", "sessions/console%20A/reset", {})
        assert send(server, BUY)[1][150] == "0"
        alice = server.client()
        alice.order("sell", 200, "XYZ", "10.00")
        alice.drain()
        session = server.control.request("GET", "sessions/console%20A")
        assert (session["next_out"], session["unsent_bytes"]) == (5, 0)


def test_the_session_layer_judges_what_it_sends():
    with Running() as server:
        _, reject = send(server, BUY | {44: "ten"})
        assert (reject[35], reject[371]) == ("3", "44")


@pytest.mark.parametrize(
    ("fields", "body", "error"),
    [
        ({49: "ALICE"}, {}, "the ticket sends no tag 49"),
        ({1: "a\x0149=ALICE"}, {}, "tag 1 must be 1 to 64 printable"),
        ({}, {"session": "ALICE"}, "session: 'ALICE' is not one of"),
        ({}, {"symbol": "\x01"}, "not a well-formed symbol"),
    ],
)
def test_a_bad_request_sends_nothing(fields, body, error):
    with Running() as server:
        with pytest.raises(ControlError, match=error):
            send(server, BUY | fields, **body)
        assert server.control.request("GET", "sessions")["sessions"] == []
