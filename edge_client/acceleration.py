"""Sums up each window's acceleration once, for all the stages that ask how still it was."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import hypot, sqrt

import numpy as np
from numpy.typing import NDArray


@dataclass(slots=True)
class AccelSummary:
    """In m/s². `gravity` is the length of the mean, and `deviation` the RMS distance from it."""

    readings: int
    total: Sequence[float]
    gravity: float
    deviation: float


def summarise_accel(values: NDArray[np.float64], bounds: Sequence[int]) -> list[AccelSummary]:
    """One for the rows between each two `bounds`, to the same bit whatever lies beside them."""
    firsts = np.array(bounds[:-1])
    with np.errstate(over="ignore", invalid="ignore"):
        totals = np.add.reduceat(values, firsts).tolist()
        squares = np.add.reduceat(values * values, firsts).tolist()
    summaries = []
    for place, (x, y, z) in enumerate(squares):
        count, total = bounds[place + 1] - bounds[place], totals[place]
        gravity = hypot(*total) / count
        variance = (x + y + z) / count - gravity * gravity
        summaries.append(AccelSummary(count, total, gravity, sqrt(abs(variance))))
    return summaries
