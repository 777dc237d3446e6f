"""Federated learning: what a device is asked for, what it sends, and how updates are averaged."""

import base64
import math
import random
import struct
from collections import Counter
from collections.abc import Sequence
from typing import Annotated, Literal

from pydantic import Field

from health_protocol.messages import Message, Sha256

FEDERATED_MODEL = "anomaly"
# The longest change that an update may make, as a Euclidean length. On development people, longer
# ones gained no accuracy, and they need more noise.
CLIP_NORM = 0.2
# A day of samples. A device with more, or that claims more, counts no more.
SAMPLE_CAP = 17_280
# In base64, this many still fit in one SageMaker hyperparameter of 2,500 characters.
MAX_WEIGHTS = 465


class Update(Message):
    """How one device would change the model's last layer: the kernel row by row, then the bias."""

    format_version: Literal[1] = 1
    model_sha256: Sha256
    sample_count: Annotated[int, Field(ge=1)]
    change: Annotated[list[float], Field(min_length=1, max_length=MAX_WEIGHTS)]

    @property
    def is_clipped(self) -> bool:
        return math.hypot(*self.change) <= CLIP_NORM


class Budget(Message):
    """The most that a wearer's updates may ever reveal, and the rounds that it is spread over."""

    epsilon: Annotated[float, Field(ge=0.1, le=50)]
    delta: Annotated[float, Field(ge=1e-12, le=1e-3)] = 1e-5
    rounds: Annotated[int, Field(ge=1, le=1000)] = 10


class Standing(Message):
    """A wearer's place in the federation. With `wanted_sha256`, an update to that model is wanted.

    `epsilon_spent` covers `noisy_rounds`. Nothing bounds what `plain_rounds` revealed.
    """

    wanted_sha256: Sha256 | None = None
    reason: str | None = None
    budget: Budget | None = None
    epsilon_spent: float = 0
    noisy_rounds: int = 0
    plain_rounds: int = 0


def clipped(change: Sequence[float]) -> list[float]:
    """The same direction, no longer than `CLIP_NORM` however it is rounded."""
    share = min(1, 0.9999 * CLIP_NORM / (math.hypot(*change) or 1))
    return [value * share for value in change]


def usable(updates: Sequence[Update], model_sha256: str) -> list[Update]:
    """Those made for this model, clipped, and of the length that most of them have."""
    sound = [u for u in updates if u.model_sha256 == model_sha256 and u.is_clipped]
    lengths = Counter(len(update.change) for update in sound)
    length = max(lengths, key=lengths.__getitem__, default=0)
    return [update for update in sound if len(update.change) == length]


def average(
    updates: Sequence[Update], noise_multiplier: float = 0, rng: random.Random | None = None
) -> list[float]:
    """The mean of usable updates, weighted by their capped sample counts.

    No weight is above 1, so one update moves the sum by at most `CLIP_NORM`, and the noise is
    scaled to that. A noisy sum is divided by the number of updates, since the weights are private.
    """
    weights = [min(update.sample_count, SAMPLE_CAP) / SAMPLE_CAP for update in updates]
    columns = zip(*(update.change for update in updates), strict=True)
    sums = [math.fsum(w * x for w, x in zip(weights, column, strict=True)) for column in columns]
    if not noise_multiplier:
        return [total / math.fsum(weights) for total in sums]
    rng = rng or random.SystemRandom()
    return [(total + rng.gauss(0, noise_multiplier * CLIP_NORM)) / len(updates) for total in sums]


def encode_change(change: Sequence[float]) -> str:
    """Little-endian 32-bit floats, in base64."""
    return base64.b64encode(struct.pack(f"<{len(change)}f", *change)).decode()


def decode_change(text: str) -> list[float]:
    return [value for (value,) in struct.iter_unpack("<f", base64.b64decode(text, validate=True))]
