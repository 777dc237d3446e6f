"""/health/alerts: reading them, and answering them."""

from typing import Annotated

from aws_lambda_powertools.event_handler.api_gateway import Router
from aws_lambda_powertools.event_handler.openapi.params import Path, Query
from pydantic import Field, Strict

from health_protocol.alerts import AlertResponse
from health_protocol.messages import LATEST_MS, Message
from health_protocol.times import MINUTE_MS
from lambdas.backend import backend
from lambdas.http.context import ID_PATTERN, Cursor, FromMs, ToMs, UserId, check_range, readable
from lambdas.http.description import DEVICES, PEOPLE, described
from lambdas.logic import alerts
from lambdas.pages import Page
from lambdas.storage.alerts import DeviceAlert

router = Router()

AlertId = Annotated[str, Path(pattern=ID_PATTERN)]


class Snooze(Message):
    """For up to a day."""

    minutes: Annotated[int, Field(ge=1, le=1440)]


class Feedback(Message):
    """False marks a false alarm."""

    genuine: Annotated[bool, Strict()]


@router.get("/health/alerts", **described("List alerts", PEOPLE | DEVICES))
def list_alerts(
    user_id: UserId = None,
    from_ms: FromMs = 0,
    to_ms: ToMs = LATEST_MS,
    limit: Annotated[int, Query(ge=1, le=500)] = 100,
    cursor: Cursor = None,
) -> Page[DeviceAlert]:
    """Newest first."""
    check_range(from_ms, to_ms)
    return alerts.page(backend(), readable(user_id), from_ms, to_ms, limit, cursor)


@router.get("/health/alerts/<alert_id>", **described("Read an alert", PEOPLE | DEVICES))
def read_alert(alert_id: AlertId, user_id: UserId = None) -> DeviceAlert:
    return alerts.find(backend(), readable(user_id), alert_id).alert


@router.post("/health/alerts/<alert_id>/acknowledge", **described("Acknowledge an alert", PEOPLE))
def acknowledge_alert(alert_id: AlertId, user_id: UserId = None) -> DeviceAlert:
    """Its episode pages nobody again."""
    response = AlertResponse(acknowledged_at_ms=backend().now_ms())
    return alerts.answer(backend(), readable(user_id), alert_id, response)


@router.post("/health/alerts/<alert_id>/snooze", **described("Snooze an alert", PEOPLE))
def snooze_alert(alert_id: AlertId, snooze: Snooze, user_id: UserId = None) -> DeviceAlert:
    """Pages wait until the snooze ends."""
    response = AlertResponse(snoozed_until_ms=backend().now_ms() + snooze.minutes * MINUTE_MS)
    return alerts.answer(backend(), readable(user_id), alert_id, response)


@router.post(
    "/health/alerts/<alert_id>/feedback", **described("Mark an alert true or false", PEOPLE)
)
def mark_alert(alert_id: AlertId, feedback: Feedback, user_id: UserId = None) -> DeviceAlert:
    """A false alarm pages nobody again."""
    response = AlertResponse(genuine=feedback.genuine)
    return alerts.answer(backend(), readable(user_id), alert_id, response)
