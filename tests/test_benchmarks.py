"""The benchmark's own checks. Nothing here is timed."""

from pathlib import Path

import pytest

BENCHMARKS = Path(__file__).parents[1] / "benchmarks"

pytestmark = pytest.mark.skipif(not BENCHMARKS.exists(), reason="the benchmarks are not installed with the wheel")


@pytest.fixture
def servers(monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARKS)
    import servers

    monkeypatch.setattr(servers, "_CORES", [])
    return servers


def test_the_flow_gets_the_reports_that_it_expects_and_a_missing_fill_is_noticed(servers):
    from pump import BenchmarkError, pump

    with servers.exchange() as server:
        lines = [server.log_on(name) for name in ("A", "B", "C")]
        scripts = [line.flow.steady(200) for line in lines]
        assert {(script.orders, script.cancels, script.trades) for script in scripts} == {(120, 80, 20)}
        pump(lines, scripts)

        script = lines[0].flow.steady(10)
        script.trades += 1
        with pytest.raises(BenchmarkError, match="2 fills, not 4"):
            pump(lines[:1], [script])


def test_the_same_flow_is_counted_over_boe(servers):
    from boe import BoeFlow
    from pump import BenchmarkError, pump

    flow = BoeFlow()
    script, miscounted = flow.steady(200), flow.steady(10)
    miscounted.trades += 1
    with servers.exchange(flags=["--boe-port=0"]) as server:
        line = server.log_on_by_boe(flow)
        pump([line], [script])
        with pytest.raises(BenchmarkError, match="2 fills, not 4"):
            pump([line], [miscounted])


def test_the_bare_server_answers_every_request_once_and_fills_nothing(servers):
    from pump import BenchmarkError, pump

    with servers.bare_uvloop() as server:
        line = server.log_on()
        pump([line], [line.flow.steady(5000)], is_plain=False)
        with pytest.raises(BenchmarkError, match=r"\A0 fills, not 2\Z"):
            pump([line], [line.flow.steady(10)])


def test_ordermatch_is_refused_outside_the_namespace(servers, monkeypatch, tmp_path):
    monkeypatch.setattr(servers, "ORDERMATCH", tmp_path / "missing")
    with pytest.raises(servers.BenchmarkError, match="every interface"), servers.ordermatch():
        pass
