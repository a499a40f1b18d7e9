"""Scenarios through a relay in front of an exchange that the runner did not start."""

import re

import pytest

import fixvenue
from fixvenue.certification.reports.results import Outcome
from fixvenue.certification.scenarios.endpoint import Endpoint, run_on_endpoint
from fixvenue.certification.scenarios.library import built_in
from fixvenue.certification.scenarios.model import Setup
from fixvenue.certification.scenarios.parser import parse
from fixvenue.client.message import Message, encode
from fixvenue.errors import UserError
from support.relay import relay

SUITE = built_in()
SUITED = [
    each for each in SUITE if each.setup == Setup() and not (each.uses("circuit-breaker") or each.uses("lock-out"))
]
TRADE = "A: buy 100 at 10.00\nB: sell 100 at 10.00\nexpect B removes 100 at 10.00 from A\n"


@pytest.fixture(scope="module")
def running():
    with fixvenue.launch(away="off", clock="manual") as exchange:
        yield exchange


@pytest.fixture
def exchange(running):
    running.control.reset()
    return running


def run(exchange, scenarios, tamper=lambda data: data, target="EDGX", **options):
    if isinstance(scenarios, str):
        scenarios = parse(f"fixvenue scenarios 1\nscenario Test\n{scenarios}", "my.scenario")
    with relay(exchange.fix_port, tamper) as (port, sent):
        return run_on_endpoint(scenarios, Endpoint(("127.0.0.1", port), target, **options)), b"".join(sent)


def reasons(checks, outcome):
    return {check.reason for check in checks if check.outcome is outcome}


def status(exchange):
    return exchange.control.request("GET", "status")


def test_with_the_api_all_that_suits_the_exchange_passes_and_nothing_is_left(exchange):
    checks, _ = run(exchange, SUITE, control=exchange.control)
    assert reasons(checks, Outcome.FAILED) == set()
    passed = {check.title for check in checks if check.outcome is Outcome.PASSED}
    assert passed >= {each.title for each in SUITED}
    filed = [each for each in SUITE if each.standing == "filed" and each.setup in (Setup("byx"), Setup("edga"))]
    assert len(filed) > 30
    assert [each.title for each in filed if each.title not in passed] == []
    assert reasons(checks, Outcome.SKIPPED) >= {
        "needs the venue edgx-options, not edgx",
        "needs the rules of 2018-07-10, not the newest rules",
        "needs an exchange of its own, since what it does lasts all day",
        "needs an exchange started with its own settings",
    }
    assert (status(exchange)["open_orders"], status(exchange)["phase"]) == (0, "open")


def test_computed_bands_pass_on_a_market_that_has_just_opened(exchange):
    exchange.control.set_phase("pre-open")
    exchange.control.set_phase("open")
    (check,), _ = run(exchange, [each for each in SUITE if "follow the mean" in each.title], control=exchange.control)
    assert check.outcome is Outcome.PASSED, check.reason


def test_without_the_api_what_needs_it_is_skipped_and_the_rest_passes(exchange):
    checks, _ = run(exchange, SUITED)
    assert reasons(checks, Outcome.FAILED) == set()
    assert reasons(checks, Outcome.SKIPPED) == {"needs the control API, and --api was not given"}
    assert [check.outcome is Outcome.SKIPPED for check in checks] == [each.needs_api for each in SUITED]
    assert status(exchange)["open_orders"] == 0


def test_one_fixed_sender_comp_id_serves_both_sides(exchange):
    checks, sent = run(exchange, SUITED, control=exchange.control, sender_comp_ids=("ONLY",))
    assert reasons(checks, Outcome.FAILED) == set()
    assert "needs 2 SenderCompIDs, not 1" in reasons(checks, Outcome.SKIPPED)
    assert checks[0].outcome is Outcome.PASSED
    assert set(re.findall(rb"\x0149=(\w+)", sent)) == {b"ONLY"}
    assert status(exchange)["open_orders"] == 0


def test_other_peoples_orders_are_left_alone(exchange):
    owner = exchange.client("OWNER")
    owner.order("buy", 100, "AAPL", "10.00")
    owner.drain()
    text = f"{TRADE}scenario Close\nphase closed\nexpect bids none\nscenario Named\nsymbol AAPL\n{TRADE}"
    checks, _ = run(exchange, text, control=exchange.control)
    assert [check.outcome for check in checks] == [Outcome.PASSED, Outcome.SKIPPED, Outcome.SKIPPED]
    assert owner.logout() == []
    assert len(exchange.control.book("AAPL")["bids"]) == 1


def test_a_default_exchange_has_its_walk_kept_away_and_no_manual_clock():
    with fixvenue.launch() as exchange:
        text = f"{TRADE}expect nbbo none x none\nscenario Clock\n{TRADE}advance 1s"
        checks, _ = run(exchange, text, control=exchange.control)
    assert [check.reason for check in checks] == ["", "needs the manual clock"]


def changing(wanted, changes):
    """Lays `changes` over each message that has all the `wanted` fields."""

    def change(found):
        message = Message(found[0])
        if not wanted.items() <= dict(message).items():
            return found[0]
        return encode((tag, value) for tag, value in (dict(message) | changes).items() if tag not in (9, 10))

    return lambda data: re.sub(rb"8=FIX.*?\x0110=\d{3}\x01", change, data, flags=re.DOTALL)


@pytest.mark.parametrize(
    ("tamper", "words"),
    [
        (changing({9730: "R"}, {31: "10.01"}), "LastPx (31) is 10.01, not 10.00"),
        (changing({9730: "R"}, {151: "100"}), "LeavesQty (151) is 100, not 0"),
        (changing({9730: "R"}, {34: "99"}), "MsgSeqNum (34) 99"),
        (changing({9730: "R"}, {34: None}), "no usable sequence number"),
        (changing({43: "Y", 150: "0"}, {44: "9"}), "differs from the one first sent"),
        (changing({43: "Y", 150: "0"}, {122: None}), "OrigSendingTime (122)"),
        (lambda data: data.replace(b"9730=R", b"9730=A"), "wrong CheckSum"),
    ],
)
def test_a_faulty_gateway_fails_and_its_orders_are_still_cancelled(exchange, tamper, words):
    text = f"C: buy 100 at 9.00\n{TRADE}resend BUYER all"
    (check,), _ = run(exchange, text, tamper)
    assert check.outcome is Outcome.FAILED
    assert words in check.reason
    assert status(exchange)["open_orders"] == 0


def test_a_refused_logon_is_one_line_and_not_a_failure_for_each_scenario(exchange):
    with pytest.raises(UserError, match=r"^--connect: .* was refused: TargetCompID"):
        run(exchange, SUITE, target="OTHER")
