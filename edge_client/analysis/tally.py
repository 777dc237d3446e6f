"""Gathers an analysis as the pipeline goes, in memory that does not grow with the readings."""

import math
from collections import Counter
from collections.abc import Iterator
from datetime import tzinfo
from typing import Any

import numpy as np

from edge_client.analysis.result import Range, Result, TimedAlert
from edge_client.pipeline import Output
from edge_client.readings import Channel, Readings, Series, Source
from edge_client.summaries.days import Summariser
from edge_client.windows import POSSIBLE_BPM, POSSIBLE_SPO2
from health_protocol.alerts import Alert
from health_protocol.samples import Activity
from health_protocol.times import iso_time

_GAP_MS = 300_000


class _Signal:
    def __init__(self, possible: tuple[float, float]) -> None:
        self._possible = possible
        self._count = self._minutes = 0
        self._sum = 0.0
        self._lowest, self._highest = math.inf, -math.inf
        self._last_minute = -1

    def add(self, series: Series) -> None:
        usable = (series.values >= self._possible[0]) & (series.values <= self._possible[1])
        values, minutes = series.values[usable], series.time_ms[usable] // 60_000
        if len(values):
            self._count += len(values)
            self._sum += float(values.sum())
            self._lowest = min(self._lowest, float(values.min()))
            self._highest = max(self._highest, float(values.max()))
            self._minutes += int(np.count_nonzero(np.diff(minutes, prepend=self._last_minute)))
            self._last_minute = int(minutes[-1])

    def range(self) -> Range | None:
        if not self._count:
            return None
        return Range(
            readings=self._count,
            mean=round(self._sum / self._count, 1),
            lowest=round(self._lowest, 1),
            highest=round(self._highest, 1),
            minutes=self._minutes,
        )


class Tally:
    """Watches the readings go into the pipeline, and takes its outputs in order."""

    def __init__(self, zone: tzinfo) -> None:
        self._samples = 0
        self._days = Summariser(zone)
        self._alerts: list[TimedAlert] = []
        self._start: str | None = None
        self._end_ms: int | None = None
        self._offset_s: int | None = None
        self._gaps = self._gap_ms = 0
        self._signals = {
            Channel.HEART_RATE: _Signal(POSSIBLE_BPM),
            Channel.SPO2: _Signal(POSSIBLE_SPO2),
        }

    def watching(self, source: Source) -> Iterator[Readings]:
        """The source's readings, counted as they pass."""
        for readings in source:
            for channel in self._signals.keys() & readings.series.keys():
                self._signals[channel].add(readings.series[channel])
            yield readings

    def add(self, output: Output) -> list[TimedAlert]:
        """Count an output, and return its alerts."""
        self._days.add(output.samples, output.events)
        if output.samples:
            self._samples += len(output.samples)
            self._count_coverage(output)
        raised = []
        for event in output.events:
            before = (s for s in reversed(output.samples) if s.timestamp_ms < event.timestamp_ms)
            sample = next(before, output.samples[0] if output.samples else None)
            when = iso_time(event.timestamp_ms, sample.utc_offset_s if sample else self._offset_s)
            if isinstance(event, Alert):
                raised.append(TimedAlert(**dict(event), timestamp=when))
                self._alerts.append(raised[-1])
            else:
                cleared = {"cleared_at": when, "cleared_at_ms": event.timestamp_ms}
                for index, alert in enumerate(self._alerts):
                    if alert.episode_id == event.episode_id:
                        self._alerts[index] = alert.model_copy(update=cleared)
        return raised

    def result(self, **known: Any) -> Result:
        """The result so far. `known` holds the fields that no output tells."""
        days = self._days.summaries()
        minutes: Counter[Activity] = Counter()
        for day in days:
            minutes.update(day.activity_minutes)
        return Result(
            samples=self._samples,
            start=self._start,
            end=None if self._end_ms is None else iso_time(self._end_ms, self._offset_s),
            gaps=self._gaps,
            gap_minutes=self._gap_ms // 60_000,
            heart_rate=self._signals[Channel.HEART_RATE].range(),
            spo2=self._signals[Channel.SPO2].range(),
            steps=sum(day.steps or 0 for day in days),
            activity_minutes={name: round(spent, 1) for name, spent in minutes.most_common()},
            alerts=self._alerts,
            days=days,
            **known,
        )

    def _count_coverage(self, output: Output) -> None:
        first = output.samples[0]
        self._start = self._start or iso_time(first.timestamp_ms, first.utc_offset_s)
        self._offset_s = output.samples[-1].utc_offset_s
        for sample in output.samples:
            if self._end_ms is not None and sample.timestamp_ms - self._end_ms > _GAP_MS:
                self._gaps += 1
                self._gap_ms += sample.timestamp_ms - self._end_ms
            self._end_ms = sample.timestamp_ms + sample.window_s * 1000
