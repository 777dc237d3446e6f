"""Counts each step once, however many devices counted it, and spreads long counts over time."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from edge_client.files.intake import Intake, Times
from edge_client.files.spool import Spool, Track, merged, without_repeats
from edge_client.files.step_overlap import by_the_minute
from edge_client.readings import Channel, Series
from health_protocol.times import DAY_MS, MINUTE_MS

# Spans under this name count no steps, and only say that silence in them is not stillness.
WORKOUTS = "workouts"
# A count that claims to cover longer is taken to cover this much.
_LONGEST_COUNT_MS = DAY_MS
# Exports of spans leave out those without steps. This long after a count, silence means none.
_COUNTER_IS_ON_FOR_MS = DAY_MS
# A running total rises, falls only when it is reset, and soon passes what a sprinter manages.
_RISES_FOR_EACH_FALL = 5
_FASTEST_STEPS_A_MS = 300 / MINUTE_MS


def counts_over_spans(
    counts: NDArray[np.float64], starts: Times, ends: Times, open_ended: Iterable[int]
) -> NDArray[np.float64]:
    """Counts with the milliseconds that each covers, as `Intake.add` takes them."""
    covers_ms = (ends.time_ms - starts.time_ms).clip(0, _LONGEST_COUNT_MS)
    covers_ms[list(open_ended)] = 0
    return np.column_stack((counts, covers_ms))


def settle_running_total(intake: Intake, spool: Spool) -> None:
    """Replace a pedometer's running total by the steps from each reading to the next."""
    for key, track in list(intake.tracks.items()):
        if track.channel is Channel.STEPS and _is_running_total(spool, track):
            counts = Track(track.channel, track.device, track.rank)
            before = None
            for series in spool.each_slice(track):
                totals = series.values[:, 0]
                rises = np.diff(totals, prepend=totals[0] if before is None else before)
                rises = np.where(rises < 0, totals, rises)  # the counter began again
                spool.add(counts, series.time_ms, np.column_stack((rises, np.zeros(len(rises)))))
                before = totals[-1]
            track.is_dropped, intake.tracks[key] = True, counts
            intake.remark("steps were a running total, so their differences were used")


def _is_running_total(spool: Spool, track: Track) -> bool:
    rises = falls = too_fast = moving = 0
    for series in spool.each_slice(track):
        counts, stated_ms = series.values[1:].T
        changes = np.diff(series.values[:, 0])
        spans_ms = np.maximum(np.diff(series.time_ms), stated_ms).clip(1000)
        rises += int((changes > 0).sum())
        falls += int((changes < 0).sum())
        moving += int((counts > 0).sum())
        too_fast += int((counts > spans_ms * _FASTEST_STEPS_A_MS).sum())
    return rises >= _RISES_FOR_EACH_FALL * max(falls, 1) and too_fast > moving / 2


class StepCounter:
    """Reads the spool's steps: rows of a count and the milliseconds it covers (0 if unstated)."""

    def __init__(self, spool: Spool) -> None:
        self._spool = spool
        self._reach_ms = 0
        self._omits_zeros = False
        self._spacing_ms: dict[Track, float] = {}
        for start_ms, end_ms in spool.slices(spool.tracks(Channel.STEPS)):
            for track, series in spool.between(Channel.STEPS, start_ms, end_ms).items():
                self._reach_ms = max(self._reach_ms, int(series.values[:, 1].max()), MINUTE_MS)
                self._omits_zeros |= track.device != WORKOUTS and bool(series.values[:, 1].any())
                gaps_ms = np.diff(np.unique(series.time_ms)).astype(np.float64)
                spacing_ms = float(np.median(gaps_ms)) if len(gaps_ms) else MINUTE_MS
                self._spacing_ms[track] = min(spacing_ms, self._spacing_ms.get(track, MINUTE_MS))

    @property
    def reach_ms(self) -> int:
        """How far beyond its own time a count can put steps."""
        return self._reach_ms

    def between(self, start_ms: int, end_ms: int, pulses: Series | None) -> Series | None:
        """The steps of a slice, in which there are these heart rates."""
        margin_ms = 2 * self._reach_ms
        back_ms = max(margin_ms, _COUNTER_IS_ON_FOR_MS if self._omits_zeros else 0)
        tracks = self._spool.between(Channel.STEPS, start_ms - back_ms, end_ms + margin_ms)
        workouts = [series for track, series in tracks.items() if track.device == WORKOUTS]
        believed: Series | None = None
        for track, found in tracks.items():
            if track.device != WORKOUTS:
                series = without_repeats(found)
                counts, stated_ms = series.values.T
                covers_ms = np.where(stated_ms > 0, stated_ms, self._spacing_ms[track])
                spans = Series(series.time_ms, np.column_stack((counts, covers_ms)))
                added = by_the_minute(spans, believed)
                believed = merged([believed, added]) if believed else added
        if not believed:
            return None
        steps = Series(believed.time_ms, believed.values[:, 0].copy())
        if self._omits_zeros and pulses:
            steps = merged([steps, _zeros(pulses, believed, workouts)])
        low, high = steps.time_ms.searchsorted((start_ms, end_ms))
        return steps[low:high]


def _zeros(pulses: Series, counts: Series, workouts: list[Series]) -> Series:
    """No steps, at a heart rate in each minute that nothing covers while a counter is in use."""
    minutes, firsts = np.unique(pulses.time_ms // MINUTE_MS, return_index=True)
    starts_ms = minutes * MINUTE_MS
    spans = merged([counts, *workouts])
    covered_until_ms = np.maximum.accumulate(spans.time_ms + spans.values[:, 1])
    is_silent = covered_until_ms[spans.time_ms.searchsorted(starts_ms + MINUTE_MS) - 1] <= starts_ms
    latest = counts.time_ms.searchsorted(starts_ms) - 1
    is_counting = (latest >= 0) & (starts_ms - counts.time_ms[latest] < _COUNTER_IS_ON_FOR_MS)
    time_ms = pulses.time_ms[firsts[is_silent & is_counting]]
    return Series(time_ms, np.zeros(len(time_ms)))
