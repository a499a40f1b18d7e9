import pytest

from support.browser import FLAGS, expect, find_chromium


# For one module only: while Playwright is running, no other event loop can start on this thread.
@pytest.fixture(scope="module")
def browser():
    path = find_chromium()
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=FLAGS)


@pytest.fixture
def open_console(browser):
    """Opens the console on a port. The test fails on a script error, a policy violation or a request elsewhere."""
    problems, ours = [], []
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        context.on("weberror", lambda error: problems.append(str(error.error)))
        context.on("console", lambda line: "Content Security Policy" in line.text and problems.append(line.text))
        context.on("request", lambda request: request.url.startswith(tuple(ours)) or problems.append(request.url))

        def open_page(port, symbol="", is_live=True):
            ours.append(f"http://127.0.0.1:{port}/")
            page = context.new_page()
            page.goto(ours[-1] + (symbol and f"#symbol={symbol}"))
            if is_live:
                expect(page.locator("#quote")).to_contain_text("NBBO")
            return page

        yield open_page
    assert problems == []
