"""What a detector's graded evidence gives at every threshold."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from edge_client.heart.detector import FEWEST_RECENT_READINGS, MODEL_NAME, Detector
from edge_client.heart.features import features_of
from edge_client.heart.learning.tracks import marks_of, track_of
from edge_client.heart.pace import LOOK_MS
from edge_client.inference import Models
from edge_client.pipeline import Output
from edge_client.readings import Series
from health_protocol.times import MINUTE_MS
from training.heart.protocol import Injected
from training.heart.simple import spaced
from training.heart.vitals import between

# The specificity at which the reference design reports its sensitivity.
_SPECIFICITY = 0.953


class Evidence(NamedTuple):
    """A detector's values, each at the end of its window, without and with injected episodes."""

    natural: Series
    injected: Series
    episodes: Sequence[Injected]
    days: float


class WindowFigures(NamedTuple):
    """How well values tell the minutes of episodes from usual ones."""

    sensitivity: float
    specificity: float
    auc: float
    positives: int
    negatives: int


def evidence_of(output: Output) -> list[Series]:
    """The margin at each look, by the rules alone, the model alone, and both."""
    track = track_of(output.samples, marks_of(output.alerts))
    read = np.flatnonzero(track.bpm > 0)
    ends = read[np.unique(track.end_ms[read] // LOOK_MS, return_index=True)[1]]
    model = Models()[MODEL_NAME]
    detectors = (Detector(None), Detector(model, has_rules=False), Detector(model))
    parts = []
    for batch in np.array_split(ends, len(ends) // 500 + 1):
        features = features_of(track.contexts(batch))
        margins = [np.logaddexp.reduce(each.weigh(features)[0], axis=1) for each in detectors]
        parts.append(np.where(features.readings >= FEWEST_RECENT_READINGS, margins, -np.inf))
    return [Series(track.end_ms[ends], margins) for margins in np.concatenate(parts, axis=1)]


def trade_off(people: Sequence[Evidence]) -> list[tuple[float, float]]:
    """Alerts a day and the share of episodes caught, from strict thresholds to lax ones."""
    peaks = np.array(
        [
            between(person.injected, start_ms + 1, end_ms + 1).values.max(initial=-np.inf)
            for person in people
            for _, start_ms, end_ms in person.episodes
        ]
    )
    days = sum(person.days for person in people)
    points = []
    for threshold in np.unique(peaks[np.isfinite(peaks)])[::-1]:
        alerts = sum(len(spaced(p.natural.time_ms[p.natural.values >= threshold])) for p in people)
        points.append((alerts / days, float(np.mean(peaks >= threshold))))
    return points


def window_figures(people: Sequence[Evidence]) -> WindowFigures:
    """By the mean of each 60 s: every minute of each episode, against every minute without any."""
    positives, negatives = [], []
    for person in people:
        minutes = np.unique((person.natural.time_ms - 1) // MINUTE_MS, return_inverse=True)[1]
        negatives.append(np.bincount(minutes, person.natural.values) / np.bincount(minutes))
        for _, start_ms, end_ms in person.episodes:
            for minute_ms in range(start_ms + 1, end_ms, MINUTE_MS):
                values = between(person.injected, minute_ms, minute_ms + MINUTE_MS).values
                positives.append(values.mean() if len(values) else -np.inf)
    return separation(np.array(positives), np.concatenate(negatives))


def separation(
    positives: NDArray[np.floating],
    negatives: NDArray[np.floating],
    specificity: float = _SPECIFICITY,
) -> WindowFigures:
    """At the lowest threshold that keeps this specificity."""
    ordered = np.sort(negatives)
    threshold = np.quantile(ordered, specificity, method="higher")
    below = (ordered.searchsorted(positives) + ordered.searchsorted(positives, "right")) / 2
    return WindowFigures(
        float(np.mean(positives > threshold)),
        float(np.mean(ordered <= threshold)),
        float(below.mean() / len(ordered)),
        len(positives),
        len(ordered),
    )
