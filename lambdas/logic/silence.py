"""Notices a device that has stopped reporting, and raises an alert about it."""

from functools import partial

from health_protocol.alerts import AlertKind, Severity
from health_protocol.batch import DeviceStatus
from health_protocol.times import HOUR_MS, MINUTE_MS
from lambdas.backend import Backend
from lambdas.logic.steps import take_each
from lambdas.storage.alerts import AlertRecord, DeviceAlert, alert_key
from lambdas.storage.fleet import DeviceHealth

# Silence is two missed syncs and this: one alone is a router restarting.
_GRACE_MS = 10 * MINUTE_MS
# A watch app says nothing of its schedule. This outlasts a night on the charger.
_APP_PATIENCE_MS = 12 * HOUR_MS
# An app that posts each sample would otherwise pay a write for each.
_APP_SEEN_STEP_MS = MINUTE_MS


def heard_from_client(backend: Backend, device_id: str, status: DeviceStatus | None) -> None:
    """A status without `next_sync_s` means that no monitor runs, and so none is expected."""
    now_ms = backend.now_ms()

    def updated(old: DeviceHealth) -> DeviceHealth:
        latest = status or old.status
        if status and old.status and not status.models:
            latest = status.model_copy(update={"models": old.status.models})
        interval_s = latest.next_sync_s if latest else None
        patience_ms = None if interval_s is None else 2000 * interval_s + _GRACE_MS
        return _heard(backend, old, now_ms, patience_ms).model_copy(update={"status": latest})

    backend.fleet.modify(device_id, updated)


def heard_from_app(backend: Backend, device_id: str) -> None:
    now_ms = backend.now_ms()

    def updated(old: DeviceHealth) -> DeviceHealth | None:
        if old.last_seen_ms and now_ms - old.last_seen_ms < _APP_SEEN_STEP_MS:
            return None
        return _heard(backend, old, now_ms, _APP_PATIENCE_MS)

    backend.fleet.modify(device_id, updated)


def report_silent_devices(backend: Backend) -> None:
    """Raise one alert for each device that is overdue. The stream then tells the carers."""
    overdue = backend.fleet.overdue(backend.now_ms())
    take_each(partial(_report, backend, health) for health in overdue)


def _report(backend: Backend, health: DeviceHealth) -> None:
    if backend.people.account(health.user_id) is None:
        return
    alert = _alert(health)
    record = AlertRecord(alert=alert, raised_in_cloud=True)
    key = alert_key(alert.timestamp_ms, alert.id)
    backend.alerts.modify(health.user_id, key, lambda stored: stored or record)

    def marked(current: DeviceHealth) -> DeviceHealth | None:
        if current.silent_after_ms == health.silent_after_ms:
            return current.model_copy(update={"silent": True})
        _clear(backend, health)  # It synced this very moment.
        return None

    backend.fleet.modify(health.device_id, marked)


def _heard(
    backend: Backend, old: DeviceHealth, now_ms: int, patience_ms: int | None
) -> DeviceHealth:
    if old.silent:
        _clear(backend, old)
    deadline_ms = None if patience_ms is None else now_ms + patience_ms
    return old.model_copy(
        update={"last_seen_ms": now_ms, "silent_after_ms": deadline_ms, "silent": False}
    )


def _clear(backend: Backend, health: DeviceHealth) -> None:
    alert = _alert(health)
    backend.alerts.modify(
        health.user_id,
        alert_key(alert.timestamp_ms, alert.id),
        lambda record: record and record.with_alert(cleared_at_ms=backend.now_ms()),
    )


def _alert(health: DeviceHealth) -> DeviceAlert:
    """The same alert for the same missed deadline."""
    alert_id = f"{health.silent_after_ms}-silent-{health.device_id}"
    return DeviceAlert(
        id=alert_id,
        episode_id=alert_id,
        timestamp_ms=health.silent_after_ms or 0,
        kind=AlertKind.NO_SIGNAL,
        severity=Severity.WARNING,
        message="A device has stopped reporting. Check its power and its network.",
        started_at_ms=health.last_seen_ms,
        device_id=health.device_id,
    )
