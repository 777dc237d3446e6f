"""The answers that a person can give to an alert, from a key press or from a command."""

from collections.abc import Sequence

from edge_client.live.state import LiveState
from edge_client.sensors.clock import wall_ms
from health_protocol.alerts import Alert, AlertKind, AlertResponse, Severity

DEFAULT_SNOOZE_MIN = 30


def alert_clock_ms(monitor: LiveState | None) -> int:
    """The time by which stored alerts are dated and snoozed. In a replay it is not the present."""
    return monitor.now_ms if monitor and monitor.stored and monitor.now_ms else wall_ms()


def acknowledged(now_ms: int) -> AlertResponse:
    return AlertResponse(acknowledged_at_ms=now_ms, updated_at_ms=now_ms)


def snoozed(now_ms: int, minutes: int = DEFAULT_SNOOZE_MIN) -> AlertResponse:
    return AlertResponse(snoozed_until_ms=now_ms + minutes * 60_000, updated_at_ms=now_ms)


def marked(now_ms: int, genuine: bool) -> AlertResponse:
    return AlertResponse(genuine=genuine, updated_at_ms=now_ms)


def goes_on(alert: Alert) -> bool:
    """Whether its episode has neither ended nor been dismissed."""
    return alert.cleared_at_ms is None and not alert.is_dismissed


def most_pressing(alerts: Sequence[Alert]) -> Alert | None:
    """What an answer without a name is for: a fall or a CRITICAL that goes on, else the newest."""

    def urgency(alert: Alert) -> tuple[bool, bool, int]:
        is_fall, is_critical = alert.kind is AlertKind.FALL, alert.severity is Severity.CRITICAL
        return is_fall and goes_on(alert), is_critical and goes_on(alert), alert.timestamp_ms

    return max(alerts, key=urgency, default=None)
