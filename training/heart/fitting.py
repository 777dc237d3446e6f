"""Trains the anomaly model in each of its forms."""

from typing import Any

import keras
import numpy as np

from edge_client.heart.detector import EPISODES, threshold_name
from edge_client.heart.features import INPUTS, Situation
from edge_client.heart.learning.examples import Examples
from edge_client.inference import Model
from training.compression.distillation import class_targets, distillation_loss
from training.compression.pruning import magnitude_pruning
from training.compression.variants import Variant
from training.heart.network import build, fit, steps_of, to_model
from training.heart.people import development_examples

RELEASED = Variant.INT8

# The log-odds that a fast, a slow and an irregular pulse need. They were chosen by three-fold
# cross-validation over the development people, since the model is surer of those it learned from.
_NEEDED = {
    Situation.UNKNOWN: (4.5, 6.0, 4.0),
    Situation.STILL: (2.5, 5.0, 3.0),
    Situation.STIRRING: (7.5, 7.0, 5.0),
    Situation.MOVING: (5.0, 5.0, 20.0),
}
THRESHOLDS = {
    threshold_name(pattern, situation): needed
    for situation, row in _NEEDED.items()
    for pattern, needed in zip(EPISODES, row, strict=True)
}

_EPOCHS = 10
_TEACHER_WIDTHS = (256, 128, 64)
_PRUNING_EPOCHS = 3


def train_variants(seed: int) -> dict[Variant, Model]:
    """Float, INT8, pruned and distilled, on the development people."""
    keras.utils.set_random_seed(seed)
    examples = development_examples(seed)

    def converted(network: Any, variant: Variant) -> Model:
        return to_model(network, examples, THRESHOLDS, variant)

    network = build(INPUTS)
    fit(network, examples, epochs=_EPOCHS)
    variants = {variant: converted(network, variant) for variant in (Variant.FLOAT, Variant.INT8)}

    pruning = magnitude_pruning(network, steps_of(examples, _PRUNING_EPOCHS))
    fit(network, examples, epochs=_PRUNING_EPOCHS, learning_rate=1e-3, callbacks=[pruning])
    variants[Variant.PRUNED] = converted(network, Variant.PRUNED)
    variants[Variant.DISTILLED] = converted(distilled(examples), Variant.DISTILLED)
    return variants


def distilled(examples: Examples) -> Any:
    """A network of the released size that has learned from a larger one."""
    teacher = build(INPUTS, _TEACHER_WIDTHS)
    fit(teacher, examples, epochs=_EPOCHS)
    taught = np.asarray(teacher.predict(examples.inputs, batch_size=8192, verbose=0))
    student = build(INPUTS)
    targets = class_targets(examples.labels, taught)
    fit(student, examples, epochs=_EPOCHS, loss=distillation_loss(), targets=targets)
    return student
