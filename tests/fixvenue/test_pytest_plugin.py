"""The plugin as a user has it: found through its entry point, in a project of their own."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

EXAMPLES = re.findall(r"```python\n(.*?)```", (Path(__file__).parents[2] / "docs" / "pytest.md").read_text(), re.DOTALL)
OWN_PACKAGES = ("gateway", "marketdata", "matching", "config")


@pytest.fixture
def run(pytester):
    for name in OWN_PACKAGES:
        (pytester.mkpydir(name) / "__init__.py").write_text("OWNER = 'the user'\n")
    return lambda *flags: pytester.runpytest_subprocess("--strict-markers", "-p", "no:locust", *flags)


def test_the_examples_in_the_docs_pass_beside_the_users_own_packages(pytester, run):
    plain, with_asyncio = EXAMPLES
    own = f"""
        def test_they_are_the_users():
            assert {{__import__(name).OWNER for name in {OWN_PACKAGES}}} == {{"the user"}}
    """
    pytester.makepyfile(test_a=plain, test_b=with_asyncio, test_c=own)
    run().assert_outcomes(passed=3)


def test_each_test_gets_its_own_exchange_and_a_failure_shows_its_log(pytester, run):
    pytester.makepyfile(
        """
        import pytest

        pytestmark = pytest.mark.fixvenue(venue="bzx", clock="manual")
        used = []

        @pytest.mark.fixvenue(venue="edga", as_of="2018-07-10", settings='comp_id = "MINE"')
        def test_markers_are_merged(fixvenue_exchange):
            used.append(fixvenue_exchange)
            status = fixvenue_exchange.control.status()
            keys = ("venue", "clock", "as_of", "comp_id", "away")
            assert [status[key] for key in keys] == ["edga", "manual", "2018-07-10", "MINE", "off"]
            fixvenue_exchange.client("QUIET")

        def test_fails(fixvenue_exchange):
            assert used[0].process.poll() == 0
            assert fixvenue_exchange.control.sessions() == {}
            fixvenue_exchange.client("LOUD")
            raise RuntimeError("on purpose")

        @pytest.mark.fixvenue(venue="nyse")
        def test_bad_venue(fixvenue_exchange): ...

        @pytest.mark.fixvenue(vneue="bzx")
        def test_bad_keyword(fixvenue_exchange): ...
        """
    )
    result = run("-p", "no:asyncio", "--tb=short")
    result.assert_outcomes(passed=1, failed=1, errors=2)
    result.stdout.fnmatch_lines(
        [
            "the exchange did not start: *there is no venue 'nyse'*",
            "the exchange did not start: *takes the keywords venue, *, not 'vneue'",
            "*RuntimeError: on purpose",
            "*- fixvenue exchange log -*",
            "*logged on*LOUD*",
        ]
    )
    result.stdout.no_fnmatch_line("*QUIET*")


def test_importing_the_plugin_loads_nothing_more():
    script = "import sys, pytest; had = set(sys.modules); import fixvenue.pytest_plugin; print(*set(sys.modules) - had)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert sorted(loaded) == ["fixvenue", "fixvenue.pytest_plugin"]
