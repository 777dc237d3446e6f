"""Holds back alerts that are snoozed, or that come too often."""

from collections import defaultdict, deque
from collections.abc import Iterable

from edge_client.stage import History, Stage
from health_protocol.alerts import Alert, AlertKind, AllClear, Event, Severity
from health_protocol.times import DAY_MS, HOUR_MS, MINUTE_MS

# How many alerts of one kind may come in how long: the reference design's limits.
_RATE_LIMITS = {Severity.INFO: (1, 10 * MINUTE_MS), Severity.WARNING: (3, HOUR_MS)}
# How far back a restart looks for a snooze that is still running.
_SNOOZE_MEMORY_MS = 31 * DAY_MS
# Only a few episodes are ever open at once, and reminders never end with an all-clear.
_UNTOLD_KEPT = 64


class AlertGate(Stage):
    """Rate limits and snoozes, each kind by itself.

    CRITICAL alerts always pass. So do falls: their first alert is the wearer's chance to cancel.
    """

    def __init__(self) -> None:
        self._passed_ms: dict[tuple[AlertKind, Severity], deque[int]] = {}
        self._snoozes: dict[AlertKind, dict[str, int]] = defaultdict(dict)
        self._untold: deque[str] = deque(maxlen=_UNTOLD_KEPT)

    def admit(self, events: Iterable[Event]) -> list[Event]:
        """The events to pass on. An episode that was never told gets no all-clear."""
        return [event for event in events if self._passes(event)]

    def resume(self, history: History, now_ms: int) -> None:
        for alert in history.alerts_between(now_ms - _SNOOZE_MEMORY_MS, now_ms + 1):
            self._count(alert)
            self.respond(alert)

    def respond(self, alert: Alert) -> list[Event]:
        if alert.response.snoozed_until_ms is not None:
            self._snoozes[alert.kind][alert.id] = alert.response.snoozed_until_ms
        return []

    def _passes(self, event: Event) -> bool:
        if isinstance(event, AllClear):
            return event.episode_id not in self._untold
        if self._is_held(event):
            if event.episode_id == event.id:
                self._untold.append(event.episode_id)
            return False
        if event.episode_id in self._untold:
            self._untold.remove(event.episode_id)
        self._count(event)
        return True

    def _is_held(self, alert: Alert) -> bool:
        if alert.severity is Severity.CRITICAL or alert.kind is AlertKind.FALL:
            return False
        if alert.timestamp_ms < max(self._snoozes[alert.kind].values(), default=0):
            return True
        most, span_ms = _RATE_LIMITS[alert.severity]
        passed_ms = self._passed_ms.get((alert.kind, alert.severity), ())
        return sum(abs(alert.timestamp_ms - time_ms) < span_ms for time_ms in passed_ms) >= most

    def _count(self, alert: Alert) -> None:
        if alert.severity in _RATE_LIMITS:
            latest: deque[int] = deque(maxlen=_RATE_LIMITS[alert.severity][0])
            key = (alert.kind, alert.severity)
            self._passed_ms.setdefault(key, latest).append(alert.timestamp_ms)
