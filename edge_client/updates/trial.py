"""Runs a new model beside the one in use, on the wearer's own recent data."""

import threading
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from edge_client.heart.detector import MODEL_NAME as HEART_MODEL
from edge_client.heart.effort import effort_steps
from edge_client.heart.quality import stored_bpm
from edge_client.heart.recall import PULSE_KINDS, episode_spans
from edge_client.inference import Model, Models
from edge_client.pipeline import Pipeline
from edge_client.readings import Channel, Placement, Readings, Series
from edge_client.store.store import Store
from health_protocol.alerts import Alert, AlertKind
from health_protocol.times import DAY_MS, HOUR_MS

# Two nights and days, and about two seconds of a laptop's time.
_STORED_MS = 2 * DAY_MS
# Raw motion is never stored, so this much is kept in memory: about 2 MB.
_MOTION_MS = 10 * 60_000
# An episode at the threshold can go either way between two sound models.
_EXTRA_EPISODES = 1
# A model that always alerts has only one episode, which never ends.
_EXTRA_ANOMALOUS_SHARE = 0.1
# Two models that are each right 85% of the time agree at least this often.
_LEAST_AGREEMENT = 0.7
_FEWEST_WINDOWS = 60
_JUDGED_KINDS = (*PULSE_KINDS, AlertKind.FALL)


class RecentMotion:
    """The last minutes of readings that hold motion. One thread adds, and any other takes."""

    def __init__(self, placement: Placement) -> None:
        self.placement = placement
        self._readings: deque[Readings] = deque()
        self._lock = threading.Lock()
        self._first_ms: int | None = None
        self._last_ms = 0

    @property
    def is_filling(self) -> bool:
        """Whether the monitor has run too short a time to tell what motion there is."""
        return self._first_ms is None or abs(self._last_ms - self._first_ms) < _MOTION_MS

    def add(self, readings: Readings) -> None:
        self._last_ms = readings.until_ms
        if self._first_ms is None:
            self._first_ms = readings.until_ms
        if Channel.ACCEL not in readings.series:
            return
        with self._lock:
            if self._readings and readings.until_ms < self._readings[-1].until_ms:
                self._readings.clear()  # The clock was set back.
            self._readings.append(readings)
            while readings.until_ms - self._readings[0].until_ms > _MOTION_MS:
                self._readings.popleft()

    def take(self) -> list[Readings]:
        with self._lock:
            return list(self._readings)


@dataclass
class _Outcome:
    """What one model made of some readings: its alerts, and what it called each window."""

    anomalous_windows: int = 0
    alerts: list[Alert] = field(default_factory=list)
    names: list[str | None] = field(default_factory=list)


@dataclass(frozen=True)
class Trial:
    """`others` are the models that run beside the one on trial."""

    store: Store
    others: Sequence[Model] = ()
    motion: RecentMotion | None = None

    def is_ready_for(self, name: str) -> bool:
        return name == HEART_MODEL or not (self.motion and self.motion.is_filling)

    def objection(self, candidate: Model, current: Model) -> str | None:
        """Why the candidate is worse for this wearer, if it is. With no data there is none."""
        end_ms = (self.store.samples.latest_ms() or 0) + 1
        start_ms = max(end_ms - _STORED_MS, 0)
        answered = self.store.alerts.between(start_ms, end_ms + HOUR_MS)
        genuine = episode_spans(alert for alert in answered if alert.response.genuine)
        stored = list(self._vitals(start_ms, end_ms))
        new, old = (self._run(model, stored, Placement.WRIST) for model in (candidate, current))
        if any(_catches(old, span) and not _catches(new, span) for span in genuine):
            return "it misses an episode that the wearer marked true"
        found = _worse(new, old, genuine)
        if not found and self.motion and (readings := self.motion.take()):
            new, old = (self._run(m, readings, self.motion.placement) for m in (candidate, current))
            found = _worse(new, old, genuine)
        return found

    def _run(self, model: Model, source: Iterable[Readings], placement: Placement) -> _Outcome:
        # Copies, since an interpreter serves one thread and the monitor's are in use.
        models = {m.metadata.name: Model(m.content, m.metadata) for m in (*self.others, model)}
        outcome = _Outcome()
        for output in Pipeline(placement=placement, models=Models(models)).run(source):
            outcome.alerts += [alert for alert in output.alerts if alert.kind in _JUDGED_KINDS]
            outcome.anomalous_windows += sum(bool(s.is_anomalous) for s in output.samples)
            outcome.names += [sample.posture or sample.activity for sample in output.samples]
        return outcome

    def _vitals(self, start_ms: int, end_ms: int) -> Iterator[Readings]:
        """The stored heart rate and effort as readings, an hour at a time."""
        for hour_ms in range(start_ms, end_ms, HOUR_MS):
            until_ms = min(hour_ms + HOUR_MS, end_ms)
            if samples := list(self.store.samples.between(hour_ms, until_ms)):
                times_ms = np.array([sample.timestamp_ms for sample in samples], np.int64)
                measures = {Channel.HEART_RATE: stored_bpm, Channel.STEPS: effort_steps}
                series = {}
                for channel, measure in measures.items():
                    values = np.array([measure(sample) for sample in samples], np.float64)
                    if (is_read := values >= 0).any():
                        series[channel] = Series(times_ms[is_read], values[is_read])
                yield Readings(series, until_ms)


def _worse(new: _Outcome, old: _Outcome, genuine: Sequence[tuple[int, int]]) -> str | None:
    raised, before = (_episodes_outside(outcome, genuine) for outcome in (new, old))
    if raised > before + _EXTRA_EPISODES:
        return f"on this wearer's recent data it alerts {raised} times, against {before}"
    longer = (new.anomalous_windows - old.anomalous_windows) / max(len(old.names), _FEWEST_WINDOWS)
    if longer > _EXTRA_ANOMALOUS_SHARE:
        return f"on this wearer's recent data it alerts for {longer:.0%} more of the time"
    agreed = [a == b for a, b in zip(new.names, old.names, strict=True) if b]
    if len(agreed) >= _FEWEST_WINDOWS and (share := sum(agreed) / len(agreed)) < _LEAST_AGREEMENT:
        return f"on this wearer's recent data it agrees on the activity {share:.0%} of the time"
    return None


def _episodes_outside(outcome: _Outcome, spans: Sequence[tuple[int, int]]) -> int:
    return len({a.episode_id for a in outcome.alerts if not any(_in(a, span) for span in spans)})


def _catches(outcome: _Outcome, span: tuple[int, int]) -> bool:
    return any(_in(alert, span) for alert in outcome.alerts)


def _in(alert: Alert, span: tuple[int, int]) -> bool:
    return span[0] <= alert.timestamp_ms <= span[1]
