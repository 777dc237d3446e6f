"""How much a sensor moved in a window: the level that thresholds apply to, and its Hjorth shape.

This runs for every window, so each step is one cached matrix for all windows of a size. `dot`
takes less time to start than `@`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import sqrt

import numpy as np
from numpy.typing import NDArray

from edge_client.activity.gravity import may_be_gravity
from edge_client.readings import STANDARD_GRAVITY, Series

_Array = NDArray[np.float64]

# The desk sensor's rate. A change "per reading" means the same only at the same rate.
_RATE_HZ = 10
_AVERAGE_MS = 1000
# Hjorth's complexity needs a second difference.
_FEWEST_READINGS = 3
# Under this variance, in (m/s²)², a signal is rounding error and has no shape.
_FLAT = 1e-9
# No sensor reaches these, but a faulty reading must still fit in a sample.
_HIGHEST_G = 50.0
_HIGHEST_HJORTH = 10_000.0
# Small enough for the arrays to stay in the processor's cache.
_BATCH_WINDOWS = 64
_SUM_OF_AXES = np.ones(3)


@dataclass(slots=True)
class Level:
    """`change_g` is from the 1 s moving average of the change in acceleration's magnitude.

    Hjorth's activity is in (m/s²)², mobility in 1/s, and complexity is 1 for a pure tone.
    """

    change_g: float
    activity: float
    mobility: float
    complexity: float


def worn_levels(windows: Sequence[Series]) -> list[Level | None]:
    """A level for each window of a worn accelerometer; None if too brief, or in the wrong unit.

    The magnitude is averaged down to 10 Hz. The level is the moving average's median, so that one
    reach for a cup is not getting up.
    """
    sizes: dict[tuple[int, int], list[int]] = {}
    for place, window in enumerate(windows):
        time_ms = window.time_ms
        count, span_ms = len(time_ms), time_ms.item(-1) - time_ms.item(0)
        if count >= _FEWEST_READINGS and span_ms >= _AVERAGE_MS:
            tenths = round(span_ms * count / (count - 1) * _RATE_HZ / 1000)
            sizes.setdefault((count, tenths), []).append(place)
    levels: list[Level | None] = [None] * len(windows)
    for (count, tenths), places in sizes.items():
        for first in range(0, len(places), _BATCH_WINDOWS):
            _fill_in(levels, windows, places[first : first + _BATCH_WINDOWS], count, tenths)
    return levels


def _fill_in(
    levels: list[Level | None],
    windows: Sequence[Series],
    places: list[int],
    count: int,
    tenths: int,
) -> None:
    """The levels of windows that each have `count` readings in so many tenths of a second."""
    length = min(count, tenths)
    rate_hz = _RATE_HZ * length / tenths
    squares = np.concatenate([windows[place].values for place in places])
    squares *= squares
    signals = np.sqrt(squares.dot(_SUM_OF_AXES)).reshape(-1, count)
    if count > length:
        signals = signals.dot(_thinner(count, length))
    differences, variances = _differences(signals)
    changes = np.abs(differences[:, length : 2 * length - 1])
    averages = changes.dot(_averager(length - 1, max(1, round(rate_hz * _AVERAGE_MS / 1000))))
    averages.sort()
    middle = averages.shape[1] // 2
    for row, place in enumerate(places):
        if may_be_gravity(differences.item(row, -1)):
            change_g = averages.item(row, middle) / STANDARD_GRAVITY
            levels[place] = _level(change_g, rate_hz, *variances[row])


class DeskLevels:
    """Levels from the desk sensor, which reports the change itself and is not on a limb.

    The level is the moving average's peak. The average runs on across windows.
    """

    def __init__(self) -> None:
        self._last_second = Series(np.empty(0, np.int64), np.empty(0))

    def level(self, changes_g: Series) -> Level:
        """The level of the next window."""
        changes_g = Series(changes_g.time_ms, np.abs(changes_g.values).clip(max=_HIGHEST_G))
        both = self._last_second.then(changes_g)
        firsts = both.time_ms.searchsorted(changes_g.time_ms - _AVERAGE_MS, "right")
        ends = np.arange(len(self._last_second), len(both)) + 1
        sums_g = np.concatenate(((0.0,), both.values.cumsum()))
        averages_g = (sums_g[ends] - sums_g[firsts]) / (ends - firsts)
        self._last_second = both[firsts[-1] :]
        # The first readings after a silence are no average yet.
        settled = changes_g.time_ms - both.time_ms[firsts] >= _AVERAGE_MS // 2
        peak_g = float(averages_g[settled].max() if settled.any() else changes_g.values.mean())
        if len(changes_g) < _FEWEST_READINGS:
            return _level(peak_g, _RATE_HZ, 0, 0, 0)
        # Lines that had piled up on the port may all arrive in one window.
        newest = changes_g.values[None, -10 * _RATE_HZ :]
        return _level(peak_g, _RATE_HZ, *_differences(newest * STANDARD_GRAVITY)[1][0])


def _level(change_g: float, rate_hz: float, variance: float, slope: float, curve: float) -> Level:
    """From the variances of a signal, of its first differences and of its second."""
    change_g = round(change_g * 1000) / 1000 if change_g < _HIGHEST_G else _HIGHEST_G
    if variance < _FLAT or slope < _FLAT:
        return Level(change_g, 0.0, 0.0, 0.0)
    mobility = sqrt(slope / variance)
    complexity = sqrt(curve / slope) / mobility
    return Level(
        change_g,
        round(variance * 100) / 100 if variance < _HIGHEST_HJORTH else _HIGHEST_HJORTH,
        round(mobility * rate_hz * 10) / 10,
        round(complexity * 10) / 10 if complexity < _HIGHEST_HJORTH else _HIGHEST_HJORTH,
    )


def _differences(signals: _Array) -> tuple[_Array, list[list[float]]]:
    """Each row about its mean, its first and second differences, and its mean, end to end.

    With them come the mean squares of the first three.
    """
    differ, average = _differ(signals.shape[1])
    differences = signals.dot(differ)
    return differences, np.square(differences).dot(average).tolist()


@lru_cache(maxsize=16)
def _differ(length: int) -> tuple[_Array, _Array]:
    parts = [np.diff(np.eye(length) - 1 / length, order) for order in range(3)]
    widths = np.array([part.shape[1] for part in parts])
    average = np.repeat(np.diag(1 / widths), widths, axis=0)
    mean = np.full((length, 1), 1 / length)
    return np.concatenate([*parts, mean], axis=1), np.pad(average, ((0, 1), (0, 0)))


@lru_cache(maxsize=16)
def _thinner(count: int, length: int) -> _Array:
    """Means of `length` equal stretches of `count` readings, sharing those that lie across two."""
    edges = np.arange(length + 1) * count / length
    return np.diff(np.clip(edges - np.arange(count)[:, None], 0, 1)) * length / count


@lru_cache(maxsize=16)
def _averager(length: int, span: int) -> _Array:
    span = min(span, length)
    lags = np.arange(length)[:, None] - np.arange(length - span + 1)
    return np.asarray(((lags >= 0) & (lags < span)) / span)
