"""Puts a recording into the store, so that baselines are personal from the first day."""

from collections.abc import Iterator
from dataclasses import dataclass

from edge_client.files.faults import counted
from edge_client.files.progress import Progress
from edge_client.files.recording import Recording
from edge_client.pipeline import Pipeline
from edge_client.readings import Readings
from edge_client.store.store import HISTORY_RETENTION_DAYS, SAMPLE_RETENTION_DAYS, Store
from edge_client.summaries.days import Summariser
from edge_client.summaries.nightly import refresh_suggestion, store_days, summarise_range
from edge_client.windows import Windower
from health_protocol.messages import Message
from health_protocol.samples import Sample
from health_protocol.times import DAY_MS, MINUTE_MS

# A watch's clock may run this far ahead of ours. Beyond it the zone or the date is wrong.
_CLOCK_SKEW_MS = 5 * MINUTE_MS


class ImportResult(Message):
    """Counts of samples, but for `summarised_days`: older days that keep only their summary."""

    added: int
    already_stored: int
    too_old: int
    in_the_future: int
    summarised_days: int

    def describe(self) -> str:
        lines = [f"Imported {counted(self.added, 'new sample')}."]
        if self.already_stored:
            lines.append(f"Already in the store: {counted(self.already_stored, 'sample')}.")
        if self.too_old:
            lines.append(
                f"Not stored: {counted(self.too_old, 'sample')} outside the retention period of "
                f"{SAMPLE_RETENTION_DAYS} days. `vitaledge analyze` reads data of any age."
            )
        if self.summarised_days:
            lines.append(
                f"Daily summaries were kept for {counted(self.summarised_days, 'older day')}."
            )
        if self.in_the_future:
            lines.append(
                f"Not stored: {counted(self.in_the_future, 'sample')} dated in the future. "
                "Check --tz, --date-order and this machine's clock."
            )
        return "\n".join(lines)


@dataclass
class _Counts:
    added: int = 0
    already_stored: int = 0
    too_old: int = 0
    in_the_future: int = 0


def import_recording(
    recording: Recording, pipeline: Pipeline, store: Store, now_ms: int, progress: Progress
) -> ImportResult:
    """Store all or nothing. The pipeline's alerts are about the past, and are dropped."""
    keep_from_ms = now_ms - SAMPLE_RETENTION_DAYS * DAY_MS
    keep_until_ms = now_ms + _CLOCK_SKEW_MS
    counts = _Counts()
    older_days = Summariser(recording.zone)
    steps = _StoredSteps(store)
    window_ms = pipeline.placement.window_s * 1000
    pipeline.resume(store, recording.first_ms // window_ms * window_ms)
    history_from_ms = now_ms - HISTORY_RETENTION_DAYS * DAY_MS
    source = _recent(recording.with_progress(progress), history_from_ms, window_ms, counts)
    with store.transaction():
        for output in pipeline.run(source):
            samples = output.samples
            older_days.add(
                s for s in samples if history_from_ms <= s.timestamp_ms < keep_from_ms + 2 * DAY_MS
            )
            kept = [s for s in samples if keep_from_ms <= s.timestamp_ms < keep_until_ms]
            too_old = sum(s.timestamp_ms < keep_from_ms for s in samples)
            for sample in kept:
                # The backend tells carers of any sample so marked. The score stays.
                sample.is_anomalous = None if sample.is_anomalous else sample.is_anomalous
            added = store.record(steps.without_recounts(kept))
            counts.added += added
            counts.already_stored += len(kept) - added
            counts.too_old += too_old
            counts.in_the_future += len(samples) - len(kept) - too_old
        days = [day for day in older_days.summaries() if day.start_ms < keep_from_ms]
        store_days(store, recording.zone, days)
        if counts.added or counts.already_stored:
            from_ms = days[-1].end_ms if days else recording.first_ms
            until_ms = min(recording.last_ms + DAY_MS, keep_until_ms)
            summarise_range(store, recording.zone, max(from_ms, keep_from_ms), until_ms)
        if counts.added:
            refresh_suggestion(store)
    return ImportResult(**vars(counts), summarised_days=len(days))


def _recent(
    source: Iterator[Readings], from_ms: int, window_ms: int, counts: _Counts
) -> Iterator[Readings]:
    """The chunks that reach past `from_ms`. Years before that are only counted, which is quick."""
    windower = Windower(window_ms // 1000)
    for readings in source:
        if readings.until_ms > from_ms:
            yield readings
        else:
            counts.too_old += len(windower.feed(readings))
    counts.too_old += len(windower.finish())


class _StoredSteps:
    """A minute whose steps were stored before, from any device, takes no more."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._last_minute = (-1, False)

    def without_recounts(self, samples: list[Sample]) -> list[Sample]:
        minutes = [s.timestamp_ms // MINUTE_MS for s in samples if s.steps]
        if not minutes:
            return samples
        stored = self._store.samples.between(minutes[0] * MINUTE_MS, (minutes[-1] + 1) * MINUTE_MS)
        taken = {s.timestamp_ms // MINUTE_MS for s in stored if s.steps}
        minute, was_taken = self._last_minute
        if not was_taken:  # what is there now came from the last call
            taken.discard(minute)
        self._last_minute = (minutes[-1], minutes[-1] in taken)
        kept = []
        for sample in samples:
            if sample.steps and sample.timestamp_ms // MINUTE_MS in taken:
                sample.steps = None
                if sample.heart_rate is sample.spo2 is sample.accel_x is None:
                    continue
            kept.append(sample)
        return kept
