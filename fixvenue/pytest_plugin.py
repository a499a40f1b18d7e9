"""The `fixvenue_exchange` fixture. pytest loads this for every run, so it imports the client only when asked."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from fixvenue.client import Exchange

_EXCHANGE: pytest.StashKey[Exchange] = pytest.StashKey()


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line(
        "markers",
        "fixvenue(venue=, clock=, as_of=, settings=, ...): keywords of fixvenue.launch(), for fixvenue_exchange",
    )


@pytest.fixture
def fixvenue_exchange(request: pytest.FixtureRequest) -> Iterator[Exchange]:
    """A fresh exchange on free ports, with no away quotes. The `fixvenue` marker sets it up otherwise."""
    from fixvenue.client import LaunchError, launch

    try:
        exchange = launch(**_options(request.node))
    except (LaunchError, ValueError) as error:
        raise pytest.fail.Exception(f"the exchange did not start: {error}", pytrace=False) from None
    request.node.stash[_EXCHANGE] = exchange
    with exchange:
        yield exchange


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item: pytest.Item) -> Generator[None, pytest.TestReport, pytest.TestReport]:
    report = yield
    if report.failed and _EXCHANGE in item.stash:
        report.sections.append(("fixvenue exchange log", item.stash[_EXCHANGE].log))
    return report


def _options(test: pytest.Item) -> dict[str, Any]:
    """A marker nearer to the test wins, keyword by keyword."""
    from fixvenue.client import launch

    known = list(launch.__kwdefaults__ or ())
    options: dict[str, Any] = {"away": "off"}
    for marker in reversed(list(test.iter_markers("fixvenue"))):
        if unknown := [*marker.args, *(name for name in marker.kwargs if name not in known)]:
            raise ValueError(f"the fixvenue marker takes the keywords {', '.join(known)}, not {unknown[0]!r}")
        options |= marker.kwargs
    return options
