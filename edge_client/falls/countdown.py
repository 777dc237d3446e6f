"""What follows a fall: a warning, time to cancel it, and then a call for help."""

from edge_client.falls.impacts import Impact
from edge_client.falls.recovery import Recovery
from edge_client.readings import Series
from health_protocol.alerts import Alert, AlertKind, AllClear, Event, Severity


def fall_warning(impact: Impact, score: float, countdown_s: int) -> Alert:
    """The first alert of a fall."""
    return Alert.raised(
        impact.judged_at_ms,
        AlertKind.FALL,
        Severity.WARNING,
        f"Possible fall: an impact of {impact.peak_g:.1f} g. If you are all right, acknowledge "
        f"this or get up and move within {countdown_s} s; otherwise it becomes critical.",
        started_at_ms=impact.time_ms,
        score=round(score, 2),
        values={"impact_g": round(impact.peak_g, 1), "countdown_s": countdown_s},
        respond_by_ms=impact.judged_at_ms + countdown_s * 1000,
    )


class Countdown:
    """One fall's episode, which stays open until the wearer answers or is up again.

    `due_ms` is when it becomes critical, and None once it has.
    """

    def __init__(self, warning: Alert, due_ms: int | None, recovery: Recovery) -> None:
        self.warning = warning
        self.due_ms = due_ms
        self.recovery = recovery
        self.is_over = False

    def advance(self, accel: Series | None, until_ms: int) -> list[Event]:
        """Move on to `until_ms`. A silent sensor cancels nothing."""
        events: list[Event] = []
        up_at_ms = self.recovery.feed(accel, until_ms)
        if self.due_ms is not None and self.due_ms < (up_at_ms or until_ms + 1):
            events.append(self._critical(self.due_ms))
            self.due_ms = None
        if up_at_ms is not None:
            events.append(self.end(up_at_ms, "Up and moving again after the possible fall."))
        return events

    def end(self, time_ms: int, message: str) -> AllClear:
        """Close the episode."""
        self.is_over = True
        return AllClear(
            episode_id=self.warning.episode_id,
            timestamp_ms=max(time_ms, self.warning.timestamp_ms),
            kind=AlertKind.FALL,
            message=message,
        )

    def _critical(self, time_ms: int) -> Alert:
        waited_s = round((time_ms - self.warning.timestamp_ms) / 1000)
        return Alert.raised(
            time_ms,
            AlertKind.FALL,
            Severity.CRITICAL,
            f"Possible fall, with no answer and no sign of getting up for {waited_s} s. "
            "Check on the wearer now.",
            episode_id=self.warning.episode_id,
            started_at_ms=self.warning.started_at_ms,
            score=self.warning.score,
            values={"waited_s": waited_s},
        )
