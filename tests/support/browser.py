"""Headless Chromium for the console's tests."""

import importlib.util
import os
import shutil

import pytest

_NAMES = ("chromium", "chromium-browser", "google-chrome")
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def find_chromium():
    """Skips the test if there is none, or fails it where FIXVENUE_NEEDS_BROWSER is set, as it is in CI."""
    names = [os.environ["FIXVENUE_CHROMIUM"]] if os.environ.get("FIXVENUE_CHROMIUM") else _NAMES
    path = next(filter(None, map(shutil.which, names)), None)
    give_up = pytest.fail if os.environ.get("FIXVENUE_NEEDS_BROWSER") else pytest.skip
    if importlib.util.find_spec("playwright") is None:
        give_up("playwright is not installed")
    if path is None:
        give_up("no Chromium is installed: put chromium on PATH, or name it in FIXVENUE_CHROMIUM")
    return path


def expect(locator):
    from playwright.sync_api import expect

    expect.set_options(timeout=15_000)
    return expect(locator)


def send_order(page, side, price, **choices):
    """Fill in the ticket as a user would, and wait for the exchange's answer. A choice is named by its label."""
    ticket = page.locator("#ticket-form")
    for label, choice in {"Side": side, **choices}.items():
        ticket.get_by_label(label.replace("_", " "), exact=True).select_option(label=choice)
    ticket.get_by_label("Price", exact=True).fill(price)
    expect(page.locator("#ticket-fix")).to_contain_text("Will send")
    page.click("#send")
    expect(page.locator("#ticket-fix")).to_contain_text("Sent 8=FIX")


def rung(page, price):
    return page.locator(f'#ladder tr[data-key="{price}"]')
