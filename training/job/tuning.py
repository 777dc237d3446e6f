"""Fine-tunes the anomaly model on people's own data, with a checkpoint after each epoch."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from edge_client.heart.learning.examples import Examples, person_examples
from edge_client.inference import Model
from edge_client.private_files import write_private
from training.job.contract import Job, TooLittleDataError
from training.job.people import Person

# A tenth of the first training's rate, and briefly: the field has few real episodes, and what the
# model learned from the public ones must not be lost.
TUNING_RATE = 3e-4
TUNING_EPOCHS = 3
_EXAMPLES_EACH = 6000
_FEWEST_EXAMPLES = 1000
_SEED = 0


def fine_tuned(job: Job, people: Sequence[Person]) -> Model:
    """The current model, trained further and converted to INT8. It keeps its thresholds."""
    examples = Examples.joined(person_examples(*p.read(), _EXAMPLES_EACH, _SEED) for p in people)
    if len(examples.labels) < _FEWEST_EXAMPLES:
        raise TooLittleDataError("the heart rates are too few or too sparse to learn from")

    import keras

    from training.heart.network import fit, network_of, to_model

    keras.utils.set_random_seed(_SEED)
    network = network_of(job.current)
    checkpoint = Checkpoint(job.checkpoints, job.current)
    if (done := checkpoint.restore(network)) < TUNING_EPOCHS:
        saving = keras.callbacks.LambdaCallback(
            on_epoch_end=lambda epoch, _logs: checkpoint.save(network, done + epoch + 1)
        )
        left = TUNING_EPOCHS - done
        fit(network, examples, epochs=left, learning_rate=TUNING_RATE, callbacks=[saving])
    known = job.current.metadata
    return to_model(
        network,
        examples,
        known.thresholds,
        normalisation=known.normalisation,
        min_client_version=known.min_client_version,
    )


class Checkpoint:
    """The weights so far, for a job that starts again on another instance."""

    def __init__(self, folder: Path, start: Model) -> None:
        self._file = folder / f"{start.metadata.sha256[:16]}.npz"

    def save(self, network: Any, epochs: int) -> None:
        content = io.BytesIO()
        np.savez(content, np.array(epochs), *network.get_weights())
        write_private(self._file, content.getvalue())

    def restore(self, network: Any) -> int:
        """How many epochs the network now has behind it."""
        if not self._file.exists():
            return 0
        with np.load(self._file) as arrays:
            epochs, *weights = arrays.values()
        network.set_weights(weights)
        return int(epochs)
