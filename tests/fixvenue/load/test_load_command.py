"""`fixvenue load` as a user runs it, over loopback."""

import json
import os
import signal
import socket
import subprocess
import sys

import pytest

from fixvenue.load.html_report import render
from support import mock_acceptor
from support.html_page import Page
from support.mock_acceptor import Acceptor, Simulation, listening

LOAD = [sys.executable, "-m", "fixvenue", "load"]
FAULTS = ("unanswered", "duplicated", "out_of_sequence", "wrong_quantity")


def load(*flags):
    return subprocess.run([*LOAD, *map(str, flags)], capture_output=True, text=True, check=False, timeout=100)


@pytest.mark.parametrize("fix", ["4.2", "4.4"])
def test_every_kind_of_request_against_its_own_exchange(tmp_path, fix):
    settings = tmp_path / "load.toml"
    settings.write_text(
        "timeout = 60\nsymbols = ['ZVZZT']\n[exchange]\naway = 'walk'\n"
        "[mix]\nnew = 25\ncancel = 20\nreplace = 15\nmarketable = 15\nspecial = 25\n"
    )
    run = load(
        *("--config", settings, "--fix", fix, "--rate", 10_000, "--duration", 0.1, "--sessions", 3),
        *("--bursts", "every=0.05,length=0.01,factor=4", "--json", tmp_path / "r.json", "--html", tmp_path / "r.html"),
    )
    assert (run.returncode, run.stdout.splitlines()[-1]) == (0, "PASSED"), run.stdout + run.stderr
    results = json.loads((tmp_path / "r.json").read_text())
    assert [results[key] for key in ("version", "sent", "answered", "rejected")] == [1, 1000, 1000, 0]
    assert min(*results["sent_by_kind"].values(), results["fills"]) > 50
    latency = results["latency_us"]
    assert 0 < latency["p50"] <= latency["p99"] <= latency["p999"] <= latency["max"]
    assert Page((tmp_path / "r.html").read_text()).tags.count("svg") == 3


@pytest.mark.parametrize(
    ("fault", "count"),
    [
        (mock_acceptor.drop, "unanswered"),
        (mock_acceptor.duplicate, "duplicated"),
        (mock_acceptor.skip_a_number, "out_of_sequence"),
        (mock_acceptor.misstate_leaves, "wrong_quantity"),
    ],
)
def test_one_planted_fault_fails_the_run(tmp_path, fault, count):
    with listening(Acceptor(fault)) as address:
        flags = ("--duration", 0.05, "--timeout", 2, "--json", tmp_path / "r.json")
        run = load("--connect", address, "--target-comp-id", "MOCK", *flags)
    results = json.loads((tmp_path / "r.json").read_text())
    assert {name: results[name] for name in FAULTS if results[name]} == {count: 1}
    assert (run.returncode, results["passed"]) == (1, False)
    assert run.stdout.splitlines()[-1].startswith("FAILED: ")


def test_ctrl_c_still_reports_and_spares_the_exchange_until_then(tmp_path):
    command = [*LOAD, "--rate", "200", "--duration", "60", "--timeout", "30", "--json", tmp_path / "r.json"]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdout=pipe, stderr=pipe, text=True, start_new_session=True) as process:
        progress = process.stderr.readline()
        os.killpg(process.pid, signal.SIGINT)
        output, _ = process.communicate()
    results = json.loads((tmp_path / "r.json").read_text())
    assert "answered" in progress
    assert (process.returncode, results["interrupted"], results["disconnects"]) == (130, True, 0)
    assert 0 < results["sent"] == results["answered"] < results["planned"]
    assert "interrupted" in output
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        (["--mix", "new"], "--mix: expected NAME=VALUE"),
        (["--mix", "new=lots"], "--mix: each value must be a number"),
        (["--json", "no/such/folder.json"], "cannot write no/such/folder.json"),
        (["--connect", "ADDRESS", "--target-comp-id", "X"], "cannot connect to 127.0.0.1:"),
    ],
)
def test_a_mistake_gets_one_line(flags, complaint):
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        run = load(*(flag.replace("ADDRESS", f"127.0.0.1:{not_listening.getsockname()[1]}") for flag in flags))
    (line,) = run.stderr.splitlines()
    assert run.returncode == 2
    assert line.startswith(f"fixvenue: {complaint}")


def test_the_report_keeps_the_targets_text_as_text_and_fetches_nothing():
    def reject(acceptor, report):
        acceptor.send({**report, 150: "8", 39: "8", 58: "<script>alert(1)</script>"})

    results = Simulation(Acceptor(reject)).run(ramp={"latency_ms": 1, "step_seconds": 0.2, "highest_rate": 200})
    page = Page(render(results))
    assert "<script>alert(1)</script>" in page.text
    assert "The highest rate with p99 within 1 ms is 200 a second" in page.text
    assert "script" not in page.tags
    assert page.links == []


def test_the_report_of_a_single_request():
    assert "Passed" in Page(render(Simulation().run(rate=1))).text
