import pytest

from edge_client.alerts.gate import AlertGate
from health_protocol.alerts import Alert, AlertKind, AlertResponse, AllClear, Severity
from health_protocol.times import MINUTE_MS

HALF_HOUR_SNOOZE = AlertResponse(snoozed_until_ms=30 * MINUTE_MS, updated_at_ms=1)


def at(minute, severity=Severity.WARNING, kind=AlertKind.HEART_RATE, **details):
    return Alert.raised(minute * MINUTE_MS, kind, severity, "", **details)


def clear(alert):
    return AllClear(episode_id=alert.episode_id, timestamp_ms=0, kind=alert.kind, message="")


def passed_minutes(gate, alerts):
    return [alert.timestamp_ms // MINUTE_MS for alert in gate.admit(alerts)]


@pytest.mark.parametrize(
    ("severity", "kind", "minutes"),
    [
        (Severity.INFO, AlertKind.SEDENTARY, [*range(0, 70, 10)]),
        (Severity.WARNING, AlertKind.SPO2, [0, 5, 10, 60, 65]),
        (Severity.CRITICAL, AlertKind.SPO2, [*range(0, 70, 5)]),
        (Severity.WARNING, AlertKind.FALL, [*range(0, 70, 5)]),
    ],
)
def test_each_severity_has_its_rate_limit_and_falls_have_none(severity, kind, minutes):
    assert passed_minutes(AlertGate(), [at(m, severity, kind) for m in range(0, 70, 5)]) == minutes


def test_one_kind_does_not_use_up_anothers_allowance():
    alerts = [at(0, Severity.INFO, AlertKind.SEDENTARY), at(1, Severity.INFO)]
    assert AlertGate().admit(alerts) == alerts


def test_a_snooze_holds_its_kind_until_it_ends_but_nothing_critical():
    gate = AlertGate()
    gate.respond(at(0).answered(HALF_HOUR_SNOOZE))
    alerts = [at(5), at(6, kind=AlertKind.SPO2), at(7, Severity.CRITICAL), at(30)]
    assert passed_minutes(gate, alerts) == [6, 7, 30]


def test_an_episode_gets_an_all_clear_only_if_it_was_told():
    gate = AlertGate()
    gate.respond(at(0).answered(HALF_HOUR_SNOOZE))
    held, escalated = at(5), at(10)
    worse = at(11, Severity.CRITICAL, episode_id=escalated.id)
    assert gate.admit([held, clear(held), escalated, worse, clear(worse)]) == [worse, clear(worse)]


def test_snoozes_and_rate_limits_survive_a_restart(store):
    store.record([], [at(0), *(at(minute, kind=AlertKind.SPO2) for minute in (1, 2, 3))])
    store.alerts.respond(at(0).id, HALF_HOUR_SNOOZE)
    gate = AlertGate()
    gate.resume(store, 4 * MINUTE_MS)
    assert passed_minutes(gate, [at(10), at(11, kind=AlertKind.SPO2), at(31)]) == [31]
