"""Alerts as devices send them, and the answers that people give."""

from itertools import islice

from health_protocol.alerts import Alert, AlertResponse
from health_protocol.messages import LATEST_MS
from health_protocol.times import MINUTE_MS
from lambdas.backend import Backend
from lambdas.errors import NotFoundError
from lambdas.logic.callers import Device
from lambdas.pages import Page, first_page
from lambdas.storage.alerts import AlertRecord, Answer, DeviceAlert, alert_key

# An answer may be stored up to a request's length after its time, so the last minute is sent again.
_SETTLING_MS = MINUTE_MS
# About 100 KB of a receipt.
_MAX_RESPONSES = 500


def receive(backend: Backend, device: Device, alert: Alert) -> None:
    """Store an alert. A repeat, even a stale one, takes back no answer and no all-clear."""
    sent = DeviceAlert(**dict(alert), device_id=device.device_id)

    def merged(stored: AlertRecord | None) -> AlertRecord:
        if stored is None:
            return AlertRecord(alert=sent)
        return AlertRecord(alert=sent.answered(stored.alert.response)).with_alert(
            cleared_at_ms=sent.cleared_at_ms or stored.alert.cleared_at_ms
        )

    backend.alerts.modify(device.account.user_id, alert_key(alert.timestamp_ms, alert.id), merged)


def responses_for(
    backend: Backend, device: Device, after_ms: int
) -> tuple[dict[str, AlertResponse], int]:
    """Answers given in the cloud to this device's alerts, and the time to ask from next."""
    until_ms = backend.now_ms() - _SETTLING_MS
    waiting = backend.alerts.answers_after(device.account.user_id, device.device_id, after_ms)
    answers = list(islice(waiting, _MAX_RESPONSES))
    if len(answers) == _MAX_RESPONSES:
        until_ms = min(until_ms, answers[-1].given_at_ms - 1)
    responses: dict[str, AlertResponse] = {}
    for answer in answers:
        earlier = responses.get(answer.alert_id, AlertResponse())
        responses[answer.alert_id] = earlier.merged(answer.response)
    return responses, until_ms


def page(
    backend: Backend, user_id: str, from_ms: int, to_ms: int, limit: int, cursor: str | None
) -> Page[DeviceAlert]:
    found = backend.alerts.newest_first(user_id, from_ms, to_ms, cursor)
    return first_page(((position, record.alert) for position, record in found), limit)


def find(backend: Backend, user_id: str, alert_id: str) -> AlertRecord:
    if (record := backend.alerts.find(user_id, alert_id)) is None:
        raise NotFoundError("there is no such alert", "alertId")
    return record


def answer(backend: Backend, user_id: str, alert_id: str, response: AlertResponse) -> DeviceAlert:
    """Add to an alert's answers, and leave the result for its device's next sync."""
    found = find(backend, user_id, alert_id)
    now_ms = backend.now_ms()

    def answered(record: AlertRecord) -> AlertRecord:
        # This answer is the latest, whatever the clock of the device that gave the last one.
        time_ms = min(max(now_ms, record.alert.response.updated_at_ms + 1), LATEST_MS)
        latest = response.model_copy(update={"updated_at_ms": time_ms})
        return record.model_copy(update={"alert": record.alert.answered(latest)})

    key = alert_key(found.alert.timestamp_ms, alert_id)
    record = backend.alerts.modify(user_id, key, lambda r: r and answered(r)) or found
    if not record.raised_in_cloud:
        left = Answer(alert_id=alert_id, given_at_ms=now_ms, response=record.alert.response)
        backend.alerts.leave_answer(user_id, record.alert.device_id, left)
    return record.alert
