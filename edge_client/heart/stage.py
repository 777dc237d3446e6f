"""The stage that judges heart rate and blood oxygen."""

from collections.abc import Sequence
from enum import Flag, auto
from itertools import groupby

from edge_client.heart.baselines import BASELINE_MS, REFRESH_MS, Baselines
from edge_client.heart.coverage import Coverage
from edge_client.heart.detector import FEWEST_READINGS_FOR_SWINGS, MODEL_NAME, Detector, Verdict
from edge_client.heart.effort import MOVING, Effort, effort_steps
from edge_client.heart.features import CONTEXT_SLOTS, SLOT_MS
from edge_client.heart.feedback import FEEDBACK_MS, NIGHT_BPM_A_STEP, Feedback
from edge_client.heart.moment import Moment
from edge_client.heart.oxygen import OxygenWatch
from edge_client.heart.pace import Pace
from edge_client.heart.pulse import PulseWatch
from edge_client.heart.quality import Fault, SignalQuality, stored_bpm
from edge_client.heart.recall import LEFT_OUT_MS, earlier_nights, episode_spans, with_episodes
from edge_client.heart.resting import local_ms
from edge_client.heart.trace import Trace
from edge_client.heart.trend import RestingTrend
from edge_client.inference import Models
from edge_client.stage import History, Stage
from edge_client.windows import Window
from health_protocol.alerts import Alert, AlertKind, Event
from health_protocol.baselines import Baseline
from health_protocol.preferences import Preferences
from health_protocol.samples import Sample
from health_protocol.times import DAY_MS


class Checks(Flag):
    """The two halves of the pulse's verdict, which an ablation runs alone."""

    RULES = auto()
    MODEL = auto()
    BOTH = RULES | MODEL


class HeartStage(Stage):
    """Scores each window, and raises `heart_rate`, `irregular`, `spo2` and `resting_trend`."""

    def __init__(self, models: Models, window_s: int, checks: Checks = Checks.BOTH) -> None:
        self._models = models
        self._window_ms = 1000 * window_s
        self._quality = SignalQuality()
        self._baselines = Baselines()
        self._trace = Trace()
        self._effort = Effort()
        self._feedback = Feedback()
        self._pulse = PulseWatch(self._effort, self._feedback, has_rules=Checks.RULES in checks)
        self._oxygen = OxygenWatch()
        self._trend = RestingTrend()
        self._coverage = Coverage()
        self._checks = checks
        self._detector = Detector(None)
        self._block: int | None = None
        self._pace = Pace()

    def process(self, windows: Sequence[Window], samples: Sequence[Sample]) -> list[Event]:
        events: list[Event] = []
        pairs = zip(windows, samples, strict=True)
        for block, group in groupby(pairs, lambda pair: pair[0].start_ms // REFRESH_MS):
            self._enter(block)
            self._process_block(list(group), events)
        self._coverage.windows += len(windows)
        return events

    def resume(self, history: History, now_ms: int) -> None:
        alerts = history.alerts_between(now_ms - FEEDBACK_MS, now_ms + 1)
        for alert in alerts:
            self._feedback.take(alert)
        for sample in earlier_nights(history, now_ms):
            self._trend.gather(sample)
        seen_ms = 0
        week = history.samples_between(now_ms - BASELINE_MS, now_ms)
        for sample, is_in_episode in with_episodes(week, episode_spans(alerts)):
            seen_ms = sample.timestamp_ms
            self._recall(sample, is_in_episode, now_ms - seen_ms <= CONTEXT_SLOTS * SLOT_MS)
        for watch in (self._pulse, self._oxygen, self._trend):
            watch.episode.resume(alerts, seen_ms)

    def configure(self, preferences: Preferences) -> None:
        self._pulse.safety.limits = preferences.limits
        self._oxygen.limit = preferences.limits.low_spo2

    def respond(self, alert: Alert) -> list[Event]:
        self._feedback.take(alert)
        return []

    def baselines(self) -> list[Baseline]:
        """What has been learned for each activity."""
        return self._baselines.report()

    def notes(self) -> list[str]:
        return self._coverage.notes(self._quality.faults, self._trend.has_compared)

    def _enter(self, block: int) -> None:
        if block != self._block:
            self._block = block
            self._baselines.refresh(block * REFRESH_MS)
            self._trace.begin(block * REFRESH_MS)

    def _recall(self, sample: Sample, is_in_episode: bool, is_recent: bool) -> None:
        time_ms, bpm = sample.timestamp_ms, stored_bpm(sample)
        self._enter(time_ms // REFRESH_MS)
        self._trend.gather(sample)
        if bpm is not None and not is_in_episode:
            self._baselines.add(time_ms, sample.activity, bpm)
        if is_recent:
            steps = effort_steps(sample)
            self._trace.add(time_ms, bpm, steps)
            if steps is not None:
                self._effort.add(time_ms, steps)

    def _process_block(self, pairs: list[tuple[Window, Sample]], events: list[Event]) -> None:
        """The model's input waits for no verdict of the same block, so it is made in one batch."""
        measured: list[tuple[float | None, float | None, int]] = []
        places: dict[int, int] = {}
        for index, (window, sample) in enumerate(pairs):
            bpm = self._quality.trusted_bpm(window, sample.activity in MOVING)
            steps = effort_steps(sample)
            measured.append((bpm, steps, self._quality.changed_ms))
            place = self._trace.add(window.start_ms, bpm, steps)
            if bpm is None and window.heart_rates and self._quality.latest_fault is Fault.FROZEN:
                self._trace.retract(self._quality.changed_ms - self._window_ms)
            elif place is not None and bpm and self._pace.is_due(window.end_ms, bpm):
                places[index] = place
        looks = (
            dict(zip(places, self._verdicts(list(places.values())), strict=True)) if places else {}
        )

        for index, (window, sample) in enumerate(pairs):
            bpm, steps, changed_ms = measured[index]
            if steps is not None:
                self._effort.add(window.start_ms, steps)
            if bpm is not None:
                self._coverage.unlooked += 1
                if index in looks:
                    self._take_look(sample, window.end_ms, bpm, looks[index])
                events += self._judge_pulse(sample, window.end_ms, bpm, changed_ms)
            elif window.heart_rates:
                # With no usual range beside it, this marks a stored rate as distrusted.
                sample.is_anomalous = False
            if window.spo2 is not None and window.contact is not False:
                self._coverage.has_oxygen = True
                events += self._oxygen.judge(sample, window.end_ms, window.spo2)
            if (day := self._trend.gather(sample)) is not None:
                caution = self._feedback.caution(AlertKind.RESTING_TREND, window.end_ms)
                events += self._trend.compare(day, window.end_ms, caution * NIGHT_BPM_A_STEP)

    def _verdicts(self, places: list[int]) -> Sequence[Verdict | None]:
        if not self._checks:
            return [None] * len(places)
        model = self._models.get(MODEL_NAME) if Checks.MODEL in self._checks else None
        if model is not self._detector.model:
            self._detector = Detector(model, has_rules=Checks.RULES in self._checks)
        return self._detector.verdicts(self._trace.contexts(places, self._baselines.for_model()))

    def _take_look(self, sample: Sample, end_ms: int, bpm: float, verdict: Verdict | None) -> None:
        usual, quiet = self._baselines.usual(sample.activity), self._baselines.quiet()
        moment = Moment(end_ms, bpm, sample.activity, usual, quiet)
        self._pulse.look(moment, verdict, local_ms(sample) % DAY_MS)
        self._coverage.look(
            has_changes=verdict is not None,
            has_swings=verdict is not None and verdict.readings >= FEWEST_READINGS_FOR_SWINGS,
            has_motion=sample.activity is not None or self._effort.is_known(end_ms),
        )

    def _judge_pulse(self, sample: Sample, end_ms: int, bpm: float, changed_ms: int) -> list[Event]:
        baselines = self._baselines
        usual = baselines.usual(sample.activity)
        sample.usual_low_bpm, sample.usual_high_bpm = round(usual.low_bpm), round(usual.high_bpm)
        events = self._pulse.judge(sample, end_ms, bpm, changed_ms, usual, baselines.quiet())
        alert = self._pulse.episode.alert
        since_ms = (alert.started_at_ms or 0) if alert else 0
        if alert is None or end_ms - since_ms > LEFT_OUT_MS:
            baselines.add(sample.timestamp_ms, sample.activity, bpm)
        elif events:
            baselines.withdraw(since_ms - self._window_ms)
        return events
