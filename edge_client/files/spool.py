"""Holds readings in any order in a temporary file, and gives them back by time.

This is an external sort. Each batch is sorted and written as it comes; memory keeps only every
256th time, which is enough to find a span in a batch and to cut time into slices of even weight.
"""

import tempfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from edge_client.errors import InputError, VitalEdgeError
from edge_client.files import limits
from edge_client.readings import Channel, Series
from health_protocol.times import MINUTE_MS

_STRIDE = 256
ROWS_A_SLICE = 1 << 15
# Small recordings never touch the disk.
_IN_MEMORY_BYTES = 2 * limits.MIB


@dataclass(eq=False)
class Track:
    """One channel from one device or document. Its values are multiplied by `scale` when read.

    Where tracks overlap, the lowest `rank` is believed. `device` is empty unless rows named one.
    """

    channel: Channel
    device: str = ""
    rank: tuple[int, str] = (1, "")
    unit: str | None = None
    scale: float = 1.0
    shift_ms: int = 0
    is_dropped: bool = False


@dataclass(frozen=True, slots=True)
class _Batch:
    track: Track
    position: int
    rows: int
    shape: tuple[int, ...]
    marks_ms: NDArray[np.int64]
    last_ms: int


class Spool:
    """The file has no name where the system allows, and is gone after `close` everywhere."""

    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(_IN_MEMORY_BYTES)  # noqa: SIM115
        self._size = 0
        self._batches: dict[Channel, list[_Batch]] = defaultdict(list)
        self._batches_of: dict[Track, list[_Batch]] = defaultdict(list)
        self._spans: dict[Channel, NDArray[np.int64]] = {}

    def close(self) -> None:
        self._file.close()

    def add(self, track: Track, time_ms: NDArray[np.int64], values: NDArray[np.float64]) -> None:
        if not len(time_ms):
            return
        series = in_time_order(Series(time_ms, values))
        marks_ms, last_ms = series.time_ms[::_STRIDE].copy(), int(series.time_ms[-1])
        batch = _Batch(track, self._size, len(series), values.shape[1:], marks_ms, last_ms)
        try:
            self._file.seek(self._size)
            for array in (series.time_ms, series.values):
                self._size += self._file.write(np.ascontiguousarray(array).data.cast("B"))
            self._file.flush()
        except OSError as error:
            raise VitalEdgeError(
                f"Cannot sort the readings in {tempfile.gettempdir()}: {error.strerror}. "
                "Make room there, or set TMPDIR to another folder."
            ) from error
        self._batches[track.channel].append(batch)
        self._batches_of[track].append(batch)
        self._spans.clear()

    def shift(self, tracks: list[Track], by_ms: int) -> None:
        """Move these tracks in time."""
        for track in tracks:
            track.shift_ms += by_ms
        self._spans.clear()

    def tracks(self, channel: Channel) -> list[Track]:
        return [t for t in self._batches_of if t.channel is channel and not t.is_dropped]

    def span_ms(self, tracks: list[Track] | None = None) -> tuple[int, int] | None:
        """The times of the first and the last reading."""
        spans = [_span(batch) for batch in self._kept(tracks)]
        return (min(s[0] for s in spans), max(s[1] for s in spans)) if spans else None

    def slices(
        self, tracks: list[Track] | None = None, rows: int = ROWS_A_SLICE
    ) -> list[tuple[int, int]]:
        """Spans of whole minutes that cover the tracks, each with about `rows` readings."""
        if (span := self.span_ms(tracks)) is None:
            return []
        marks = np.concatenate([b.marks_ms + b.track.shift_ms for b in self._kept(tracks)])
        marks //= MINUTE_MS
        marks.sort()
        crowd = limits.MAX_READINGS_A_MINUTE // _STRIDE
        if (marks[crowd:] == marks[:-crowd]).any():
            raise InputError(
                f"More than {limits.MAX_READINGS_A_MINUTE:,} readings lie in one minute; "
                "check the time column and its unit."
            )
        cuts = {*marks[:: rows // _STRIDE].tolist(), span[1] // MINUTE_MS + 1}
        return list(pairwise(cut * MINUTE_MS for cut in sorted(cuts)))

    def between(self, channel: Channel, start_ms: int, end_ms: int) -> dict[Track, Series]:
        """Each track's readings from `start_ms` up to `end_ms` in time order, best rank first."""
        batches = self._batches.get(channel)
        if not batches:
            return {}
        if channel not in self._spans:
            self._spans[channel] = np.array([_span(batch) for batch in batches]).T.copy()
        firsts_ms, lasts_ms = self._spans[channel]
        parts: dict[Track, list[Series]] = defaultdict(list)
        for index in np.flatnonzero((firsts_ms < end_ms) & (lasts_ms >= start_ms)):
            batch = batches[index]
            if not batch.track.is_dropped and (part := self._read(batch, start_ms, end_ms)):
                parts[batch.track].append(part)
        return {track: merged(parts[track]) for track in sorted(parts, key=lambda t: t.rank)}

    def each_slice(self, track: Track, most: int | None = None) -> Iterator[Series]:
        """One track's readings without repeats: all of them, or `most` slices from end to end."""
        slices = self.slices([track])
        for start_ms, end_ms in slices[:: -(-len(slices) // most) if most else 1]:
            near = (
                b
                for b in self._batches_of[track]
                if _span(b)[0] < end_ms and _span(b)[1] >= start_ms
            )
            if parts := [part for batch in near if (part := self._read(batch, start_ms, end_ms))]:
                yield without_repeats(merged(parts))

    def _kept(self, tracks: list[Track] | None = None) -> Iterator[_Batch]:
        for track in self._batches_of if tracks is None else tracks:
            if not track.is_dropped:
                yield from self._batches_of.get(track, ())

    def _read(self, batch: _Batch, start_ms: int, end_ms: int) -> Series:
        track = batch.track
        bounds = (start_ms - track.shift_ms, end_ms - track.shift_ms)
        low, high = batch.marks_ms.searchsorted(bounds).tolist()
        low, high = max(low - 1, 0) * _STRIDE, min(high * _STRIDE, batch.rows)
        self._file.seek(batch.position + low * 8)
        time_ms = np.frombuffer(self._file.read((high - low) * 8), np.int64)
        first, last = time_ms.searchsorted(bounds).tolist()
        row_bytes = 8 * (batch.shape[0] if batch.shape else 1)
        self._file.seek(batch.position + batch.rows * 8 + (low + first) * row_bytes)
        values = np.frombuffer(self._file.read((last - first) * row_bytes), np.float64)
        return Series(
            time_ms[first:last] + track.shift_ms, values.reshape(-1, *batch.shape) * track.scale
        )


def merged(parts: list[Series]) -> Series:
    """One series in time order. Readings at the same time keep the order in which they came."""
    if len(parts) == 1:
        return parts[0]
    time_ms = np.concatenate([part.time_ms for part in parts])
    return in_time_order(Series(time_ms, np.concatenate([part.values for part in parts])))


def in_time_order(series: Series) -> Series:
    if (series.time_ms[1:] >= series.time_ms[:-1]).all():
        return series
    order = series.time_ms.argsort(kind="stable")
    return Series(series.time_ms[order], series.values[order])


def without_repeats(series: Series) -> Series:
    """The series less any reading that has the time and the value of an earlier one."""
    if (series.time_ms[1:] != series.time_ms[:-1]).all():
        return series
    rows = np.column_stack((series.time_ms, series.values))
    order = np.lexsort(rows.T)
    is_new = np.ones(len(rows), bool)
    is_new[order[1:]] = (rows[order[1:]] != rows[order[:-1]]).any(axis=1)
    return Series(series.time_ms[is_new], series.values[is_new])


def _span(batch: _Batch) -> tuple[int, int]:
    return int(batch.marks_ms[0]) + batch.track.shift_ms, batch.last_ms + batch.track.shift_ms
