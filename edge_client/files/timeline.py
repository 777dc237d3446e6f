"""Turns the spool's tracks into one stream of readings, in which nothing counts twice."""

from collections.abc import Iterator
from datetime import tzinfo

import numpy as np
from numpy.typing import NDArray

from edge_client.files.spool import ROWS_A_SLICE, Spool, merged, without_repeats
from edge_client.files.steps import StepCounter
from edge_client.readings import Channel, Readings, Series
from edge_client.zones import QUARTER_HOUR_MS, offset_s_at
from health_protocol.fields import MAX_ACCEL, MAX_GYRO

# A chunk spans at most this many 5 s windows with data: enough to vectorise, small in memory.
_WINDOWS_A_CHUNK = 720
_WINDOW_MS = 5000
# Enough to fill chunks with motion too. It takes some 15 MB more.
_ROWS_A_LARGE_SLICE = 4 * ROWS_A_SLICE
# After this long without word of the wearer's zone, the default applies again.
_STATED_OFFSET_LASTS_MS = 24 * 3_600_000
_MOTION_RANGES = {Channel.ACCEL: MAX_ACCEL, Channel.GYRO: MAX_GYRO}
_PLAIN_CHANNELS: list[Channel] = [
    c for c in Channel if c not in (Channel.STEPS, Channel.UTC_OFFSET_S)
]
_SECOND_MS = 1000


def timeline(spool: Spool, zone: tzinfo, low_memory: bool) -> Iterator[Readings]:
    steps = StepCounter(spool)
    has_offsets = bool(spool.tracks(Channel.UTC_OFFSET_S))
    slices = spool.slices(rows=ROWS_A_SLICE if low_memory else _ROWS_A_LARGE_SLICE)
    slices[-1] = (slices[-1][0], slices[-1][1] + steps.reach_ms)
    for start_ms, end_ms in slices:
        found = {channel: _read(spool, channel, start_ms, end_ms) for channel in _PLAIN_CHANNELS}
        found[Channel.STEPS] = steps.between(start_ms, end_ms, found[Channel.HEART_RATE])
        series = {channel: part for channel, part in found.items() if part}
        if not series:
            continue
        windows = np.unique(np.concatenate([_windows(part) for part in series.values()]))
        starts_ms = windows * _WINDOW_MS
        if has_offsets:
            series[Channel.UTC_OFFSET_S] = _offsets(spool, starts_ms, zone)
        last_ms = max(int(part.time_ms[-1]) for part in series.values())
        cuts_ms = [*starts_ms[::_WINDOWS_A_CHUNK].tolist(), last_ms + 1]
        rows = {channel: part.time_ms.searchsorted(cuts_ms) for channel, part in series.items()}
        for index, until_ms in enumerate(cuts_ms[1:]):
            parts = ((c, part[rows[c][index] : rows[c][index + 1]]) for c, part in series.items())
            yield Readings({channel: part for channel, part in parts if part}, until_ms)


def _read(spool: Spool, channel: Channel, start_ms: int, end_ms: int) -> Series | None:
    parts = list(spool.between(channel, start_ms, end_ms).values())
    if not parts:
        return None
    if channel not in _MOTION_RANGES:
        return without_repeats(merged(parts))
    series = _spread_over_seconds(without_repeats(_one_sensor_at_a_time(parts)))
    limit = _MOTION_RANGES[channel]
    return Series(series.time_ms, series.values.clip(-limit, limit))


def _one_sensor_at_a_time(parts: list[Series]) -> Series:
    """Two sensors' motion, interleaved, would look like violent shaking."""
    believed = parts[0]
    for part in parts[1:]:
        after = believed.time_ms.searchsorted(part.time_ms)
        padded_ms = np.concatenate(([-np.inf], believed.time_ms, [np.inf]))
        is_free = padded_ms[after + 1] - padded_ms[after] > _SECOND_MS
        believed = merged([believed, Series(part.time_ms[is_free], part.values[is_free])])
    return believed


def _spread_over_seconds(series: Series) -> Series:
    """Motion stamped to the whole second, as a spreadsheet leaves it, is spaced evenly in it."""
    if (series.time_ms[:8] % _SECOND_MS).any() or (series.time_ms % _SECOND_MS).any():
        return series
    _, firsts, counts = np.unique(series.time_ms, return_index=True, return_counts=True)
    index = np.arange(len(series)) - firsts.repeat(counts)
    within_ms: NDArray[np.int64] = index * _SECOND_MS // counts.repeat(counts)
    return Series(series.time_ms + within_ms, series.values)


def _windows(series: Series) -> NDArray[np.int64]:
    numbers = series.time_ms // _WINDOW_MS
    return numbers[np.concatenate(([True], numbers[1:] != numbers[:-1]))]


def _offsets(spool: Spool, starts_ms: NDArray[np.int64], zone: tzinfo) -> Series:
    """The offset at the first of these windows, and wherever it changes."""
    span = (int(starts_ms[0]) - _STATED_OFFSET_LASTS_MS, int(starts_ms[-1]) + _WINDOW_MS)
    offsets_s = np.full(len(starts_ms), np.nan)
    if parts := list(spool.between(Channel.UTC_OFFSET_S, *span).values()):
        stated = merged(parts)
        latest = stated.time_ms.searchsorted(starts_ms + _WINDOW_MS) - 1
        is_fresh = (latest >= 0) & (starts_ms - stated.time_ms[latest] < _STATED_OFFSET_LASTS_MS)
        offsets_s[is_fresh] = stated.values[latest[is_fresh]]
    unknown = np.isnan(offsets_s)
    quarters, rows = np.unique(starts_ms[unknown] // QUARTER_HOUR_MS, return_inverse=True)
    defaults = [offset_s_at(quarter * QUARTER_HOUR_MS, zone) for quarter in quarters.tolist()]
    offsets_s[unknown] = np.array(defaults)[rows]
    is_change = np.concatenate(([True], offsets_s[1:] != offsets_s[:-1]))
    return Series(starts_ms[is_change], offsets_s[is_change])
