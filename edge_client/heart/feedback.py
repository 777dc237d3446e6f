"""How a wearer's answers move their thresholds. The safety limits never move."""

from health_protocol.alerts import Alert, AlertKind
from health_protocol.times import DAY_MS

# An answer lapses after a season, as fitness and habits change.
FEEDBACK_MS = 90 * DAY_MS
# Each alert marked false is one step of caution, and each marked true takes half a step back.
_STEPS = {False: 1.0, True: -0.5}
_MOST_STEPS = 5.0

# What one step adds: to the model's log-odds, to a change or margin in rate, and to a night's rise.
EVIDENCE_A_STEP = 0.5
BPM_A_STEP = 4.0
NIGHT_BPM_A_STEP = 0.5


class Feedback:
    """Caution for each kind of alert, from 0 to 5 steps. An episode counts once."""

    def __init__(self) -> None:
        self._marked: dict[str, Alert] = {}

    def take(self, alert: Alert) -> None:
        """Note an alert's answer, in place of any earlier one to its episode."""
        earlier = self._marked.get(alert.episode_id)
        is_latest = not earlier or earlier.response.updated_at_ms <= alert.response.updated_at_ms
        if alert.response.genuine is not None and is_latest:
            self._marked[alert.episode_id] = alert

    def caution(self, kind: AlertKind, now_ms: int) -> float:
        """The steps of caution for a kind of alert just now."""
        if not self._marked:
            return 0.0
        steps = sum(
            _STEPS[bool(alert.response.genuine)]
            for alert in self._marked.values()
            if alert.kind is kind and now_ms - alert.timestamp_ms <= FEEDBACK_MS
        )
        return min(max(steps, 0.0), _MOST_STEPS)
