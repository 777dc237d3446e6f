"""Trains the forms of the activity model from which the release is chosen."""

from collections.abc import Sequence
from typing import Any

import click
import keras
import numpy as np
from numpy.typing import NDArray

from edge_client.activity.classifier import Scaling
from edge_client.activity.features import REFERENCE_SHAPE
from edge_client.activity.wrist import MODEL_NAME
from edge_client.inference import Model
from training.activity import networks
from training.activity.examples import inputs_of, varied_examples
from training.activity.fitting import copy_of, fit, logits_of, steps_for
from training.activity.labels import CLASSES
from training.activity.windows import TRAINING_HOP_MS, LabelledWindows, cut_windows
from training.compression.distillation import class_targets, distillation_loss
from training.compression.pruning import magnitude_pruning
from training.compression.variants import Variant, convert
from training.motion import Segment, by_person

# The recordings hold more ball games than walks; a life does not. Doubling these odds gained 6
# points on the data set that is left out, and cost under half a point on the others.
_ODDS = {"walk_odds": 2.0, "run_odds": 2.0}

_CALIBRATION_ROWS = 500
_DENSE = f"Dense {'-'.join(map(str, networks.RELEASED_WIDTHS))} over orientation-free features"


def package_activity(
    network: Any,
    scaling: Scaling,
    standardised: NDArray[np.float32],
    variant: Variant = Variant.INT8,
    architecture: str = _DENSE,
) -> Model:
    """A trained network as the wrist stage runs it. `standardised` inputs set INT8's ranges."""
    return convert(
        network,
        variant,
        [standardised[:_CALIBRATION_ROWS]],
        name=MODEL_NAME,
        architecture=f"{architecture} ({variant})",
        labels={"activity": [activity.value for activity in CLASSES]},
        normalisation=scaling.to_json(),
        thresholds=_ODDS,
    )


def train_dense(
    segments: Sequence[Segment], seed: int, count: int, epochs: int
) -> dict[Variant, Model]:
    """The dense network in float and INT8, pruned, and distilled, from `count` varied windows."""
    keras.utils.set_random_seed(seed)
    examples = varied_examples(
        cut_windows(segments, TRAINING_HOP_MS), count, np.random.default_rng(seed)
    )
    scaling = Scaling.fitted(examples.inputs)
    inputs, classes, kinds = scaling.apply(examples.inputs), examples.classes, examples.kinds
    features = inputs.shape[1]

    click.echo(f"Training the network on {count:,} windows", err=True)
    plain = networks.dense_network(features)
    fit(plain, inputs, classes, epochs=epochs, kinds=kinds)

    click.echo("Pruning it", err=True)
    pruned = copy_of(plain)
    pruning = magnitude_pruning(pruned, steps_for(count, 1))
    fit(pruned, inputs, classes, epochs=1, learning_rate=1e-3, callbacks=[pruning])

    click.echo("Training the teacher, and distilling it", err=True)
    teacher = networks.dense_network(features, networks.TEACHER_WIDTHS)
    fit(teacher, inputs, classes, epochs=epochs, kinds=kinds, learning_rate=2e-3)
    distilled = copy_of(plain)
    taught = class_targets(classes, logits_of(teacher, inputs))
    fit(distilled, inputs, taught, epochs=epochs, kinds=kinds, loss=distillation_loss())

    trained = {
        Variant.FLOAT: plain,
        Variant.INT8: plain,
        Variant.PRUNED: pruned,
        Variant.DISTILLED: distilled,
    }
    return {v: package_activity(network, scaling, inputs, v) for v, network in trained.items()}


def train_reference(segments: Sequence[Segment], seed: int, count: int, epochs: int) -> Model:
    """The reference CNN-LSTM in INT8. Every sixth person decides when its training stops."""
    keras.utils.set_random_seed(seed)
    people = by_person(segments)
    watched = cut_windows(segment for person in people[::6] for segment in person)
    taught = (s for number, person in enumerate(people) if number % 6 for s in person)
    examples = varied_examples(
        cut_windows(taught, TRAINING_HOP_MS), count, np.random.default_rng(seed), REFERENCE_SHAPE
    )
    scaling = Scaling.fitted(examples.inputs)
    inputs = scaling.apply(examples.inputs)
    network = networks.cnn_lstm()
    network.compile(
        keras.optimizers.Adam(1e-3),
        keras.losses.SparseCategoricalCrossentropy(from_logits=True),
        jit_compile=False,
    )
    network.fit(
        inputs,
        examples.classes,
        batch_size=128,
        epochs=epochs,
        verbose=0,
        class_weight=dict(enumerate(count / len(CLASSES) / np.bincount(examples.classes))),
        validation_data=_validation(watched, scaling),
        callbacks=[
            keras.callbacks.ReduceLROnPlateau(factor=0.5, patience=1),
            keras.callbacks.EarlyStopping(patience=3, restore_best_weights=True),
        ],
    )
    return package_activity(network, scaling, inputs, Variant.REFERENCE, "CNN-LSTM")


def _validation(windows: LabelledWindows, scaling: Scaling) -> tuple[NDArray[Any], NDArray[Any]]:
    return scaling.apply(inputs_of(windows.motion, REFERENCE_SHAPE)), windows.classes
