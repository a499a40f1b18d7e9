"""What only the real process can show: signals, ports, its log, and a full disk."""

import json
import resource
import signal
import socket
import subprocess
import sys

import pytest

import fixvenue
from fixvenue.errors import UserError
from support.offline import rows, settings_from


def test_a_port_in_use_is_one_line():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(fixvenue.LaunchError, match=rf"\Afixvenue: port {port} is already in use.*--fix-port.*\Z"):
            fixvenue.launch(fix_port=port)


def test_ctrl_c_logs_clients_out_whether_or_not_they_answer():
    with fixvenue.launch(away="off", flags=["--log-format=json"]) as exchange:
        polite, silent = exchange.client("POLITE"), exchange.client("SILENT")
        exchange.process.send_signal(signal.SIGINT)
        assert rows([polite.receive(), silent.receive()], 35) == ["5", "5"]
        polite.send("5")
        assert exchange.process.wait(30) == 0
        log = [json.loads(line) for line in exchange.log.splitlines() if line.startswith("{")]
        ends = {line["session"]: line["reason"] for line in log if line["event"] == "disconnected"}
        assert ends == {"POLITE": "shutdown", "SILENT": "shutdown"}


def test_busy_polling_starves_neither_clients_nor_the_api_nor_a_signal():
    with fixvenue.launch(away="off", flags=["--busy-poll"]) as exchange:
        client = exchange.client("ALICE")
        client.order("buy", 100, "AAPL", "10")
        client.order("sell", 100, "AAPL", "10")
        assert rows(client.drain(), 150) == ["0", "0", "2", "2"]
        exchange.control.reset()
        exchange.process.send_signal(signal.SIGINT)
        while client.receive()[35] != "5":
            pass
        client.send("5")
        assert exchange.process.wait(30) == 0


def test_the_exchange_outlives_the_reader_of_its_log():
    command = [sys.executable, "-P", "-m", "fixvenue", "serve", "--away=off", "--fix-port=0", "--http-port=0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            address = next(line for line in process.stdout if "TargetCompID" in line).split("127.0.0.1:")[1]
            process.stderr.close()
            with fixvenue.Client("ALICE", port=int(address.split()[0])) as client:
                client.logon()
                client.order("buy", 100, "AAPL", "10")
                assert rows(client.drain(), 150) == ["0"]
        finally:
            process.terminate()
    assert process.returncode == 0


def test_passwords_reach_no_log_journal_or_page(tmp_path):
    with fixvenue.launch(away="off", data=tmp_path, settings='sessions.ALICE.password = "hunter2"') as exchange:
        for tags in ({554: "hunter3"}, {554: "hunter2", 108: "x"}, {8: "FIX.4.1", 554: "hunter2"}):
            with pytest.raises(fixvenue.SessionError):
                exchange.client("ALICE", tags=tags)
        exchange.client("ALICE", tags={95: 7, 96: "hunter2", 1402: "hunter5"}).logout()
        client = exchange.client("ALICE", version="4.4", tags={554: "hunter2", 925: "hunter4"})
        client.logon(tags={554: "hunter2"})
        client.send("BE", {923: "r", 924: 3, 553: "alice", 554: "hunter2", 925: "hunter4"})
        client.send("0", {90: 7, 91: "hunter6"})
        client.drain()
        pages = [exchange.control.request("GET", path) for path in ("status", "sessions", "sessions/ALICE")]
    command = [sys.executable, "-P", "-m", "fixvenue", "log", tmp_path]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert printed.count("Password") >= 3
    for text in (exchange.log, json.dumps(pages), printed, (tmp_path / "journal").read_text(encoding="latin-1")):
        assert "hunter" not in text


@pytest.mark.parametrize("line", ['password = "hunter2', "password = hunter2", 'password = ["hunter2"]'])
def test_a_settings_error_does_not_repeat_a_password(line):
    with pytest.raises(UserError) as error:
        settings_from(f"[sessions.ALICE]\n{line}\n")
    assert "hunter" not in str(error.value)


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="needs prlimit, which only Linux has")
def test_a_full_disk_stops_the_exchange_and_all_that_was_told_is_kept(tmp_path):
    told = []
    with fixvenue.launch(away="off", data=tmp_path) as exchange:
        client = exchange.client("ALICE")
        resource.prlimit(exchange.process.pid, resource.RLIMIT_FSIZE, (20_000, 20_000))

        def fill_the_disk():
            for _ in range(200):
                client.order("buy", 100, "AAPL", "10")
                told.append(client.receive()[11])

        with pytest.raises(fixvenue.SessionError):
            fill_the_disk()
        assert exchange.process.wait(30) == 1
        assert "File too large" in exchange.log
        assert "Traceback" not in exchange.log
    with fixvenue.launch(away="off", data=tmp_path) as exchange:
        assert len(told) > 10
        assert [order["cl_ord_id"] for order in exchange.control.book("AAPL")["bids"]] == told
        assert "torn" not in exchange.log


def test_a_ready_file_in_a_missing_folder_is_refused_before_the_exchange_starts(tmp_path):
    ready = tmp_path / "missing" / "ready.json"
    flags = ["--fix-port=0", "--http-port=0", f"--ready-file={ready}"]
    result = subprocess.run(
        [sys.executable, "-P", "-m", "fixvenue", "serve", *flags], capture_output=True, text=True, timeout=30
    )
    assert result.returncode != 0
    assert (result.stdout, result.stderr) == (
        "",
        f"fixvenue: --ready-file {ready}: there is no folder {ready.parent}\n",
    )
