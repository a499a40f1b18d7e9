"""Past a limit, the refusal names it. The limits on sockets and the API are tested with the server."""

import pytest

from support.offline import rows


def test_a_huge_body_length_is_refused_before_its_body(alice):
    [logout] = alice.write(b"8=FIX.4.2\x019=99999999")
    assert "65536 bytes (limits.message_bytes)" in logout[58]
    assert alice.end_reason == "message-too-large"


@pytest.mark.parametrize("start", [b"", b"8=FIX.4.2\x01", b"8=FIX.4.2\x019=60000\x0135=D\x01"])
@pytest.mark.parametrize("filler", [b"x", b"8=FIX"])
def test_bytes_that_never_end_a_message_are_not_kept(open_venue, start, filler):
    client = open_venue().client()
    replies, chunk = client.write(start), filler * (5000 // len(filler))
    for _ in range(2 * 65_536 // 5000 + 2):
        if not client.end_reason:
            replies += client.write(chunk)
            assert client.connection.unread_bytes <= 65_536
    assert "limits.message_bytes" in replies[0][58]


def test_a_message_may_be_nearly_as_large_as_the_limit(alice):
    assert rows(alice.order(tags={58: "x" * 65_000}), 150) == ["0"]


@pytest.mark.parametrize("tag", [1, 11, 50, 55, 115, 439, 7928, 9303])
def test_a_value_that_would_be_kept_is_at_most_256_bytes(alice, venue, tag):
    [reject] = alice.order(tags={tag: "x" * 257})
    assert (reject.msg_type, reject[371], reject[373]) == ("3", str(tag), "5")
    assert "longer than 256" in reject[58]
    assert venue.engine.ledger.directory.by_id.oldest_first() == []
    assert rows(alice.order(tags={11: "x" * 256}), 150) == ["0"]


def test_time_to_log_on(venue):
    client = venue.peer()
    client.write(b"8=FIX.4.2")
    venue.wait(9.9)
    assert client.end_reason == ""
    venue.wait(0.1)
    assert client.end_reason == "logon-timeout"
    assert "limits.logon_seconds" in venue.exchange.ports.refused[-1][2]


@pytest.mark.parametrize(("text", "kept"), [("x", 10), ("x" * 10_000, 3)])
def test_early_messages_by_count_and_by_size(open_venue, text, kept):
    client = open_venue("limits.early_messages = 10").client()
    client.seq = 3
    assert rows([reply for _ in range(kept) for reply in client.order(tags={58: text})], 35) == ["2"]
    assert "limits.early_messages" in client.order(tags={58: text})[0][58]


def test_sessions(open_venue):
    venue = open_venue("limits.sessions = 1")
    first = venue.client("ALICE")
    first.hang_up()
    assert "limits.sessions" in venue.peer("BOB").logon()[0][58]
    assert rows(first.reconnect(), 35) == ["A"]


def test_symbols(open_venue):
    client = open_venue("limits.symbols = 1").client()
    client.order()
    assert "limits.symbols" in client.order(tags={55: "MSFT"})[0][58]
    assert rows(client.order(), 150) == ["0"]


def test_open_orders(open_venue):
    client = open_venue("limits.open_orders = 1").client()
    client.order()
    assert "limits.open_orders" in client.order()[0][58]
    client.send("F", {11: "c", 41: "o1"})
    assert rows(client.order(), 150) == ["0"]


def test_subscriptions(open_venue):
    client = open_venue("limits.subscriptions = 1").client()
    request = {263: 1, 264: 1, 146: 1, 55: "AAPL"}
    assert rows(client.send("V", {262: "a", **request}), 35) == ["W"]
    assert "limits.subscriptions" in client.send("V", {262: "b", **request})[0][58]


def test_a_huge_resend_is_read_a_slice_at_a_time_and_keeps_its_place(alice, bob):
    for _ in range(10):
        alice.feed(b"".join(alice.encode("D", alice.terms()) for _ in range(300)))
    outbox = alice.connection.outbox
    outbox.clear()
    alice.feed(alice.encode("2", {7: 2, 16: 0}))
    assert outbox.size < 10_000
    first = outbox.take()
    assert len(first) < 200_000
    assert rows(bob.order("sell"), 39) == ["0", "2"]
    rest = alice.read_frames()
    assert first.count(b"\x0143=Y\x01") + len(rest) == 3001
    assert [b"\x0143=Y\x01" in frame for frame in rest[-2:]] == [True, False]
