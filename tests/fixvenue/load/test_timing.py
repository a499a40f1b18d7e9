"""The schedule and the latencies, on a clock that the test moves."""

from itertools import pairwise

import pytest
from hdrh.histogram import HdrHistogram

from fixvenue.load.latency import Distribution
from fixvenue.load.schedule import Schedule
from fixvenue.load.settings import Bursts
from fixvenue.load.tally import Samples
from support.mock_acceptor import SECOND, Acceptor, Simulation


def test_rate_times_duration_messages_are_sent_on_time():
    simulation = Simulation()
    results = simulation.run(rate=250, duration=1.2)
    assert (results.sent, results.answered, simulation.acceptor.requests) == (300, 300, 300)
    assert (results.passed, results.warnings, results.latency_us.max) == (True, [], 0)
    assert sum(interval.sent for interval in results.timeline) == 300


def test_a_one_second_freeze_in_eight_shows_in_p99():
    results = Simulation(frozen=(3, 4)).run(duration=8)
    assert results.latency_us.p50 == 0
    assert results.latency_us.p99 == pytest.approx(920_000, rel=0.02)
    assert results.latency_us.max == pytest.approx(1_000_000, rel=0.02)
    assert (results.passed, results.generator.fell_behind) == (True, False)


def test_a_freeze_that_blocks_the_socket_shows_as_much_and_is_not_blamed_on_the_generator():
    results = Simulation(frozen=(3, 4), buffer_bytes=2048).run(duration=8)
    assert results.latency_us.p99 == pytest.approx(920_000, rel=0.02)
    assert results.held_back > 50
    assert (results.sent, results.generator.lag_us.max) == (800, 0)
    assert [warning.split(":")[0] for warning in results.warnings] == ["The target pushed back"]


def test_the_generator_owns_up_to_its_own_freeze():
    results = Simulation(generator_frozen=(1, 1.5)).run(duration=2)
    assert (results.generator.fell_behind, results.held_back, results.sent) == (True, 0, 200)
    assert results.generator.lag_us.max == results.latency_us.max == pytest.approx(500_000, rel=0.02)
    assert "The generator fell behind" in results.warnings[0]


def test_a_target_that_never_wakes_ends_the_run_and_shows_in_the_percentiles():
    simulation = Simulation(frozen=(0.495, 10**6), buffer_bytes=2048)
    results = simulation.run(timeout=3)
    assert (results.passed, results.answered, results.unanswered) == (False, 50, results.sent - 50)
    assert f"planned messages never sent: {100 - results.sent}" in results.failures
    assert results.latency_us.max > 3_000_000
    assert simulation.time < 7 * SECOND


def test_the_ramp_finds_the_targets_capacity():
    ramp = Simulation(capacity=300).run(rate=50, ramp={"latency_ms": 30, "step_seconds": 1}).ramp
    assert [step.rate for step in ramp.steps[:5]] == [50, 100, 200, 400, 300]
    assert (ramp.highest_rate, ramp.limited_by) == (300, "target")


@pytest.mark.parametrize(
    ("simulation", "highest", "limited_by"),
    [
        ({}, 150, "highest_rate"),
        ({"generator_frozen": (1.2, 1.5)}, pytest.approx(97, abs=3), "generator"),
        ({"capacity": 20}, None, "target"),
    ],
)
def test_the_ramp_says_what_limited_it(simulation, highest, limited_by):
    results = Simulation(**simulation).run(rate=50, ramp={"latency_ms": 30, "step_seconds": 1, "highest_rate": 150})
    assert (results.ramp.highest_rate, results.ramp.limited_by) == (highest, limited_by)
    assert results.passed == (highest is not None)


def test_an_interrupt_stops_the_sending_and_still_waits_for_answers():
    def interrupt(acceptor, report):
        simulation.driver.interrupts += 1
        acceptor.send(report)

    simulation = Simulation(Acceptor(interrupt))
    results = simulation.run(duration=1000)
    assert (results.interrupted, results.passed, results.sent, results.answered) == (True, True, 20, 20)


def test_an_idle_session_sends_heartbeats():
    simulation = Simulation()
    simulation.run(rate=0.4, duration=5, heartbeat=1)
    assert "".join(message[35] for message in simulation.acceptor.received)[:4] == "AD00"


def test_bursts_keep_the_mean_rate():
    schedule = Schedule(0, 140, 2, Bursts(every=1, length=0.1, factor=5))
    times = [schedule.planned(index) / SECOND + 1e-6 for index in range(schedule.count)]
    assert [sum(start <= time < end for time in times) for start, end in pairwise([0, 0.1, 1, 1.1, 2])] == [50, 90] * 2
    assert times == sorted(times)


def test_counting_by_bucket_gives_the_histogram_that_recording_each_value_would():
    samples, direct = Samples(), HdrHistogram(1, 10**9, 3)
    for microseconds in (int(1.01**power) for power in range(2000)):
        samples.add(microseconds * 1000 + 999)
        direct.record_value(microseconds)
    distribution = Distribution([samples])
    percentiles, values = zip(*distribution.curve(), strict=True)
    assert dict(zip(percentiles, values, strict=True)) == direct.get_percentile_to_value_dict(percentiles)
    assert HdrHistogram.decode(distribution.encoded()).get_total_count() == 2000
    assert samples.outline() == pytest.approx([direct.get_value_at_percentile(at) for at in (50, 99, 100)], rel=0.001)
