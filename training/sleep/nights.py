"""Recordings in which sleep is known, as windows, and as simpler devices would give them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import UTC
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from edge_client.files.recording import open_recording
from edge_client.readings import Placement
from edge_client.windows import Window, Windower
from training.datasets import LABELS_FILE, Split, person, recordings

UNKNOWN, AWAKE, ASLEEP = -1, 0, 1

_SLEEP_STAGES = ("N1", "N2", "N3", "N4", "REM")
# Consumer trackers count nothing until several steps come in a row.
_FEWEST_COUNTED_STEPS = 10


@dataclass(frozen=True, slots=True)
class Night:
    """One person's recording, and the spans, in Unix ms, in which they slept or were awake.

    In `mmash` asleep means in bed, and all other time is awake.
    """

    dataset: str
    file: Path
    asleep_ms: NDArray[np.int64]
    awake_ms: NDArray[np.int64]

    def truth(self, time_ms: NDArray[np.int64]) -> NDArray[np.int64]:
        """`ASLEEP`, `AWAKE` or `UNKNOWN` for each of some rising times."""
        states = np.full(len(time_ms), UNKNOWN)
        for state, spans in ((AWAKE, self.awake_ms), (ASLEEP, self.asleep_ms)):
            for low, high in time_ms.searchsorted(spans):
                states[low:high] = state
        return states

    def windows(self) -> list[Window]:
        """The recording, read and cut as `vitaledge analyze` does."""
        windower = Windower(Placement.WRIST.window_s)
        with open_recording([self.file], zone=UTC) as recording:
            windows = [window for readings in recording for window in windower.feed(readings)]
        return windows + windower.finish()


def load_nights(dataset: str, split: Split) -> list[Night]:
    """The people of `walch_sleep` or `mmash` whose sleep was noted."""
    files = recordings(dataset, split)
    labels = pd.read_csv(files[0].parent / LABELS_FILE, dtype={"subject": str})
    times = labels[["start", "end"]].to_numpy("datetime64[ms]").astype(np.int64)
    nights = []
    for file in files:
        theirs = labels["subject"] == person(file)
        if dataset == "mmash":
            asleep = times[theirs & (labels["label"] == "in_bed")]
            awake = np.array([[0, np.iinfo(np.int64).max]])
        else:
            asleep = times[theirs & labels["label"].isin(_SLEEP_STAGES)]
            awake = times[theirs & (labels["label"] == "wake")]
        if len(asleep):
            nights.append(Night(dataset, file, asleep, awake))
    return nights


def as_recorded(windows: list[Window]) -> list[Window]:
    """Every channel."""
    return windows


def without_heart(windows: list[Window]) -> list[Window]:
    """As an actigraph alone gives them."""
    return [replace(window, heart_rate=None) for window in windows]


def without_steps(windows: list[Window]) -> list[Window]:
    """Heart rate and counts, as a motion sensor without a step counter would give."""
    return [replace(window, steps=None) for window in windows]


def steps_only(windows: list[Window]) -> list[Window]:
    """Heart rate and steps, without the counts."""
    return [replace(window, activity_counts=None) for window in windows]


def counts_by_the_minute(windows: list[Window]) -> list[Window]:
    """Heart rate, and one count at the start of each minute."""
    totals = _minute_totals(windows, lambda window: window.activity_counts)
    return [replace(w, steps=None, activity_counts=totals.get(w.start_ms)) for w in windows]


def like_a_tracker(windows: list[Window]) -> list[Window]:
    """Heart rate, and steps by the minute with the stray ones left out."""
    totals = _minute_totals(windows, lambda window: window.steps)
    counted = {ms: steps * (steps >= _FEWEST_COUNTED_STEPS) for ms, steps in totals.items()}
    return [replace(w, steps=counted.get(w.start_ms), activity_counts=None) for w in windows]


def like_a_watch_export(windows: list[Window]) -> list[Window]:
    """As a tracker, but with a heart rate only every five minutes."""
    return [
        replace(window, heart_rate=None) if window.start_ms % 300_000 else window
        for window in like_a_tracker(windows)
        if window.steps is not None
    ]


def _minute_totals(
    windows: list[Window], value_of: Callable[[Window], float | None]
) -> dict[int, float]:
    """Each minute's total, by the time of its first window."""
    firsts_ms: dict[int, int] = {}
    totals: dict[int, float] = {}
    for window in windows:
        if (value := value_of(window)) is not None:
            first_ms = firsts_ms.setdefault(window.start_ms // 60_000, window.start_ms)
            totals[first_ms] = totals.get(first_ms, 0) + value
    return totals
