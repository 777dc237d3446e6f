"""The wrist network, trained on a study's people: from nothing, or on from a released model."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np

from edge_client.activity.classifier import Scaling
from edge_client.heart.learning.weights import weights_of
from edge_client.inference import Model
from training.activity.examples import Examples, varied_examples
from training.activity.scoring import Verdict, judge
from training.activity.windows import TRAINING_HOP_MS, cut_windows
from training.motion import Segment

# Varied copies of each window, within bounds that keep a fit to seconds or a minute.
_COPIES = 4
_EXAMPLES = (4000, 60_000)
_EPOCHS = 10
# A tenth of the first training's rate, and briefly, so that what the model knows is kept.
_TUNING_RATE = 4e-4
_TUNING_EPOCHS = 3


@dataclass(frozen=True)
class Network:
    """An INT8 model, which is scored through the edge client's pipeline."""

    model: Model

    @classmethod
    def fitted(cls, segments: Sequence[Segment], seed: int = 0, start: Model | None = None) -> Self:
        import keras

        from training.activity.candidates import package_activity
        from training.activity.fitting import fit
        from training.activity.networks import dense_network

        keras.utils.set_random_seed(seed)
        examples = _examples(segments, seed)
        scaling = Scaling.of(start) if start else Scaling.fitted(examples.inputs)
        inputs = scaling.apply(examples.inputs)
        if start is None:
            network = dense_network(inputs.shape[1])
            fit(network, inputs, examples.classes, epochs=_EPOCHS, kinds=examples.kinds)
        else:
            weights = weights_of(start)
            network = dense_network(inputs.shape[1], [len(bias) for bias in weights[1:-1:2]])
            network.set_weights(weights)
            fit(
                network, inputs, examples.classes, epochs=_TUNING_EPOCHS, learning_rate=_TUNING_RATE
            )
        return cls(package_activity(network, scaling, inputs))

    @classmethod
    def load(cls, folder: Path) -> Self:
        return cls(Model.load(folder))

    @property
    def description(self) -> str:
        return self.model.metadata.architecture

    def verdicts(self, segments: Sequence[Segment]) -> list[Verdict]:
        return judge(self.model, segments)

    def save(self, folder: Path) -> None:
        from training.release import save

        save(self.model, folder)


def _examples(segments: Sequence[Segment], seed: int) -> Examples:
    windows = cut_windows(segments, TRAINING_HOP_MS)
    count = int(np.clip(_COPIES * len(windows), *_EXAMPLES))
    return varied_examples(windows, count, np.random.default_rng(seed))
