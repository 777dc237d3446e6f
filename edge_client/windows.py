"""Cuts readings into windows that are aligned to the clock."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, tzinfo
from functools import partial
from itertools import pairwise
from math import fsum

import numpy as np
from numpy.typing import NDArray

from edge_client.acceleration import AccelSummary, summarise_accel
from edge_client.readings import Channel, Readings, Series
from edge_client.zones import QUARTER_HOUR_MS, offset_s_at

# Outside these a reading is a sensor's fault, or its way to say that it has none.
POSSIBLE_BPM = (15.0, 300.0)
POSSIBLE_SPO2 = (30.0, 100.0)


@dataclass(slots=True)
class Window:
    """The readings from `start_ms` up to `end_ms`. A window exists only if it has some.

    `heart_rate` and `spo2` are means of the possible readings; `heart_rates` has every reading,
    zeros included. `steps` and `activity_counts` are sums. `contact` is False if it was ever lost.
    `accel_summary` comes with `accel`.
    """

    start_ms: int
    end_ms: int
    utc_offset_s: int = 0
    heart_rate: float | None = None
    heart_rates: list[float] = field(default_factory=list)
    rr_ms: list[float] = field(default_factory=list)
    spo2: float | None = None
    contact: bool | None = None
    steps: float | None = None
    activity_counts: float | None = None
    pir: bool | None = None
    accel: Series | None = None
    gyro: Series | None = None
    accel_change_g: Series | None = None
    accel_summary: AccelSummary | None = None


class Windower:
    """Holds readings back until their window is complete."""

    def __init__(self, window_s: int, zone: tzinfo = UTC) -> None:
        self._window_ms = window_s * 1000
        self._zone = zone
        self._pending: dict[Channel, Series] = {}
        self._stated_offset_s: int | None = None
        self._zone_offset = (-1, 0)

    def feed(self, readings: Readings) -> list[Window]:
        """The windows that these readings complete."""
        for channel, series in readings.series.items():
            if len(series.time_ms):
                held = self._pending.get(channel)
                self._pending[channel] = series if held is None else held.then(series)
        return self._close(readings.until_ms // self._window_ms * self._window_ms)

    def finish(self) -> list[Window]:
        """The last window, complete or not."""
        return self._close(int(np.iinfo(np.int64).max))

    def _close(self, before_ms: int) -> list[Window]:
        windows: dict[int, Window] = {}
        offsets = self._take(Channel.UTC_OFFSET_S, before_ms)
        for channel in list(self._pending):
            if (series := self._take(channel, before_ms)) is not None:
                starts_ms, bounds = _runs(series.time_ms, self._window_ms)
                for start_ms in starts_ms:
                    if start_ms not in windows:
                        windows[start_ms] = Window(start_ms, start_ms + self._window_ms)
                _FILLERS[channel]([windows[start_ms] for start_ms in starts_ms], series, bounds)
        ordered = [windows[start_ms] for start_ms in sorted(windows)]
        self._set_offsets(ordered, offsets)
        return ordered

    def _take(self, channel: Channel, before_ms: int) -> Series | None:
        series = self._pending.get(channel)
        if series is None or series.time_ms.item(0) >= before_ms:
            return None
        if series.time_ms.item(-1) < before_ms:
            return self._pending.pop(channel)
        cut = int(series.time_ms.searchsorted(before_ms))
        self._pending[channel] = series[cut:]
        return series[:cut]

    def _set_offsets(self, windows: list[Window], stated: Series | None) -> None:
        changes = list(zip(stated.time_ms.tolist(), stated.values, strict=True)) if stated else []
        changes.reverse()
        for window in windows:
            while changes and changes[-1][0] < window.end_ms:
                self._stated_offset_s = int(changes.pop()[1])
            offset_s = self._stated_offset_s
            window.utc_offset_s = self._offset_at(window.start_ms) if offset_s is None else offset_s
        if changes:
            self._stated_offset_s = int(changes[0][1])

    def _offset_at(self, time_ms: int) -> int:
        step = time_ms // QUARTER_HOUR_MS
        if step != self._zone_offset[0]:
            self._zone_offset = (step, offset_s_at(time_ms, self._zone))
        return self._zone_offset[1]


def _runs(time_ms: NDArray[np.int64], size_ms: int) -> tuple[list[int], list[int]]:
    """Each window's start, and the bounds between which their readings lie."""
    first, last = time_ms.item(0) // size_ms, time_ms.item(-1) // size_ms
    if first == last:
        return [first * size_ms], [0, len(time_ms)]
    numbers = time_ms // size_ms
    lows = np.concatenate(((0,), np.flatnonzero(numbers[1:] != numbers[:-1]) + 1))
    return (numbers[lows] * size_ms).tolist(), [*lows.tolist(), len(time_ms)]


# Puts one channel into its windows, given the bounds of each one's readings.
_Filler = Callable[[list[Window], Series, list[int]], None]


def _fill_heart_rates(windows: list[Window], series: Series, bounds: list[int]) -> None:
    values = series.values.tolist()
    for place, window in enumerate(windows):
        window.heart_rates = rates = values[bounds[place] : bounds[place + 1]]
        window.heart_rate = _mean_within(POSSIBLE_BPM, rates)


def _fill_accel(windows: list[Window], series: Series, bounds: list[int]) -> None:
    summaries = summarise_accel(series.values, bounds)
    for place, part in enumerate(_parts(series, bounds)):
        windows[place].accel, windows[place].accel_summary = part, summaries[place]


def _whole(name: str) -> _Filler:
    def fill(windows: list[Window], series: Series, bounds: list[int]) -> None:
        for place, part in enumerate(_parts(series, bounds)):
            setattr(windows[place], name, part)

    return fill


def _summed_up(name: str, summary: Callable[[list[float]], object]) -> _Filler:
    def fill(windows: list[Window], series: Series, bounds: list[int]) -> None:
        values = series.values.tolist()
        for place, window in enumerate(windows):
            setattr(window, name, summary(values[bounds[place] : bounds[place + 1]]))

    return fill


def _parts(series: Series, bounds: list[int]) -> list[Series]:
    if len(bounds) == 2:
        return [series]
    time_ms, values = series.time_ms, series.values
    return [Series(time_ms[low:high], values[low:high]) for low, high in pairwise(bounds)]


def _mean_within(bounds: tuple[float, float], values: list[float]) -> float | None:
    low, high = bounds
    if len(values) == 1:
        mean = values[0]
        if not low <= mean <= high:
            return None
    elif possible := [value for value in values if low <= value <= high]:
        mean = fsum(possible) / len(possible)
    else:
        return None
    # Most are whole, and rounding to decimals is slow.
    return round(mean, 1) if mean % 1 else mean


_FILLERS: dict[Channel, _Filler] = {
    Channel.HEART_RATE: _fill_heart_rates,
    Channel.SPO2: _summed_up("spo2", partial(_mean_within, POSSIBLE_SPO2)),
    Channel.RR_MS: _summed_up("rr_ms", list),
    Channel.CONTACT: _summed_up("contact", all),
    Channel.PIR: _summed_up("pir", any),
    Channel.STEPS: _summed_up("steps", fsum),
    Channel.ACTIVITY_COUNTS: _summed_up("activity_counts", fsum),
    Channel.ACCEL: _fill_accel,
    Channel.GYRO: _whole("gyro"),
    Channel.ACCEL_CHANGE_G: _whole("accel_change_g"),
}
