"""Brings the limits, the rule and the model together into one verdict on the pulse."""

from math import exp

from edge_client.heart import score
from edge_client.heart.baselines import Usual
from edge_client.heart.detector import Verdict
from edge_client.heart.effort import Effort
from edge_client.heart.episodes import Episode, Finding
from edge_client.heart.feedback import BPM_A_STEP, Feedback
from edge_client.heart.limits import SafetyLimits
from edge_client.heart.misfit import Misfit
from edge_client.heart.moment import Moment
from edge_client.heart.recovery import Recovery
from edge_client.heart.sudden import sudden_finding
from health_protocol.alerts import AlertKind, Event, Severity
from health_protocol.samples import Sample
from health_protocol.times import HOUR_MS, MINUTE_MS

# The names of the shares for `Verdict.margins`.
_SIGNALS = ("rise", "drop", "irregularity")
# The end of an episode is itself a sudden change.
_AFTERMATH_MS = 4 * MINUTE_MS
# An open episode must not hide another: a pulse that later turns uneven, or jumps this much higher.
_FRESH_AFTER_MS = 10 * MINUTE_MS
_FURTHER_RISE_BPM = 20.0
# Few people exercise between midnight and this hour.
_SMALL_HOURS_MS = 5 * HOUR_MS


class PulseWatch:
    """A fast, slow and uneven pulse share one episode, since one event is often two of them."""

    def __init__(self, effort: Effort, feedback: Feedback, *, has_rules: bool) -> None:
        self.episode = Episode(AlertKind.HEART_RATE, AlertKind.IRREGULAR)
        self.safety = SafetyLimits(effort)
        self._misfit = Misfit(effort)
        self._feedback = feedback
        self._has_rules = has_rules
        self._recovery = Recovery()
        self._verdict: Verdict | None = None
        self._cleared_ms = 0
        self._has_been_uneven = False
        self._model_score = 0.0
        self._range_score = 0.0
        self._calm_score = 0.0
        self._finding: Finding | None = None

    def look(self, moment: Moment, verdict: Verdict | None, of_day_ms: int) -> None:
        """Run the rule and weigh the verdict, which sparse readings have none of."""
        self._verdict, self._finding = verdict, None
        if self._has_rules:
            caution = self._feedback.caution(AlertKind.HEART_RATE, moment.end_ms)
            # Watches read every few seconds during a workout.
            may_be_exercise = verdict is not None and of_day_ms >= _SMALL_HOURS_MS
            self._finding = self._misfit.check(moment, caution * BPM_A_STEP, may_be_exercise)
        if verdict and verdict.margin > 0 and abs(moment.end_ms - self._cleared_ms) > _AFTERMATH_MS:
            self._finding = _worse(sudden_finding(verdict, moment, self._feedback), self._finding)
        self._model_score = score.model_score(verdict.unusual) if verdict else 0.0
        self._range_score = score.range_score(self._misfit.excess)
        self._calm_score = score.combined(self._model_score, self._range_score, False, False)

    def judge(
        self, sample: Sample, end_ms: int, bpm: float, changed_ms: int, usual: Usual, quiet: Usual
    ) -> list[Event]:
        """Give a window with a trusted rate its score, and tell what is news."""
        is_near = self._has_rules and self.safety.is_near(end_ms, bpm)
        if not is_near and self._finding is None and self.episode.alert is None:
            sample.anomaly_score, sample.is_anomalous = self._calm_score, False
            return []
        moment = Moment(end_ms, bpm, sample.activity, usual, quiet)
        events = self.episode.see(end_ms) if self.episode.alert else []
        breach = self.safety.check(moment, changed_ms) if is_near else None
        finding = _worse(breach, self._finding)
        is_critical = finding is not None and finding.severity is Severity.CRITICAL
        self._finding = None
        if finding and (self.episode.is_news(finding.severity) or self._is_further(finding)):
            earlier = self.episode.alert
            self._has_been_uneven = earlier is not None and (
                self._has_been_uneven or earlier.kind is AlertKind.IRREGULAR
            )
            self._recovery = Recovery()
            level = score.combined(self._model_score, self._range_score, True, is_critical)
            shares = self._shares(finding)
            events.append(self.episode.tell(end_ms, finding, sample.activity, level, shares))
        elif self.episode.alert and (
            words := self._recovery.all_clear(self.episode.alert, moment, finding is not None)
        ):
            events += self.episode.clear(end_ms, words)
            self._cleared_ms = end_ms
        sample.is_anomalous = self.episode.alert is not None and not self._recovery.is_back
        sample.anomaly_score = score.combined(
            self._model_score, self._range_score, sample.is_anomalous, is_critical
        )
        return events

    def _is_further(self, finding: Finding) -> bool:
        """Whether something fresh has made an open episode worse, within the same severity."""
        alert = self.episode.alert
        if alert is None or finding.severity is not alert.severity:
            return False
        if finding.since_ms < alert.timestamp_ms + _FRESH_AFTER_MS:
            return False
        if finding.kind is AlertKind.IRREGULAR and not (
            self._has_been_uneven or alert.kind is finding.kind
        ):
            return True
        bpm = finding.values["heart_rate_bpm"]
        earlier_bpm = max(
            alert.values.get("heart_rate_bpm", bpm), finding.values.get("before_bpm", bpm)
        )
        return bpm - earlier_bpm >= _FURTHER_RISE_BPM

    def _shares(self, finding: Finding) -> dict[str, float]:
        weights = {"usual_range": score.weight_of(self._range_score)}
        if self._verdict:
            weight = score.weight_of(self._model_score)
            for name, margin in zip(_SIGNALS, self._verdict.margins, strict=True):
                weights[name] = weight * exp(margin - self._verdict.margin)
        if "limit_bpm" in finding.values:
            weights["safety_limit"] = score.weight_of(score.CRITICAL_SCORE)
        return score.shares_of(weights)


def _worse(first: Finding | None, second: Finding | None) -> Finding | None:
    if first is None or second is None:
        return first or second
    return second if second.severity.rank > first.severity.rank else first
