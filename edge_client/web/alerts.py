"""Alerts and the answers to them. A running monitor finds the answers in the store."""

from typing import Annotated, Any

from pydantic import Field, StrictBool
from starlette.exceptions import HTTPException

from edge_client.live.answers import alert_clock_ms
from edge_client.live.feed import read_live_state
from edge_client.sensors.clock import wall_ms
from edge_client.web.metrics import Between
from edge_client.web.replies import Call, page, route
from health_protocol.alerts import Alert, AlertResponse
from health_protocol.messages import Message


class _AlertsQuery(Between):
    """The cursor is the time and the id of the next alert."""

    limit: Annotated[int, Field(ge=1, le=1000)] = 100
    cursor: Annotated[str, Field(pattern=r"^\d{13}:.+$")] | None = None


class _Snooze(Message):
    minutes: Annotated[int, Field(ge=1, le=24 * 60, strict=True)]


class _Feedback(Message):
    genuine: StrictBool


def _now_ms(call: Call) -> int:
    return alert_clock_ms(read_live_state(call.home.folder))


def _place(alert: Alert) -> str:
    return f"{alert.timestamp_ms:013}:{alert.id}"


def _list(call: Call) -> dict[str, Any]:
    query = call.query(_AlertsQuery)
    newest_first = reversed(call.store.alerts.between(query.from_ms, query.to_ms))
    alerts = [a for a in newest_first if query.cursor is None or _place(a) <= query.cursor]
    following = _place(alerts[query.limit]) if len(alerts) > query.limit else None
    return page((alert.to_json() for alert in alerts[: query.limit]), following)


def _found(alert: Alert | None) -> dict[str, Any]:
    if alert is None:
        raise HTTPException(404, "there is no such alert")
    return alert.to_json()


def _one(call: Call) -> dict[str, Any]:
    return _found(call.store.alerts.get(call.request.path_params["id"]))


def _respond(call: Call, **answer: Any) -> dict[str, Any]:
    alert_id = call.request.path_params["id"]
    alert = call.store.alerts.get(alert_id)
    # The later answer stands, so this one must be later than any from a clock that is ahead.
    updated_at_ms = max(wall_ms(), alert.response.updated_at_ms + 1 if alert else 0)
    response = AlertResponse(updated_at_ms=updated_at_ms, **answer)
    return _found(call.store.alerts.respond(alert_id, response))


def _acknowledge(call: Call) -> dict[str, Any]:
    return _respond(call, acknowledged_at_ms=_now_ms(call))


def _snooze(call: Call) -> dict[str, Any]:
    return _respond(call, snoozed_until_ms=_now_ms(call) + call.body(_Snooze).minutes * 60_000)


def _feedback(call: Call) -> dict[str, Any]:
    return _respond(call, genuine=call.body(_Feedback).genuine)


ROUTES = [
    route("GET", "/health/alerts", _list),
    route("GET", "/health/alerts/{id}", _one),
    route("POST", "/health/alerts/{id}/acknowledge", _acknowledge),
    route("POST", "/health/alerts/{id}/snooze", _snooze),
    route("POST", "/health/alerts/{id}/feedback", _feedback),
]
