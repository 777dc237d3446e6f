"""Labelled windows of motion, cut and resampled by the edge client's own code."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from edge_client.activity.features import LENGTH, RATE_HZ
from edge_client.activity.resampling import resample
from edge_client.readings import Placement, Series
from training.activity.labels import CLASSES, class_of
from training.motion import Segment

WINDOW_MS = Placement.WRIST.window_s * 1000
# Training windows overlap, so that a network sees each movement at every place in a window.
TRAINING_HOP_MS = 1000


@dataclass(frozen=True, slots=True)
class LabelledWindows:
    """Arrays with a row for each window. Windows of one segment are adjacent and in time order.

    `motion` is (windows, LENGTH, 6), and `classes` are positions in `CLASSES`.
    """

    motion: NDArray[np.float32]
    classes: NDArray[np.int64]
    datasets: NDArray[np.str_]
    people: NDArray[np.str_]
    labels: NDArray[np.str_]

    def __len__(self) -> int:
        return len(self.classes)


def labelled(segments: Iterable[Segment]) -> list[Segment]:
    """The segments whose activity has a class."""
    return [segment for segment in segments if class_of(segment.dataset, segment.label)]


def cut_windows(segments: Iterable[Segment], hop_ms: int = WINDOW_MS) -> LabelledWindows:
    """Every whole window of the labelled segments. With a shorter hop they overlap."""
    cuts = [(segment, parts) for segment in labelled(segments) if (parts := _cut(segment, hop_ms))]
    counts = [len(parts) for _, parts in cuts]

    def each_window(values: Sequence[Any]) -> NDArray[Any]:
        return np.repeat(values, counts)

    return LabelledWindows(
        motion=np.concatenate([resample(parts, RATE_HZ, LENGTH).values for _, parts in cuts]),
        classes=each_window([CLASSES.index(class_of(s.dataset, s.label)) for s, _ in cuts]),
        datasets=each_window([segment.dataset for segment, _ in cuts]),
        people=each_window([segment.person for segment, _ in cuts]),
        labels=each_window([segment.label for segment, _ in cuts]),
    )


def _cut(segment: Segment, hop_ms: int) -> list[Series]:
    time_ms = segment.time_ms
    end_ms = time_ms[-1] + round(1000 / max(segment.rate_hz, 1))
    starts_ms = np.arange(time_ms[0], end_ms - WINDOW_MS + 1, hop_ms)
    series = Series(time_ms, segment.motion.astype(np.float64))
    bounds = zip(
        time_ms.searchsorted(starts_ms), time_ms.searchsorted(starts_ms + WINDOW_MS), strict=True
    )
    return [series[low:high] for low, high in bounds]
