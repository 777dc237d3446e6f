"""Turns findings into episodes: one alert, more only as it gets worse, then an all-clear."""

from dataclasses import dataclass, field

from health_protocol.alerts import Alert, AlertKind, AllClear, Event, Severity
from health_protocol.samples import Activity
from health_protocol.times import HOUR_MS, MINUTE_MS

# The longest that a watch leaves between readings at rest. Across more, nothing is assumed.
_LONGEST_GAP_MS = 20 * MINUTE_MS
# After this long without a reading, what is found next is news again.
_ABANDONED_MS = HOUR_MS


@dataclass(frozen=True, slots=True)
class Finding:
    """What a check sees just now. `values` are the figures in the message."""

    kind: AlertKind
    severity: Severity
    since_ms: int
    message: str
    values: dict[str, float] = field(default_factory=dict)


class Hold:
    """Tells when a condition has lasted both so long and for so many readings."""

    def __init__(self, duration_ms: int, readings: int) -> None:
        self.since_ms = 0
        self.count = 0
        self._duration_ms = duration_ms
        self._readings = readings
        self._latest_ms = 0

    def has_lasted(self, time_ms: int, is_met: bool) -> bool:
        """Take the next reading."""
        if not is_met:
            self.count = 0
            return False
        if not self.count or not 0 <= time_ms - self._latest_ms <= _LONGEST_GAP_MS:
            self.since_ms, self.count = time_ms, 0
        self.count += 1
        self._latest_ms = time_ms
        return self.count >= self._readings and time_ms - self.since_ms >= self._duration_ms


class Episode:
    """One signal's open episode. `alert` is its latest alert, or None while all is well."""

    def __init__(self, *kinds: AlertKind) -> None:
        self.alert: Alert | None = None
        self._kinds = kinds
        self._seen_ms = 0

    def is_news(self, severity: Severity) -> bool:
        """Whether a finding this severe would be told."""
        return self.alert is None or severity.rank > self.alert.severity.rank

    def tell(
        self,
        time_ms: int,
        finding: Finding,
        activity: Activity | None = None,
        score: float | None = None,
        shares: dict[str, float] | None = None,
    ) -> Alert:
        """Open the episode, or raise its severity."""
        earlier = self.alert
        self.alert = Alert.raised(
            time_ms,
            finding.kind,
            finding.severity,
            finding.message,
            episode_id=earlier.episode_id if earlier else None,
            started_at_ms=earlier.started_at_ms if earlier else max(finding.since_ms, 0),
            activity=activity,
            score=score,
            shares=shares or {},
            values=finding.values,
        )
        self._seen_ms = time_ms
        return self.alert

    def clear(self, time_ms: int, message: str) -> list[Event]:
        """End the episode, if one is open."""
        alert, self.alert = self.alert, None
        if alert is None:
            return []
        episode_id, kind = alert.episode_id, alert.kind
        return [AllClear(episode_id=episode_id, timestamp_ms=time_ms, kind=kind, message=message)]

    def see(self, time_ms: int) -> list[Event]:
        """Note a reading during an episode. One that follows a long silence ends it."""
        seen_ms, self._seen_ms = self._seen_ms, time_ms
        if abs(time_ms - seen_ms) <= _ABANDONED_MS:
            return []
        return self.clear(time_ms, "The readings stopped before this episode was seen to end.")

    def resume(self, alerts: list[Alert], seen_ms: int) -> None:
        """Take up the episode that these stored alerts leave open. `seen_ms` is the last sample."""
        own = [alert for alert in alerts if alert.kind in self._kinds]
        if own and own[-1].cleared_at_ms is None:
            self.alert = own[-1]
            self._seen_ms = max(seen_ms, own[-1].timestamp_ms)
