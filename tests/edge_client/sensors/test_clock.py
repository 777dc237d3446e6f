import pytest

from edge_client.live.jobs import Job
from health_protocol.alerts import AlertKind
from health_protocol.times import DAY_MS, HOUR_MS
from tests.edge_client.live.rig import (
    NOON_MS,
    HandFed,
    Machine,
    Rig,
    beating,
    stored_alerts,
    stored_samples,
)


def record(machine, *parts, jobs=()):
    """Each part is seconds of heartbeats, or a jump of the wall clock as (ms, synchronised)."""
    sensor = HandFed()
    rig = Rig([sensor], machine)

    def script():
        for part in parts:
            if isinstance(part, tuple):
                machine.wall_ms += part[0]
                machine.synchronised = part[1]
            else:
                yield from beating(sensor, part)

    rig.play(script(), jobs)
    return rig


def seconds():
    return [(sample.timestamp_ms - NOON_MS) // 1000 for sample in stored_samples()]


@pytest.mark.parametrize("wrong_ms", [0, NOON_MS - 7 * HOUR_MS, NOON_MS + 2 * HOUR_MS])
def test_what_a_pi_records_before_its_clock_is_set_is_dated_once_it_is(wrong_ms):
    record(Machine(wrong_ms, 20_000, synchronised=False), 22, (NOON_MS - wrong_ms, True), 18)

    assert seconds() == list(range(0, 40, 5))


def test_alerts_are_raised_in_1970_and_move_with_their_samples():
    sensor, machine = HandFed(), Machine(0, 20_000, synchronised=False)
    rig = Rig([sensor], machine)

    def script():
        yield from beating(sensor, 10)
        yield from [None] * 70
        assert [alert.kind for alert in rig.alerts] == [AlertKind.NO_SIGNAL]
        assert "the clock is not set" in rig.monitor.state().problems[0]
        machine.wall_ms += NOON_MS
        yield
        yield from beating(sensor, 10)

    rig.play(script())

    [alert] = stored_alerts()
    assert (alert.started_at_ms, alert.cleared_at_ms) == (NOON_MS + 9_000, NOON_MS + 81_000)


@pytest.mark.parametrize("wrong_ms", [0, NOON_MS - HOUR_MS])
def test_a_restart_on_a_wrong_clock_overlays_no_sample_and_moves_no_earlier_one(wrong_ms):
    record(Machine(), 20)
    record(Machine(wrong_ms, 20_000, False), 10, (NOON_MS + 600_000 - wrong_ms, True), 10)

    assert seconds() == [0, 5, 10, 15, 600, 605, 610, 615]


def test_a_clock_that_is_never_set_counts_on_from_the_last_sample_and_deletes_nothing():
    ran = []
    record(Machine(), 10)
    record(Machine(0, 20_000, False), 10, jobs=[Job("retention", 1, ran.append, at_end=True)])

    assert seconds() == [0, 5, 10, 15]
    assert ran == []


def test_a_good_clock_that_jumps_forward_leaves_earlier_samples_where_they_are():
    rig = record(Machine(), 10, (HOUR_MS, True), 10)

    assert seconds() == [0, 5, 10, 3610, 3615]
    assert rig.alerts == []


@pytest.mark.parametrize("by_ms", [-HOUR_MS, -NOON_MS])
def test_a_good_clock_that_jumps_back_neither_loses_nor_doubles_a_sample(by_ms):
    record(Machine(), 10, (by_ms, False), 9)

    assert seconds() == [0, 5, 10, 15]


def test_a_jump_into_the_future_is_undone_when_the_clock_comes_back():
    ran = []
    jobs = [Job("retention", 0, lambda occasion: ran.append(occasion.now_ms), at_end=True)]
    record(Machine(), 12, (900 * DAY_MS, False), 10, (-900 * DAY_MS, True), 8, jobs=jobs)

    assert seconds() == list(range(0, 30, 5))
    assert max(ran) < NOON_MS + DAY_MS


def test_drift_is_made_up_without_a_step():
    machine = Machine()
    clock = machine.clock(5)
    machine.wall_ms -= 3000
    dates = []
    for _ in range(400):
        machine.wait(1000)
        assert clock.check() is None
        dates.append(clock.date(machine.uptime_ms))

    assert dates == sorted(dates)
    assert dates[-1] == machine.wall_ms
