"""Tells carers of alerts: once for each episode and severity, and a CRITICAL one until answered.

Every step reads the alert as it is now and is noted in the ledger, so it can be run again.
"""

from functools import partial

from health_protocol.alerts import Alert, AlertKind, Severity
from health_protocol.times import DAY_MS, HOUR_MS, MINUTE_MS
from lambdas.backend import Backend
from lambdas.logic.steps import take_each
from lambdas.logic.wording import Occasion, notice
from lambdas.storage.alerts import AlertRecord
from lambdas.storage.notices import Escalation
from lambdas.storage.people import Account, Care
from lambdas.storage.topics import FeedEvent

# A CRITICAL alert is sent at once, and retried within minutes. Older than this, it is history.
LATE_MS = 15 * MINUTE_MS
# The wait after each page: short while help matters most, hourly for a day, and then daily.
_WAITS_MS = (*(minutes * MINUTE_MS for minutes in (5, 5, 10, 10, 30)), *[HOUR_MS] * 23, DAY_MS)


def announce(backend: Backend, user_id: str, key: str) -> None:
    """Act on an alert that is new or has changed."""
    record = backend.alerts.get(user_id, key)
    wearer = backend.people.account(user_id)
    if record is None or wearer is None or record.alert.kind is AlertKind.SEDENTARY:
        return
    take_each(
        (
            partial(_tell_carers, backend, wearer, key, record),
            partial(_feed, backend, user_id, record),
        )
    )


def escalate(backend: Backend) -> None:
    """Send the pages that are due."""
    take_each(
        partial(_escalate_one, backend, due) for due in backend.escalations.due(backend.now_ms())
    )


def _feed(backend: Backend, user_id: str, record: AlertRecord) -> None:
    alert = record.alert
    event = FeedEvent(
        type="alert",
        user_id=user_id,
        timestamp_ms=alert.timestamp_ms,
        late=_is_late(backend, record),
        device_id=alert.device_id,
        alert_id=alert.id,
        kind=alert.kind,
        severity=alert.severity,
    )
    backend.ledger.once(user_id, f"feed#{_step(alert)}", partial(backend.topics.publish, event))


def _tell_carers(backend: Backend, wearer: Account, key: str, record: AlertRecord) -> None:
    alert, user_id = record.alert, wearer.user_id
    critical = alert.severity is Severity.CRITICAL
    # A fall's countdown is the wearer's to cancel; if they do not, a CRITICAL alert follows.
    if not critical and (alert.severity is Severity.INFO or alert.respond_by_ms):
        return
    step = _step(alert)
    if critical and (escalation := backend.escalations.get(user_id, alert.episode_id)):
        backend.ledger.once(user_id, step, lambda: None)
        _follow_up(backend, wearer, escalation, alert)
    elif alert.is_dismissed or backend.ledger.has(user_id, step):
        return
    elif _is_late(backend, record) or _has_ended(alert):
        backend.ledger.once(user_id, f"late#{step}", partial(_tell_of_past, backend, wearer, alert))
    elif critical:
        due_ms = min(alert.respond_by_ms or 0, backend.now_ms() + LATE_MS)
        first = Escalation(
            user_id=user_id, episode_id=alert.episode_id, alert_key=key, due_ms=due_ms
        )
        backend.escalations.begin(first)
        backend.ledger.add(user_id, step)
        _follow_up(backend, wearer, first, alert)
    else:
        _tell(backend, wearer, _first_line(backend, user_id), step, Occasion.NOW, alert)
        backend.ledger.add(user_id, step)


def _tell_of_past(backend: Backend, wearer: Account, alert: Alert) -> None:
    """A backlog is one message an hour for each kind and severity, however many it holds."""
    critical = alert.severity is Severity.CRITICAL
    carers = (
        backend.people.carers(wearer.user_id) if critical else _first_line(backend, wearer.user_id)
    )
    step = f"backlog#{alert.kind}#{alert.severity}#{backend.now_ms() // HOUR_MS}"
    _tell(backend, wearer, carers, step, Occasion.EARLIER, alert)


def _escalate_one(backend: Backend, escalation: Escalation) -> None:
    wearer = backend.people.account(escalation.user_id)
    record = backend.alerts.get(escalation.user_id, escalation.alert_key)
    if wearer and record:
        _follow_up(backend, wearer, escalation, record.alert)
    else:
        backend.escalations.end(escalation.user_id, escalation.episode_id)


def _follow_up(backend: Backend, wearer: Account, escalation: Escalation, alert: Alert) -> None:
    """End the escalation, put it off or send its next page, going by an alert of its episode."""
    user_id, now_ms, sent = wearer.user_id, backend.now_ms(), escalation.pages_sent
    everyone = backend.people.carers(user_id)
    snoozed_until_ms = alert.response.snoozed_until_ms or 0
    if alert.is_dismissed or not everyone:
        backend.escalations.end(user_id, alert.episode_id)
        return
    if ended := _has_ended(alert):
        paged, step = (
            everyone if sent > 1 else _first_line(backend, user_id),
            f"ended#{_step(alert)}",
        )
        say_so = partial(_tell, backend, wearer, paged, step, Occasion.ENDED, alert)
        backend.ledger.once(user_id, step, say_so)
    if snoozed_until_ms > now_ms:
        backend.escalations.reschedule(escalation, max(snoozed_until_ms, escalation.due_ms), sent)
    elif escalation.due_ms <= now_ms:
        carers = everyone if sent else _first_line(backend, user_id)
        reminder = Occasion.ENDED_UNANSWERED if ended else Occasion.UNANSWERED
        occasion = reminder if sent else Occasion.NOW
        wait_ms = _WAITS_MS[min(sent, len(_WAITS_MS) - 1)]
        _tell(backend, wearer, carers, f"page{sent}#{_step(alert)}", occasion, alert)
        backend.escalations.reschedule(escalation, now_ms + wait_ms, sent + 1)


def _tell(
    backend: Backend,
    wearer: Account,
    carers: list[Care],
    step: str,
    occasion: Occasion,
    alert: Alert,
) -> None:
    message = notice(occasion, wearer, alert, backend.now_ms(), backend.dashboard_url)
    take_each(
        partial(
            backend.ledger.once,
            wearer.user_id,
            f"{step}#{care.carer_id}",
            partial(backend.topics.send, care.carer_id, message),
        )
        for care in carers
    )


def _first_line(backend: Backend, user_id: str) -> list[Care]:
    carers = backend.people.carers(user_id)
    return [care for care in carers if not care.backup] or carers


def _step(alert: Alert) -> str:
    return f"{alert.episode_id}#{alert.severity}"


def _is_late(backend: Backend, record: AlertRecord) -> bool:
    latest_ms = max(record.alert.timestamp_ms, record.last_anomaly_ms or 0)
    return backend.now_ms() - latest_ms > LATE_MS


def _has_ended(alert: Alert) -> bool:
    """A signal can return to normal by itself. That someone has fallen stays true."""
    return alert.cleared_at_ms is not None and alert.kind is not AlertKind.FALL
