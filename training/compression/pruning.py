"""Magnitude pruning: the smallest weights are set to zero while the rest learn to do without."""

from typing import Any

import keras
import numpy as np
from numpy.typing import NDArray

# Half of the weights: what small dense and recurrent layers usually lose at no cost.
SPARSITY = 0.5
# The share of training over which weights are removed. The rest is for recovery.
_RAMP = 0.6


def magnitude_pruning(network: Any, steps: int, sparsity: float = SPARSITY) -> Any:
    """A callback for `network.fit`, which will take `steps` batches in all.

    Sparsity rises on a cubic curve, fast while there is much to spare, and is the same for each
    kernel. The file gets no smaller, but compresses better.
    """
    done = 0
    masks: list[NDArray[np.bool_]] = []
    kernels = [weight for weight in network.trainable_weights if len(weight.shape) > 1]

    def prune(share: float) -> None:
        weights = [kernel.numpy() for kernel in kernels]
        if masks:
            weights = [values * mask for values, mask in zip(weights, masks, strict=True)]
        masks[:] = [np.abs(values) > np.quantile(np.abs(values), share) for values in weights]
        for kernel, values, mask in zip(kernels, weights, masks, strict=True):
            kernel.assign(values * mask)

    def after_batch(batch: int, logs: object) -> None:
        nonlocal done
        done += network.steps_per_execution
        prune(sparsity * (1 - max(1 - done / (_RAMP * steps), 0) ** 3))

    return keras.callbacks.LambdaCallback(
        on_train_batch_end=after_batch, on_train_end=lambda logs: prune(sparsity)
    )
