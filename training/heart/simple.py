"""The simple detectors that the product is measured against. None is part of the product."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from edge_client.heart.baselines import BASELINE_MS
from edge_client.heart.features import SLOT_MS
from edge_client.heart.learning.tracks import trailing_sum
from health_protocol.times import MINUTE_MS
from training.heart.vitals import Vitals

# A detector without episodes keeps quiet for this long after each alert.
_QUIET_MS = 10 * MINUTE_MS
_A_MINUTE = MINUTE_MS // SLOT_MS


class Grid:
    """A recording in slots of 5 s. With no steps at all, the wearer is taken to be still."""

    def __init__(self, vitals: Vitals) -> None:
        rates, steps = vitals.heart_rate, vitals.steps
        is_read = rates.values > 0
        first = rates.time_ms[0] // SLOT_MS
        slots = rates.time_ms[is_read] // SLOT_MS - first
        count = int(slots[-1]) + 1
        readings = np.bincount(slots, minlength=count)
        self.end_ms = (first + 1 + np.arange(count)) * SLOT_MS
        self.bpm = np.bincount(slots, rates.values[is_read], count) / np.where(
            readings, readings, np.nan
        )
        slots = np.clip(steps.time_ms // SLOT_MS - first, 0, count)
        self.steps = np.bincount(slots, steps.values, count + 1)[:count]
        counts = np.bincount(slots, minlength=count + 1)[:count]
        self.is_counted = (trailing_sum(counts, 2 * _A_MINUTE) > 0) | (not len(steps))

    def is_still(self, minutes: int) -> NDArray[np.bool_]:
        return np.asarray(self.is_counted & (trailing_sum(self.steps, minutes * _A_MINUTE) == 0))

    def mean(self, values: NDArray[np.float64], slots: int) -> NDArray[np.float64]:
        """The trailing mean of what is not NaN."""
        count = trailing_sum(~np.isnan(values), slots)
        return trailing_sum(values, slots) / np.where(count, count, np.nan)


def spaced(times_ms: NDArray[np.int64]) -> list[int]:
    """The times at which a condition held, as alerts."""
    alerts_ms: list[int] = []
    place = 0
    while place < len(times_ms):
        alerts_ms.append(int(times_ms[place]))
        place = int(times_ms.searchsorted(alerts_ms[-1] + _QUIET_MS))
    return alerts_ms


def _above_100(grid: Grid) -> NDArray[np.bool_]:
    return grid.bpm > 100


def _extreme_while_still(grid: Grid) -> NDArray[np.bool_]:
    return grid.is_still(10) & ((grid.bpm > 120) | (grid.bpm < 40))


def _three_deviations(grid: Grid) -> NDArray[np.bool_]:
    activities = np.digitize(trailing_sum(grid.steps, _A_MINUTE), (20, 140))
    activities[~grid.is_counted] = -1
    week = BASELINE_MS // SLOT_MS
    found = np.zeros(len(activities), np.bool_)
    for activity in np.unique(activities):
        bpm = np.where(activities == activity, grid.bpm, np.nan)
        mean = grid.mean(bpm, week)
        is_far = (bpm - mean) ** 2 > 9 * (grid.mean(bpm**2, week) - mean**2)
        found |= is_far & (trailing_sum(bpm > 0, week) >= 100)
    return found


def _rise_or_swings(grid: Grid) -> NDArray[np.bool_]:
    minute = grid.mean(grid.bpm, _A_MINUTE)
    held = np.minimum.reduce([np.roll(minute, back * _A_MINUTE) for back in range(3)])
    before = np.roll(grid.mean(grid.bpm, 5 * _A_MINUTE), 4 * _A_MINUTE)
    is_read = grid.bpm > 0
    steps = np.full(len(is_read), np.nan)
    steps[is_read] = abs(np.diff(grid.bpm[is_read], prepend=np.nan))
    is_found = (held - before >= 18) | (grid.mean(steps, 3 * _A_MINUTE) >= 12)
    return np.asarray(grid.is_still(5) & is_found & is_read)


SIMPLE_DETECTORS: dict[str, Callable[[Grid], NDArray[np.bool_]]] = {
    "Above 100 bpm": _above_100,
    "Above 120 or below 40 after 10 still minutes": _extreme_while_still,
    "3 deviations from the 7-day mean for the activity": _three_deviations,
    "Still 5 minutes, and 18 bpm up or swinging for 3": _rise_or_swings,
}
