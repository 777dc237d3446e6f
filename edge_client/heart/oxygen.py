"""Watches blood oxygen against the wearer's limit."""

from edge_client.heart.durations import in_words
from edge_client.heart.episodes import Episode, Finding, Hold
from edge_client.heart.score import CRITICAL_SCORE, WARNING_SCORE, oxygen_score
from health_protocol.alerts import AlertKind, Event, Severity
from health_protocol.preferences import Limits
from health_protocol.samples import Sample
from health_protocol.times import MINUTE_MS

# Long enough to pass over a moved finger, and well inside the minute in which help should know.
_LOW_FOR_MS = 15_000
_LOW_READINGS = 2
_CRITICAL_BELOW_LIMIT = 5
# Oximeters are accurate to about two points, so a reading at the limit is no recovery.
_RECOVERED_ABOVE_LIMIT = 2
_RECOVERED_FOR_MS = MINUTE_MS
# For a wearer who lives just above the limit.
_SETTLED_FOR_MS = 10 * MINUTE_MS


class OxygenWatch:
    """Nothing here is learned, so it holds from the first reading and no answer moves it."""

    def __init__(self) -> None:
        self.episode = Episode(AlertKind.SPO2)
        self.limit = Limits().low_spo2
        self._low = Hold(_LOW_FOR_MS, _LOW_READINGS)
        self._very_low = Hold(_LOW_FOR_MS, _LOW_READINGS)
        self._recovered = Hold(_RECOVERED_FOR_MS, _LOW_READINGS)
        self._settled = Hold(_SETTLED_FOR_MS, _LOW_READINGS)

    def judge(self, sample: Sample, end_ms: int, percent: float) -> list[Event]:
        """Take a trusted reading, and add it to the sample's verdict."""
        is_low = percent < self.limit
        score = oxygen_score(percent, self.limit)
        if not is_low and self.episode.alert is None:
            self._low.count = self._very_low.count = 0
            _add_verdict(sample, score, False)
            return []
        events = self.episode.see(end_ms) if self.episode.alert else []
        has_been_low = self._low.has_lasted(end_ms, is_low)
        is_critical = self._very_low.has_lasted(
            end_ms, percent < self.limit - _CRITICAL_BELOW_LIMIT
        )
        recovered = self._recovered.has_lasted(
            end_ms, percent >= min(self.limit + _RECOVERED_ABOVE_LIMIT, 98)
        )
        settled = self._settled.has_lasted(end_ms, not is_low)

        is_anomalous = has_been_low or (is_low and self.episode.alert is not None)
        if is_anomalous:
            score = CRITICAL_SCORE if is_critical else WARNING_SCORE
        _add_verdict(sample, score, is_anomalous)

        severity = Severity.CRITICAL if is_critical else Severity.WARNING
        if has_been_low and self.episode.is_news(severity):
            finding = self._finding(severity, end_ms, percent, sample.window_s)
            events.append(self.episode.tell(end_ms, finding, sample.activity, score, {"spo2": 1.0}))
        elif (recovered or settled) and self.episode.alert:
            events += self.episode.clear(end_ms, f"Blood oxygen is back at {percent:.0f}%.")
        return events

    def _finding(self, severity: Severity, end_ms: int, percent: float, window_s: int) -> Finding:
        since_ms = self._low.since_ms - 1000 * window_s
        # Rounded down, or 89.6 would read as the limit itself.
        message = (
            f"Blood oxygen is {int(percent)}%, and has been under your limit of {self.limit}% "
            f"for {in_words(end_ms - since_ms)}."
        )
        values = {
            "spo2_percent": percent,
            "limit_percent": self.limit,
            "duration_s": (end_ms - since_ms) / 1000,
        }
        return Finding(AlertKind.SPO2, severity, since_ms, message, values)


def _add_verdict(sample: Sample, score: float, is_anomalous: bool) -> None:
    """The sample keeps the worse of this verdict and the pulse's."""
    if sample.anomaly_score is None or score > sample.anomaly_score:
        sample.anomaly_score = score
    if not sample.is_anomalous:
        sample.is_anomalous = is_anomalous
