"""Distillation: a small network learns from a larger one's outputs as well as from the truth."""

from collections.abc import Callable
from typing import Any

import keras
import numpy as np
from numpy.typing import NDArray

# The reference design's values.
TEMPERATURE = 5.0
HARD_WEIGHT = 0.4


def class_targets(
    classes: NDArray[np.integer], teacher_logits: NDArray[np.floating]
) -> NDArray[np.float32]:
    """What to fit to under `distillation_loss`: each row's class, then the teacher's logits."""
    return np.column_stack((classes, teacher_logits)).astype(np.float32)


def distillation_loss(
    temperature: float = TEMPERATURE, hard_weight: float = HARD_WEIGHT
) -> Callable[[Any, Any], Any]:
    """A Keras loss for a student that gives logits, against `class_targets`."""

    def loss(targets: Any, logits: Any) -> Any:
        hard = keras.losses.sparse_categorical_crossentropy(targets[:, 0], logits, from_logits=True)
        taught = keras.ops.log_softmax(targets[:, 1:] / temperature)
        learned = keras.ops.log_softmax(logits / temperature)
        soft = keras.ops.sum(keras.ops.exp(taught) * (taught - learned), axis=-1)
        # Softening shrinks the gradients by the temperature's square.
        return hard_weight * hard + (1 - hard_weight) * temperature**2 * soft

    return loss
