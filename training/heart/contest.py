"""Runs the product, its ablations and the simple detectors over the same recordings."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np

from edge_client.alerts.gate import AlertGate
from edge_client.heart.detector import MODEL_NAME
from edge_client.heart.stage import Checks, HeartStage
from edge_client.inference import Models
from edge_client.pipeline import Output
from edge_client.readings import Series
from edge_client.stage import Stage
from edge_client.windows import Window
from health_protocol.alerts import Event
from health_protocol.samples import DEFAULT_WINDOW_S, Sample
from health_protocol.times import MINUTE_MS
from training.compression.variants import Variant, load_variants
from training.datasets import Split, recordings
from training.heart.autoencoder import ERROR_THRESHOLD, errors_of, minutes_of
from training.heart.curves import Evidence, evidence_of
from training.heart.people import FIBRILLATION, RHYTHM_SETS
from training.heart.protocol import OTHER, STANDARD, Injected, inject
from training.heart.scoring import Score, counted_ms, heart_pipeline
from training.heart.simple import SIMPLE_DETECTORS, Grid, spaced
from training.heart.vitals import Vitals, labelled_spans

AUTOENCODER = "Reference LSTM autoencoder alone"
RULES, MODEL, PRODUCT = "Rules alone", "Released model alone", "vitaledge: model and rules"
WITH_STEPS = ("fitabase", "mmash")
# Its first weeks have no steps, and fewer checks can run in them.
COUNTED_WEEKS = "fitabase with steps"

_CALM_MS, _ONSET_MS = 30 * MINUTE_MS, 10 * MINUTE_MS
_ONSET_SHARE = 0.9


@dataclass
class Run:
    """One recording's pass: the product's output, each detector's alerts, and graded evidence."""

    output: Output
    alerts_ms: dict[str, list[int]]
    errors: Series


@dataclass
class Results:
    """`scores` is by detector and then by data set, "standard", "other" or "onsets"."""

    scores: dict[str, dict[str, Score]] = field(
        default_factory=lambda: defaultdict(partial(defaultdict, Score))
    )
    evidence: dict[str, list[Evidence]] = field(default_factory=lambda: defaultdict(list))
    windows: dict[str, list[Evidence]] = field(default_factory=lambda: defaultdict(list))
    delays_s: list[float] = field(default_factory=list)

    def count_alerts(self, part: str, run: Run, days: float, since_ms: int = 0) -> None:
        for detector, alerts_ms in run.alerts_ms.items():
            self.scores[detector][part].alerts += sum(time_ms >= since_ms for time_ms in alerts_ms)
            self.scores[detector][part].days += days

    def count_caught(self, part: str, run: Run, episodes: Sequence[Injected]) -> None:
        for detector, alerts_ms in run.alerts_ms.items():
            self.scores[detector][part].count_caught(episodes, alerts_ms)


class _Aside(Stage):
    """An ablation that sees the same windows as the product, and keeps its alerts to itself."""

    def __init__(self, checks: Checks) -> None:
        self.output = Output([], [])
        self._stage = HeartStage(Models(), DEFAULT_WINDOW_S, checks)
        self._gate = AlertGate()

    def process(self, windows: Sequence[Window], samples: Sequence[Sample]) -> list[Event]:
        self.output.events.extend(self._gate.admit(self._stage.process(windows, samples)))
        return []


def run_all(vitals: Vitals) -> Run:
    """Every detector on one recording, each from an empty baseline."""
    asides = {RULES: _Aside(Checks.RULES), MODEL: _Aside(Checks.MODEL)}
    output = vitals.through(heart_pipeline(before_heart=list(asides.values())))
    grid = Grid(vitals)
    alerts_ms = {name: spaced(grid.end_ms[found(grid)]) for name, found in SIMPLE_DETECTORS.items()}
    reference = load_variants(MODEL_NAME)[Variant.REFERENCE]
    minutes = minutes_of(output.samples)
    errors = errors_of(reference, minutes.inputs)
    is_high = errors > reference.metadata.thresholds[ERROR_THRESHOLD]
    alerts_ms[AUTOENCODER] = spaced(minutes.end_ms[is_high])
    alerts_ms |= {name: counted_ms(aside.output) for name, aside in asides.items()}
    alerts_ms[PRODUCT] = counted_ms(output)
    return Run(output, alerts_ms, Series(minutes.end_ms, errors.astype(np.float64)))


def add_person(results: Results, recording: Path, seed: int) -> None:
    """Score a recording as it is, and with episodes injected if it has steps."""
    dataset, vitals = recording.parent.name, Vitals.read(recording)
    natural = run_all(vitals)
    results.count_alerts(dataset, natural, vitals.days)
    if dataset == "fitabase":
        since_ms = int(vitals.steps.time_ms[0])
        days = vitals.days - vitals.until(since_ms).days
        results.count_alerts(COUNTED_WEEKS, natural, days, since_ms)
    if dataset in WITH_STEPS:
        _add_injected(results, vitals, natural, seed)


def _add_injected(results: Results, vitals: Vitals, natural: Run, seed: int) -> None:
    """Score a recording that has steps with the standard episodes, and then with the others."""
    changed, episodes = inject(vitals, STANDARD, seed)
    run = run_all(changed)
    results.count_caught("standard", run, episodes)
    for episode in episodes:
        during = [t for t in run.alerts_ms[PRODUCT] if episode.start_ms < t <= episode.end_ms]
        results.delays_s += [(time_ms - episode.start_ms) / 1000 for time_ms in during[:1]]

    errors = Evidence(natural.errors, run.errors, episodes, vitals.days)
    results.evidence[AUTOENCODER].append(errors)
    graded = (evidence_of(each.output) for each in (natural, run))
    for name, usual, with_episodes in zip((RULES, MODEL, PRODUCT), *graded, strict=True):
        results.evidence[name].append(Evidence(usual, with_episodes, episodes, vitals.days))
    results.windows[AUTOENCODER].append(errors)
    scores = (_scores(each.output.samples) for each in (natural, run))
    results.windows[PRODUCT].append(Evidence(next(scores), next(scores), episodes, vitals.days))

    changed, episodes = inject(vitals, OTHER, seed)
    results.count_caught("other", run_all(changed), episodes)


def add_onsets(results: Results, split: Split) -> None:
    """Score the real onsets of fibrillation."""
    for dataset in RHYTHM_SETS:
        for recording in recordings(dataset, split):
            if onsets := onsets_of(recording):
                vitals = Vitals.read(recording).until(onsets[-1].end_ms + MINUTE_MS)
                results.count_caught("onsets", run_all(vitals), onsets)


def onsets_of(recording: Path) -> list[Injected]:
    """At least 90% fibrillation or flutter for 10 minutes, after 30 recorded minutes without."""
    labelled = labelled_spans(recording)
    spans = [(start, end) for start, end, rhythm in labelled if rhythm in FIBRILLATION]

    def within_ms(first_ms: int, last_ms: int) -> int:
        return sum(max(min(end, last_ms) - max(start, first_ms), 0) for start, end in spans)

    return [
        Injected("onset", start_ms, start_ms + _ONSET_MS)
        for start_ms, _ in spans
        if start_ms - labelled[0][0] >= _CALM_MS
        and not within_ms(start_ms - _CALM_MS, start_ms)
        and within_ms(start_ms, start_ms + _ONSET_MS) >= _ONSET_SHARE * _ONSET_MS
    ]


def _scores(samples: Sequence[Sample]) -> Series:
    scored = [s for s in samples if s.anomaly_score is not None]
    ends_ms = np.array([s.timestamp_ms + 1000 * s.window_s for s in scored], np.int64)
    return Series(ends_ms, np.array([s.anomaly_score for s in scored], np.float64))
