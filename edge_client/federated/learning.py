"""Trains the anomaly model's last layer on one wearer's examples, in numpy."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from edge_client.heart.features import Floats
from edge_client.heart.learning.examples import Examples, person_examples
from edge_client.heart.learning.weights import weights_of
from edge_client.heart.quality import stored_bpm
from edge_client.inference import Model
from health_protocol.alerts import Alert
from health_protocol.federated import SAMPLE_CAP, Update, clipped
from health_protocol.samples import Sample
from health_protocol.times import DAY_MS

# Rounds are a week apart. The week is read a part at a time, which bounds the memory.
WEEK_MS = 7 * DAY_MS
_PART_MS = WEEK_MS // 4
# With more, the same minutes are only drawn again.
_SAMPLES_AN_EXAMPLE = 3
_MOST_EXAMPLES_A_PART = 2000
# Four hours of samples: less is mostly one activity.
FEWEST_SAMPLES = 2880
# Chosen on development people.
_STEPS = 60
_BATCH = 512
_LEARNING_RATE = 0.01
_MOMENTUM = 0.9


class Lesson(NamedTuple):
    """A wearer's examples, and how many heart rates they were drawn from."""

    examples: Examples
    sample_count: int


def lesson_of(
    samples_between: Callable[[int, int], Iterable[Sample]],
    alerts: Sequence[Alert],
    end_ms: int,
    seed: int,
) -> Lesson:
    """From the week up to `end_ms`: usual moments, injected episodes, and the wearer's marks."""
    parts, sample_count = [], 0
    for number, start_ms in enumerate(range(end_ms - WEEK_MS, end_ms, _PART_MS)):
        samples = list(samples_between(max(start_ms, 0), max(start_ms + _PART_MS, 0)))
        rates = sum(stored_bpm(sample) is not None for sample in samples)
        if count := min(rates // _SAMPLES_AN_EXAMPLE, _MOST_EXAMPLES_A_PART):
            parts.append(person_examples(samples, alerts, count, seed + number))
            sample_count += rates if len(parts[-1].labels) else 0
        del samples
    return Lesson(Examples.joined(parts), sample_count)


def update_for(model: Model, lesson: Lesson, rng: np.random.Generator) -> Update | None:
    """The clipped change that the lesson asks of the model; None if it rests on too little."""
    if lesson.sample_count < FEWEST_SAMPLES:
        return None
    return Update(
        model_sha256=model.metadata.sha256,
        sample_count=min(lesson.sample_count, SAMPLE_CAP),
        change=clipped(last_layer_change(model, lesson.examples, rng).ravel().tolist()),
    )


def last_layer_change(
    model: Model, examples: Examples, rng: np.random.Generator, steps: int = _STEPS
) -> Floats:
    """Gradient descent on the cross-entropy. The result has the kernel's rows, then the bias."""
    *frozen, kernel, bias = weights_of(model)
    hidden = examples.inputs
    for weights, offsets in zip(frozen[::2], frozen[1::2], strict=True):
        hidden = np.maximum(hidden @ weights + offsets, 0)
    start = hidden @ kernel + bias
    hidden = np.column_stack((hidden, np.ones(len(hidden), np.float32)))
    truth = np.eye(len(bias), dtype=np.float32)[examples.labels]
    change = np.zeros((hidden.shape[1], len(bias)), np.float32)
    velocity = np.zeros_like(change)
    for step in range(steps):
        rows = rng.integers(len(hidden), size=_BATCH)
        logits = start[rows] + hidden[rows] @ change
        odds = np.exp(logits - logits.max(axis=1, keepdims=True))
        errors = odds / odds.sum(axis=1, keepdims=True) - truth[rows]
        velocity = _MOMENTUM * velocity + hidden[rows].T @ errors / _BATCH
        change -= _LEARNING_RATE * (1 - step / steps) * velocity
    return change
