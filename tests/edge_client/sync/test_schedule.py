from contextlib import suppress
from itertools import pairwise

import httpx
import pytest

from edge_client.errors import InputError
from edge_client.status import read_backend_status
from edge_client.sync.conditions import Conditions
from edge_client.sync.schedule import SyncSchedule, SyncSettings
from health_protocol.alerts import Alert, AlertKind, Severity
from health_protocol.samples import Sample
from tests.edge_client.sync.backend import NOW_MS, ScriptedBackend

CRITICAL = Alert.raised(NOW_MS, AlertKind.FALL, Severity.CRITICAL, "Fall")


@pytest.fixture
def backend(home):
    return ScriptedBackend(home)


def schedule_for(home, backend, **conditions):
    return SyncSchedule(
        home,
        conditions=lambda: Conditions(**conditions),
        clock=backend.clock,
        transport=backend.transport,
    )


def attempts_s(schedule, store, backend, over_s, step_s=10):
    times = []
    for second in range(0, over_s, step_s):
        before = len(backend.batches)
        schedule.tick(store)
        times += [second] * (len(backend.batches) > before)
        backend.now_ms += step_s * 1000
    return times


@pytest.mark.parametrize(
    ("conditions", "expected"),
    [({}, [0, 1800, 3600, 5400, 7200]), ({"charging": False, "battery_percent": 19}, [0, 7200])],
)
def test_sync_runs_every_half_hour_and_slower_on_a_low_battery(
    home, store, backend, conditions, expected
):
    schedule = schedule_for(home, backend, **conditions)
    assert attempts_s(schedule, store, backend, 7300, step_s=60) == expected


def test_retries_double_up_to_the_interval(home, store, backend):
    backend.script = [httpx.Response(503)] * 99
    times = attempts_s(schedule_for(home, backend), store, backend, 6000)
    assert len(times) >= 8
    for failures, (earlier, later) in enumerate(pairwise(times)):
        longest_s = min(30 * 2**failures, 1800)
        assert longest_s / 2 <= later - earlier <= longest_s + 10


def test_backoff_survives_a_restart(home, store, backend):
    backend.script = [httpx.Response(429, headers={"Retry-After": "120"})]
    schedule_for(home, backend).tick(store)
    assert attempts_s(schedule_for(home, backend), store, backend, 200) == [120]


def test_a_critical_alert_goes_at_once_and_is_retried_within_a_minute(home, store, backend):
    schedule = schedule_for(home, backend, charging=False, battery_percent=3)
    schedule.tick(store)
    store.record([], [CRITICAL])
    backend.script = [httpx.Response(503)] * 8

    times = attempts_s(schedule, store, backend, 600, step_s=5)

    assert (times[0], len(times)) == (0, 9)
    assert max(later - earlier for earlier, later in pairwise(times)) <= 60
    assert store.alerts.unsent(critical_only=True, limit=1) == []


@pytest.mark.parametrize(
    ("settings", "conditions", "sent"),
    [
        ({}, {"metered": True, "charging": False, "battery_percent": 20}, 1),
        ({"unmetered_only": True}, {"metered": True}, 0),
        ({"charging_only": True}, {"charging": False}, 0),
        ({}, {"charging": False, "battery_percent": 19}, 0),
    ],
)
def test_constraints_hold_back_samples_but_not_the_sign_of_life(
    home, store, backend, settings, conditions, sent
):
    home.settings.write("sync", SyncSettings(**settings))
    store.record([Sample(NOW_MS)])
    schedule_for(home, backend, **conditions).tick(store)
    [batch] = backend.batches
    assert len(batch.samples) == sent
    assert batch.envelope.status.next_sync_s


@pytest.mark.parametrize(
    "typed", ["[sharing\n", "[sharing]\nsamples = flase", "[sharing]\nsample = 0"]
)
def test_a_mistake_in_the_settings_holds_back_all_but_critical_alerts(home, store, backend, typed):
    schedule, mended = schedule_for(home, backend), home.settings.path.read_text()
    home.settings.path.write_text(typed)
    lesser = Alert.raised(NOW_MS, AlertKind.HEART_RATE, Severity.WARNING, "High")
    store.record([Sample(NOW_MS)], [CRITICAL, lesser])

    for _ in range(2):
        with suppress(InputError):
            schedule.tick(store)

    [batch] = backend.batches
    assert (batch.envelope.alerts, batch.samples) == ([CRITICAL], [])
    assert batch.envelope.status.next_sync_s
    assert home.settings.path.read_text() == typed
    home.settings.path.write_text(mended)
    status = read_backend_status(home, store)
    assert (status.waiting_alerts, "settings.toml" in status.error) == (1, True)
    backend.now_ms += 30_000
    assert schedule.tick(store).stored == 1


def test_a_mistake_under_sync_is_reported_and_the_earlier_settings_stay(home, store, backend):
    home.settings.write("sync", SyncSettings(interval_min=7))
    (schedule := schedule_for(home, backend)).tick(store)
    home.settings.path.write_text(home.settings.path.read_text().replace("interval_min", "every"))
    store.record([], [CRITICAL])

    with pytest.raises(InputError, match="has no 'every'"):
        schedule.tick(store)

    envelope = backend.batches[-1].envelope
    assert (envelope.alerts, envelope.status.next_sync_s) == ([CRITICAL], 420)


def test_signing_off_says_that_no_further_sync_is_due(home, store, backend):
    schedule_for(home, backend).sign_off(store)
    assert backend.batches[-1].envelope.status.next_sync_s is None
