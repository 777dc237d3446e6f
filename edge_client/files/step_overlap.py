"""What a second step counter adds to a better one."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from edge_client.files.spool import in_time_order
from edge_client.readings import Series
from health_protocol.times import MINUTE_MS

_Floats = NDArray[np.float64]


@dataclass(frozen=True)
class _Timeline:
    """Where the better counters counted steps, and how fast, between each edge and the next."""

    edges_ms: _Floats
    is_counting: _Floats
    steps_a_ms: _Floats

    @classmethod
    def of(cls, better: Series) -> "_Timeline":
        is_walking = better.values[:, 0] > 0
        counts, covers_ms = better.values[is_walking].T
        starts_ms = better.time_ms[is_walking]
        edges_ms = np.concatenate((starts_ms, starts_ms + covers_ms)).astype(np.float64)
        order = edges_ms.argsort(kind="stable")
        open_counts, steps_a_ms = (
            np.concatenate((heights, -heights))[order].cumsum()
            for heights in (np.ones(len(counts)), counts / covers_ms)
        )
        return cls(edges_ms[order], open_counts.clip(0, 1), steps_a_ms * (open_counts > 0))

    def total(self, level: _Floats, starts_ms: NDArray[np.int64], lengths_ms: _Floats) -> _Floats:
        if not len(level):
            return np.zeros(len(starts_ms))
        so_far = np.concatenate(([0.0], (level[:-1] * np.diff(self.edges_ms)).cumsum()))
        at_end = np.interp(starts_ms + lengths_ms, self.edges_ms, so_far)
        return np.asarray(at_end - np.interp(starts_ms, self.edges_ms, so_far))


def by_the_minute(series: Series, better: Series | None) -> Series:
    """Counts cut into whole ones a minute apart, less what `better` has counted already.

    Both series hold a count and the milliseconds that it covers, and so does the result. A count
    adds no more than it has beyond the better ones, and only in the minutes that they left free.
    """
    counts, covers_ms = series.values.T
    pieces = np.maximum((covers_ms / MINUTE_MS).round(), 1).astype(np.int64)
    rows = np.repeat(np.arange(len(series)), pieces)
    time_ms = series.time_ms[rows] + _places(rows) * MINUTE_MS
    lengths_ms = (covers_ms / pieces)[rows]
    if better:
        theirs = _Timeline.of(better)
        is_free = theirs.total(theirs.is_counting, time_ms, lengths_ms) <= lengths_ms / 2
        rows, time_ms, lengths_ms = rows[is_free], time_ms[is_free], lengths_ms[is_free]
        free = np.bincount(rows, minlength=len(series))
        beyond = counts - theirs.total(theirs.steps_a_ms, series.time_ms, covers_ms)
        counts, pieces = np.minimum(beyond, counts * free / pieces).clip(0).round(), free
    each, places = counts[rows] / pieces[rows], _places(rows)
    shares = (each * (places + 1)).round() - (each * places).round()
    shares = np.where(pieces[rows] == 1, counts[rows], shares)
    return in_time_order(Series(time_ms, np.column_stack((shares, lengths_ms))))


def _places(rows: NDArray[np.int64]) -> NDArray[np.int64]:
    """0, 1, 2... within each run of equal numbers."""
    return np.arange(len(rows), dtype=np.int64) - rows.searchsorted(rows)
