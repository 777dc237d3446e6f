"""Raises `fall` alerts, from acceleration at the sensor's own rate."""

from edge_client.falls.countdown import Countdown, fall_warning
from edge_client.falls.features import direction_before
from edge_client.falls.impacts import Impact, ImpactFinder
from edge_client.falls.judge import fall_scores
from edge_client.falls.recovery import Recovery
from edge_client.inference import Models
from edge_client.readings import Channel, Placement, Readings, Series
from edge_client.stage import History, Stage
from health_protocol.alerts import Alert, AlertKind, Event, Severity
from health_protocol.preferences import Falls, Preferences

# A fall older than this at a restart is history: to call carers for it would mislead them.
_RESUME_WITHIN_MS = 3_600_000
_CANCELLED = "The fall alert was answered."


class FallStage(Stage):
    """Warns 3 s after a fall's impact, and escalates unless the wearer answers or gets up."""

    def __init__(self, models: Models, placement: Placement) -> None:
        self._models = models
        self._placement = placement
        self._settings = Falls()
        self._finder = ImpactFinder()
        # A fall after an unanswered one opens a second episode.
        self._open: list[Countdown] = []
        self._owed: list[Event] = []
        self._now_ms = 0

    def configure(self, preferences: Preferences) -> None:
        if preferences.falls.enabled != self._settings.enabled:
            self._finder = ImpactFinder()
        self._settings = preferences.falls

    def observe(self, readings: Readings) -> list[Event]:
        accel = readings.series.get(Channel.ACCEL)
        events, self._owed = self._owed, []
        impacts = self._finder.feed(readings) if self._settings.enabled else []
        scores = fall_scores(impacts, self._models, self._placement) if impacts else []
        for impact, score in zip(impacts, scores, strict=True):
            if score is not None:
                cut = int(accel.time_ms.searchsorted(impact.judged_at_ms)) if accel else 0
                events += self._advance(accel and accel[:cut], impact.judged_at_ms)
                events += self._fell(impact, score)
                accel = accel and accel[cut:]
        events += self._advance(accel, readings.until_ms)
        return events

    def respond(self, alert: Alert) -> list[Event]:
        for countdown in self._open:
            if alert.episode_id == countdown.warning.episode_id and alert.is_dismissed:
                self._open.remove(countdown)
                return [countdown.end(self._now_ms, _CANCELLED)]
        return []

    def resume(self, history: History, now_ms: int) -> None:
        self._now_ms = now_ms
        episodes: dict[str, list[Alert]] = {}
        for alert in history.alerts_between(now_ms - _RESUME_WITHIN_MS, now_ms + 1):
            if alert.kind is AlertKind.FALL:
                episodes.setdefault(alert.episode_id, []).append(alert)
        for episode in episodes.values():
            if all(alert.cleared_at_ms is None for alert in episode):
                escalated = any(alert.severity is Severity.CRITICAL for alert in episode)
                due_ms = None if escalated else max(episode[0].respond_by_ms or 0, now_ms)
                self._open.append(Countdown(episode[0], due_ms, Recovery(now_ms)))
                for alert in episode:
                    self._owed += self.respond(alert)

    def notes(self) -> list[str]:
        if not self._settings.enabled:
            return ["Falls were not looked for: they are turned off in the settings."]
        if count := self._finder.cut_short:
            return [f"Jolts that were not checked for a fall, as the readings stopped: {count}."]
        return []

    def _fell(self, impact: Impact, score: float) -> list[Event]:
        for countdown in self._open:
            countdown.recovery.start_again(impact.judged_at_ms)
        if any(countdown.due_ms is not None for countdown in self._open):
            # A second fall must not put off the call for help.
            return []
        warning = fall_warning(impact, score, self._settings.countdown_s)
        upright = direction_before(impact) if self._placement is Placement.CHEST else None
        recovery = Recovery(impact.judged_at_ms, upright)
        self._open.append(Countdown(warning, warning.respond_by_ms, recovery))
        return [warning]

    def _advance(self, accel: Series | None, until_ms: int) -> list[Event]:
        self._now_ms = until_ms
        if not self._open:
            return []
        events = [event for countdown in self._open for event in countdown.advance(accel, until_ms)]
        self._open = [countdown for countdown in self._open if not countdown.is_over]
        return events
