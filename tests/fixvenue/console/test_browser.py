"""The console in headless Chromium."""

import json
import subprocess
import sys
import time

import fixvenue
from support.browser import expect, rung, send_order
from support.running import Running

MARKUP = "<img src=x onerror=alert(1)><b>bold</b>"


def quote(server, symbol="XYZ", bid="10.00", ask="10.04"):
    server.control.request("PUT", f"away/{symbol}", {"bid": bid, "bid_size": 500, "ask": ask, "ask_size": 500})


def test_a_swap_entered_through_the_ticket_shows_on_the_tape_and_is_explained(open_console):
    with Running() as server:
        quote(server)
        page = open_console(server.http_port)
        send_order(page, "Buy", "10.03", Routing="Non-Displayed Swap")
        expect(page.locator("#ticket-fix")).to_contain_text("|9303=N|9479=I|")
        expect(rung(page, "10.03").locator(".chip.hidden")).to_have_text("H100")
        send_order(page, "Sell", "10.03", Routing="Post Only", Send_as="console B")
        expect(page.locator("#ticket-fix")).to_contain_text("|9303=P|")
        expect(page.locator("#ticket-fix")).not_to_contain_text("|9479=")

        trade = page.locator("#tape tbody tr")
        expect(trade.locator("td")).to_contain_text(["100", "10.03", "▲ BuySwapconsole A", "console B"])
        trade.click()
        expect(page.locator("#inspector h3")).to_contain_text("Buy 100 XYZ at 10.03, Non-Displayed Swap")
        expect(page.locator("#inspector")).to_contain_text("removing liquidity against order 2, in a liquidity swap")
        expect(page.locator("#chart .trade.buy")).to_have_count(1)


def test_an_outside_clients_orders_appear_live_and_are_told_apart(open_console):
    with Running() as server:
        page = open_console(server.http_port)
        expect(page.locator("#ladder")).to_contain_text("No orders or quotes")
        quote(server)
        alice = server.client("ALICE")
        alice.order("buy", 100, "XYZ", "9.99", cl_ord_id="plain")
        alice.order("buy", 200, "XYZ", "9.98", tags={9479: "I"})
        alice.order("sell", 300, "XYZ", tags={40: "P", 18: "R", 211: "0.02", 9479: "I"})
        alice.order("buy", 400, "XYZ", "10.05", tags={9303: "B"})

        for price, text in {"9.99": "100", "9.98": "H200", "10.06": "P300", "10.04": "S400"}.items():
            expect(rung(page, price).locator(".chip")).to_have_text(text)
        expect(rung(page, "10.03").locator(".size.bid")).to_have_text("400")
        expect(rung(page, "10.04").locator(".away.ask")).to_have_text("ARCA500")
        expect(page.locator("#ladder .flag")).to_have_text(["Lock"])

        page.fill("#search", "11=plain executionreport")
        expect(page.locator("#messages tbody tr")).to_have_count(1)
        page.click("#messages tbody tr")
        expect(page.locator("#inspector")).to_contain_text("Posted 100 shares, displayed at 9.99")
        expect(page.locator("#inspector tr", has_text="ExecType")).to_contain_text("0 New")


def test_looking_at_a_symbol_changes_nothing_until_the_walk_is_asked_for(open_console):
    with Running(away="walk") as server:
        page = open_console(server.http_port, "XYZ")
        page.keyboard.type("sXYZ!\n")
        expect(page.locator("#toast")).to_contain_text("'XYZ!' is not a well-formed symbol")
        assert server.control.request("GET", "books") == {"symbols": []}
        page.get_by_role("button", name="Start the away market in XYZ").click()
        expect(page.locator("#ladder tbody .price", has_text="NBB")).to_have_count(1)


def test_a_clients_markup_is_shown_as_text(open_console):
    with Running() as server:
        client = server.client("<i>me</i>")
        client.order("buy", 100, "XYZ", "10.00", cl_ord_id=MARKUP)
        client.send("3", {45: 1, 58: MARKUP})
        client.drain()
        page = open_console(server.http_port)
        expect(page.locator("#messages").get_by_text(MARKUP, exact=True)).to_have_count(2)
        page.click("#ladder .chip")
        expect(page.locator("#inspector")).to_contain_text(f"ClOrdID {MARKUP} · <i>me</i>")
        page.click("#sessions-tab")
        expect(page.locator("#sessions .bad")).to_contain_text(MARKUP)
        expect(page.locator("main img, main i, main b:text-is('bold')")).to_have_count(0)
        page.get_by_role("button", name="Disconnect <i>me</i>").click()
        assert client.receive().msg_type == "5"


def test_the_keyboard_alone_picks_a_symbol_trades_and_explains(open_console):
    with Running() as server:
        page = open_console(server.http_port)
        keyboard = page.keyboard
        keyboard.type("smsft\n")
        expect(page.locator("#book-title")).to_have_text("MSFT")
        keyboard.press("t")
        for text in ("300", "20.05"):
            keyboard.press("Tab")
            keyboard.type(text)
        keyboard.press("Enter")
        expect(rung(page, "20.05").locator(".chip")).to_have_text("300")
        for key in ("Escape", "t", "ArrowDown", "Enter"):
            keyboard.press(key)
        expect(page.locator("#tape tbody tr")).to_contain_text("▼ Sell")
        for key in ("Escape", "p", "ArrowDown", "Enter"):
            keyboard.press(key)
        expect(page.locator("#tape tr.selected")).to_be_focused()
        expect(page.locator("#inspector")).to_contain_text("Sold 300 shares at 20.05")
        keyboard.press("?")
        expect(page.get_by_role("dialog", name="Keys")).to_be_visible()


def test_it_reconnects_after_a_restart_and_still_owns_its_orders(open_console, tmp_path):
    with fixvenue.launch(away="off", data=tmp_path) as first:
        page = open_console(first.http_port, "XYZ")
        send_order(page, "Buy", "10.00")
        first.kill()
        expect(page.locator("#connection")).to_contain_text("Reconnecting")
    with fixvenue.launch(away="off", data=tmp_path, http_port=first.http_port):
        expect(page.locator("#connection")).to_contain_text("Live")
        page.get_by_role("button", name="Replace T1").click()
        page.keyboard.type("10.01\n")
        expect(rung(page, "10.01").locator(".chip")).to_have_text("100")
        page.locator("#own-orders").get_by_role("button", name="Cancel").click()
        expect(page.locator("#ladder .chip")).to_have_count(0)
        expect(page.locator("#messages tr", has_text="NewOrderSingle")).to_have_count(1)


def test_it_asks_for_the_token_and_trades_options_on_a_strict_venue(open_console):
    series = "XYZ270115P00050000"
    with Running(api_token="s3/cr,et=", venue="edgx-options", strict=True) as server:
        page = open_console(server.http_port, series, is_live=False)
        page.fill("#token", "wrong")
        page.keyboard.press("Enter")
        expect(page.locator("#token-error")).to_be_visible()
        page.fill("#token", "s3/cr,et=")
        page.keyboard.press("Enter")
        expect(page.locator("#book-title")).to_have_text("XYZ 15 Jan 2027 50 put")
        send_order(page, "Buy", "1.05", Time_in_force="GTD")
        expect(page.locator("#ticket-fix")).to_contain_text("|55=XYZ|167=OPT|200=202701|205=15|201=0|202=50.00|")
        expect(rung(page, "1.05").locator(".chip")).to_have_text("10")
        assert "s3" not in page.url + page.content()


def test_the_market_controls_and_a_fault_on_a_wide_screen(open_console):
    with Running(clock="manual", clock_start="2026-07-02T14:00:00Z") as server:
        alice = server.client("ALICE")
        page = open_console(server.http_port, "XYZ")
        page.set_viewport_size({"width": 2560, "height": 1440})
        page.get_by_label("Bid", exact=True).fill("ten")
        page.get_by_role("button", name="Set quote").click()
        expect(page.locator("#toast")).to_contain_text("bid: 'ten' is not a decimal number")
        page.get_by_label("Bid", exact=True).fill("10.00")
        for button, place, text in [
            ("Set quote", "#quote", "10.00"),
            ("Advance", "#facts", "14:00:01"),
            ("Halt XYZ", "#quote", "Halted"),
            ("Pre-open", "#facts", "Pre-open"),
        ]:
            page.get_by_role("button", name=button).click()
            expect(page.locator(place)).to_contain_text(text)

        page.get_by_role("button", name="Fault… ALICE").click()
        page.select_option("#fault-kind", "disconnect")
        page.get_by_role("button", name="Inject").click()
        expect(page.locator("#sessions")).to_contain_text("Last disconnect injected-fault")
        alice.close()
        page.get_by_role("button", name="Reset ALICE").click()
        expect(page.locator("#sessions td.number")).to_have_text(["1", "1"])


def test_an_example_steps_on_its_own_venue_and_leaves_the_books_alone(open_console):
    with Running(venue="bzx-options") as server:
        page = open_console(server.http_port)
        page.click("#examples-tab")
        page.select_option("#example", label="With NDS the resting order removes and the Post Only adds")
        expect(page.locator("#example-script")).to_contain_text("SR-CboeBYX-2018-009")
        page.click("#example-next")
        expect(rung(page, "10.03").locator(".chip")).to_have_text("A:H100")
        page.click("#example-next")
        expect(page.locator("#example-script [aria-current]")).to_contain_text("A removes 100 at 10.03 from B")
        expect(page.locator("#tape .swap")).to_have_count(1)
        page.click("#ticket-tab")
        expect(page.locator("#venue")).to_have_text("BZX-OPTIONS")
        assert server.control.request("GET", "books") == {"symbols": []}


def test_the_checklist_of_a_certification(open_console, tmp_path):
    ready = tmp_path / "ready.json"
    flags = ["--fix-port=0", "--http-port=0", f"--ready-file={ready}"]
    with subprocess.Popen([sys.executable, "-m", "fixvenue", "certify-client", *flags]) as process:
        try:
            while not ready.exists() and process.poll() is None:
                time.sleep(0.01)
            ports = json.loads(ready.read_text())
            page = open_console(ports["http_port"])
            send_order(page, "Buy", "10.00")  # the ticket is not the client under test
            expect(page.locator("#certification")).to_contain_text("Waiting for a client")
            with fixvenue.Client("ALICE", port=ports["fix_port"]) as alice:
                alice.logon()
                expect(page.locator("#certification .progress")).to_contain_text("ALICE")
                expect(page.locator("#certification tbody tr").first).to_contain_text("✓ Passed")
                alice.close()
        finally:
            process.kill()
