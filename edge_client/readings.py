"""Readings as they come from any source: a file, a sensor, a replay or the simulator."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

STANDARD_GRAVITY = 9.80665


class Placement(StrEnum):
    WRIST = "wrist"
    CHEST = "chest"

    @property
    def window_s(self) -> int:
        return 3 if self is Placement.CHEST else 5


class Channel(StrEnum):
    """A kind of reading. `ACCEL` and `GYRO` have three columns; the others have one value."""

    HEART_RATE = "heart_rate"  # bpm; 0 means no reading
    RR_MS = "rr_ms"  # from one beat to the next
    SPO2 = "spo2"  # percent; 0 means no reading
    CONTACT = "contact"  # 1 on the skin, 0 off it
    STEPS = "steps"  # counts, which can be summed
    ACTIVITY_COUNTS = "activity_counts"  # in the source's own scale
    ACCEL = "accel"  # m/s², with gravity
    GYRO = "gyro"  # rad/s
    ACCEL_CHANGE_G = "accel_change_g"  # the desk sensor's change in magnitude
    PIR = "pir"  # 1 for large movement
    UTC_OFFSET_S = "utc_offset_s"  # the wearer's zone from now on, where the source knows it


# Not frozen, which would triple the cost of making one for every window.
@dataclass(slots=True)
class Series:
    """Finite values of one channel at Unix milliseconds that never decrease."""

    time_ms: NDArray[np.int64]
    values: NDArray[np.float64]

    def __len__(self) -> int:
        return len(self.time_ms)

    def __getitem__(self, part: slice) -> "Series":
        return Series(self.time_ms[part], self.values[part])

    def then(self, later: "Series") -> "Series":
        """This series followed by a later one."""
        return Series(
            np.concatenate((self.time_ms, later.time_ms)),
            np.concatenate((self.values, later.values)),
        )


@dataclass(frozen=True, slots=True)
class Readings:
    """Every reading from the previous chunk's `until_ms` up to, but not including, this one's.

    `until_ms` is a promise that nothing earlier will follow, so a chunk without readings still
    moves time on. Where a stream is cut into chunks never changes a result.
    """

    series: Mapping[Channel, Series]
    until_ms: int


class Source(Protocol):
    """Anything that gives readings in time order."""

    def __iter__(self) -> Iterator[Readings]: ...
