"""One person's heart rate and steps, and their way through the edge client's pipeline."""

import csv
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from edge_client.files.recording import open_recording
from edge_client.heart.effort import effort_steps
from edge_client.heart.quality import stored_bpm
from edge_client.heart.resting import local_ms
from edge_client.pipeline import Output, Pipeline
from edge_client.readings import Channel, Readings, Series
from health_protocol.samples import Sample
from health_protocol.times import HOUR_MS, MINUTE_MS
from training.datasets import LABELS_FILE, person

_CHUNK_MS = 6 * HOUR_MS
_DAY_MINUTES = 1440


@dataclass(frozen=True)
class Vitals:
    """A `Source`. Times are the wearer's own clock, read as UTC."""

    heart_rate: Series
    steps: Series

    @classmethod
    def read(cls, recording: Path) -> "Vitals":
        """The heart rate and steps of a public recording, and nothing else of it."""
        with open_recording([recording], zone=UTC) as source:
            chunks = [readings.series for readings in source]
        return cls(
            *(
                _joined([chunk[channel] for chunk in chunks if channel in chunk])
                for channel in (Channel.HEART_RATE, Channel.STEPS)
            )
        )

    @classmethod
    def of(cls, samples: Iterable[Sample]) -> "Vitals":
        """From stored samples. What a motion sensor saw becomes steps of the same effort."""
        ordered = sorted(samples, key=lambda sample: sample.timestamp_ms)
        shift_ms = local_ms(ordered[0]) - ordered[0].timestamp_ms if ordered else 0
        times_ms = np.array([sample.timestamp_ms + shift_ms for sample in ordered], np.int64)
        columns = (
            np.array([measure(sample) for sample in ordered], np.float64)
            for measure in (stored_bpm, effort_steps)
        )
        return cls(*(Series(times_ms[values >= 0], values[values >= 0]) for values in columns))

    @property
    def days(self) -> float:
        """A day is 1,440 minutes that have a heart rate."""
        measured_ms = self.heart_rate.time_ms[self.heart_rate.values > 0]
        return len(np.unique(measured_ms // MINUTE_MS)) / _DAY_MINUTES

    def with_rates(self, bpm: NDArray[np.float64]) -> "Vitals":
        """The same readings with other rates."""
        return replace(self, heart_rate=Series(self.heart_rate.time_ms, bpm))

    def until(self, end_ms: int) -> "Vitals":
        """The recording cut short."""
        return Vitals(*(between(series, 0, end_ms) for series in (self.heart_rate, self.steps)))

    def __iter__(self) -> Iterator[Readings]:
        channels = {Channel.HEART_RATE: self.heart_rate, Channel.STEPS: self.steps}
        chunks = np.unique(np.concatenate([s.time_ms // _CHUNK_MS for s in channels.values()]))
        for start_ms in (chunks * _CHUNK_MS).tolist():
            end_ms = start_ms + _CHUNK_MS
            yield Readings({c: between(s, start_ms, end_ms) for c, s in channels.items()}, end_ms)

    def through(self, pipeline: Pipeline) -> Output:
        """All that a pipeline makes of this recording."""
        whole = Output([], [])
        for output in pipeline.run(self):
            whole.samples.extend(output.samples)
            whole.events.extend(output.events)
        return whole


def between(series: Series, start_ms: int, end_ms: int) -> Series:
    """The readings from `start_ms` up to `end_ms`."""
    return series[slice(*series.time_ms.searchsorted([start_ms, end_ms]))]


def labelled_spans(recording: Path) -> list[tuple[int, int, str]]:
    """The start, end and label of each of this person's rows in the data set's `labels.csv`."""
    with (recording.parent / LABELS_FILE).open(newline="") as file:
        return [
            (_unix_ms(row["start"]), _unix_ms(row["end"]), row["label"])
            for row in csv.DictReader(file)
            if row["subject"] == person(recording)
        ]


def _unix_ms(text: str) -> int:
    return round(1000 * datetime.fromisoformat(text).replace(tzinfo=UTC).timestamp())


def _joined(parts: list[Series]) -> Series:
    return Series(
        np.concatenate([np.empty(0, np.int64), *(part.time_ms for part in parts)]),
        np.concatenate([np.empty(0), *(part.values for part in parts)]),
    )
