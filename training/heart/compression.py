"""One figure for each form of the anomaly model, for the table of compression."""

from functools import cache

import numpy as np

from edge_client.activity.steps import StepActivity
from edge_client.heart.detector import Detector
from edge_client.heart.features import Features, Floats, features_of
from edge_client.heart.learning.tracks import UNKNOWN, Mark, track_of
from edge_client.inference import Model
from edge_client.pipeline import Pipeline
from health_protocol.times import MINUTE_MS
from training.datasets import Split, recordings
from training.heart.autoencoder import ERROR_THRESHOLD, errors_of, minutes_of
from training.heart.contest import WITH_STEPS
from training.heart.curves import WindowFigures, separation
from training.heart.protocol import STANDARD, inject
from training.heart.vitals import Vitals

# At the reference design's 95.3% every form catches everything, and none can be told from another.
_SPECIFICITY = 0.999
_USUAL_MINUTES_A_DAY = 1000
# The minutes after an episode are neither part of it nor usual.
_AFTERMATH_MS = 30 * MINUTE_MS


def compression_score(model: Model, split: Split) -> str:
    """The model's cell in the table that compares its forms."""
    figures = minute_separation(model, split)
    return f"{figures.sensitivity:.1%} at {_SPECIFICITY:.1%} specificity, AUC {figures.auc:.4f}"


def minute_separation(model: Model, split: Split) -> WindowFigures:
    """How well the model alone, at the end of a minute, tells injected minutes from usual ones."""
    is_reference = ERROR_THRESHOLD in model.metadata.thresholds
    detector = Detector(model)
    values, truths = [], []
    for features, minutes, is_injected in _minutes(split):
        values.append(errors_of(model, minutes) if is_reference else detector.weigh(features)[1])
        truths.append(is_injected)
    value, truth = np.concatenate(values), np.concatenate(truths)
    return separation(value[truth], value[~truth], _SPECIFICITY)


@cache
def _minutes(split: Split) -> list[tuple[Features, Floats, np.ndarray]]:
    rng = np.random.default_rng(0)
    people = []
    for recording in (r for dataset in WITH_STEPS for r in recordings(dataset, split)):
        vitals, episodes = inject(Vitals.read(recording), STANDARD, seed=0)
        samples = vitals.through(Pipeline(stages=[StepActivity()])).samples
        track = track_of(samples, [Mark(start, end, UNKNOWN) for _, start, end in episodes])
        end_ms, inputs = minutes_of(samples)
        is_injected, is_usual = np.zeros(len(end_ms), np.bool_), np.ones(len(end_ms), np.bool_)
        for _, start, end in episodes:
            is_injected |= (end_ms >= start + MINUTE_MS // 2) & (end_ms <= end)
            is_usual &= (end_ms <= start) | (end_ms > end + _AFTERMATH_MS)
        chosen = is_injected | is_usual & (rng.random(len(end_ms)) < _USUAL_MINUTES_A_DAY / 1440)
        read = np.flatnonzero(track.bpm > 0)
        ends = read[track.end_ms[read].searchsorted(end_ms[chosen], "right") - 1]
        people.append((features_of(track.contexts(ends)), inputs[chosen], is_injected[chosen]))
    return people
