"""Federated learning with real people as devices, beside no update and central training."""

import random
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from edge_client.federated.learning import (
    WEEK_MS,
    Lesson,
    last_layer_change,
    lesson_of,
    update_for,
)
from edge_client.heart.features import Pattern
from edge_client.heart.learning.examples import Examples
from edge_client.heart.stage import Checks
from edge_client.inference import Model
from health_protocol.federated import Budget, average, usable
from health_protocol.privacy import noise_multiplier
from health_protocol.samples import Sample
from training.datasets import Split, recordings
from training.federated.applying import changed
from training.heart.scoring import heart_pipeline
from training.heart.vitals import Vitals, between
from training.job.tuning import TUNING_EPOCHS, TUNING_RATE

ROUNDS = 10
# The released model has learned from every development person, so the trial makes its own: from
# young men with a chest strap. The devices are watches, and Holter recorders with no steps.
_FOUNDING_SET = "mmash"
_DEVICE_SETS = ("fitabase", "walch_sleep", "nsrdb")
_FOUNDING_DRAWS = 4
_FOUNDING_EPOCHS = 12
_CENTRAL_STEPS = 3000
_FLAGGED_SHARE = 0.01


@dataclass(frozen=True)
class Week:
    """What a device would have in its store at the end of a person's recording."""

    samples: Sequence[Sample]

    @classmethod
    def of(cls, recording: Path) -> "Week":
        whole = Vitals.read(recording)
        end_ms = int(whole.heart_rate.time_ms[-1]) + 1
        last = (between(s, end_ms - WEEK_MS, end_ms) for s in (whole.heart_rate, whole.steps))
        return cls(Vitals(*last).through(heart_pipeline(checks=Checks(0))).samples)

    def lesson(self, draw: int = 0) -> Lesson:
        def stored(from_ms: int, to_ms: int) -> list[Sample]:
            return [sample for sample in self.samples if from_ms <= sample.timestamp_ms < to_ms]

        return lesson_of(stored, [], self.samples[-1].timestamp_ms + 1, seed=100 * draw)


@dataclass(frozen=True)
class Cast:
    """Three groups of people with nobody in common."""

    founders: Examples
    devices: Sequence[Lesson]
    judges: Sequence[Week]

    @classmethod
    def of(cls, split: Split) -> "Cast":
        """For `DEVELOPMENT`, every third of those people is a judge instead of a device."""
        devices = [file for name in _DEVICE_SETS for file in recordings(name, Split.DEVELOPMENT)]
        judges = devices[::3]
        if split is Split.TEST:
            judges = [file for name in _DEVICE_SETS for file in recordings(name, split)]
        founders = map(Week.of, recordings(_FOUNDING_SET, Split.DEVELOPMENT))
        draws = range(_FOUNDING_DRAWS)
        return cls(
            Examples.joined(week.lesson(draw).examples for week in founders for draw in draws),
            [Week.of(file).lesson() for file in devices if file not in judges],
            [Week.of(file) for file in judges],
        )


@dataclass(frozen=True)
class Marks:
    """On single moments. `caught` is of episodes, at the threshold that flags 1% of the usual."""

    accuracy: float
    caught: float
    cross_entropy: float


def marks_of(model: Model, examples: Examples) -> Marks:
    (logits,) = model.predict(examples.inputs)
    named, truth = logits.argmax(axis=1), examples.labels
    surprise = np.logaddexp.reduce(logits, axis=1) - logits[np.arange(len(truth)), truth]
    other, episode = np.split(logits, [Pattern.FAST], axis=1)
    odds = np.logaddexp.reduce(episode, axis=1) - np.logaddexp.reduce(other, axis=1)
    threshold = np.quantile(odds[truth == Pattern.USUAL], 1 - _FLAGGED_SHARE)
    return Marks(
        accuracy=float((named == truth).mean()),
        caught=float((odds[truth >= Pattern.FAST] > threshold).mean()),
        cross_entropy=float(surprise.mean()),
    )


def federated(
    model: Model, devices: Sequence[Lesson], budget: Budget | None = None, seed: int = 0
) -> Model:
    """Every round through the devices' and the cloud's own code, and back into an INT8 file."""
    rng, noise = np.random.default_rng(seed), random.Random(seed)
    multiplier = noise_multiplier(budget) if budget else 0
    for _ in range(budget.rounds if budget else ROUNDS):
        sent = [update for lesson in devices if (update := update_for(model, lesson, rng))]
        model = changed(model, average(usable(sent, model.metadata.sha256), multiplier, noise))
    return model


def founding_model(examples: Examples) -> Model:
    """The released network, trained from nothing."""
    import keras

    from training.heart.fitting import THRESHOLDS
    from training.heart.network import build, fit, to_model

    keras.utils.set_random_seed(0)
    network = build(examples.inputs.shape[1])
    fit(network, examples, epochs=_FOUNDING_EPOCHS)
    return to_model(network, examples, THRESHOLDS)


def central_last_layer(model: Model, pooled: Examples) -> Model:
    change = last_layer_change(model, pooled, np.random.default_rng(0), _CENTRAL_STEPS)
    return changed(model, change.ravel().tolist())


def central_every_layer(model: Model, pooled: Examples) -> Model:
    from training.heart.network import fit, network_of, to_model

    network = network_of(model)
    fit(network, pooled, epochs=TUNING_EPOCHS, learning_rate=TUNING_RATE)
    return to_model(network, pooled, model.metadata.thresholds)
