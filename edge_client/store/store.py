"""The store as a whole: what spans its tables."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Self

from edge_client.errors import DamagedStoreError
from edge_client.store.alerts import Alerts
from edge_client.store.database import Database
from edge_client.store.samples import Samples
from edge_client.store.summaries import Summaries
from edge_client.store.values import Values
from health_protocol.alerts import Alert, Event
from health_protocol.samples import Sample
from health_protocol.times import DAY_MS

SAMPLE_RETENTION_DAYS = 30
# Hourly roll-ups, summaries and alerts are small, and long trends need them.
HISTORY_RETENTION_DAYS = 366
# What a power cut can cost. Flushing every sample would wear an SD card six times as fast.
FLUSH_EVERY_MS = 30_000


class Store:
    """One connection to the store. Others may be open in other threads and processes."""

    def __init__(self, path: Path, key_hex: str) -> None:
        self._database = Database(path, key_hex)
        self._flushed_ms = 0
        self.samples = Samples(self._database)
        self.alerts = Alerts(self._database)
        self.summaries = Summaries(self._database)
        self.values = Values(self._database)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._database.close()

    def transaction(self) -> AbstractContextManager[None]:
        """Make several writes all or nothing. Other writers wait meanwhile."""
        return self._database.writing()

    def record(self, samples: Sequence[Sample], events: Sequence[Event] = ()) -> int:
        """Commit what the pipeline gave, and return how many of the samples were new."""
        if not samples and not events:
            return 0
        newest_ms = samples[-1].timestamp_ms if samples else self._flushed_ms
        durable = bool(events) or abs(newest_ms - self._flushed_ms) >= FLUSH_EVERY_MS
        if len(samples) == 1 and not events and self.samples.append(samples[0], durable):
            added = 1
        else:
            with self._database.writing(durable):
                added = self.samples.add(samples)
                self.alerts.record(events)
        if durable:
            self._flushed_ms = newest_ms
        return added

    def samples_between(self, start_ms: int, end_ms: int) -> Iterator[Sample]:
        return self.samples.between(start_ms, end_ms)

    def alerts_between(self, start_ms: int, end_ms: int) -> list[Alert]:
        return self.alerts.between(start_ms, end_ms)

    def prune(self, now_ms: int, paired: bool, sharing_samples: bool) -> None:
        """Drop what is past its retention, but nothing that waits to be sent."""
        samples_before_ms = now_ms - SAMPLE_RETENTION_DAYS * DAY_MS
        history_before_ms = now_ms - HISTORY_RETENTION_DAYS * DAY_MS
        sending_all = paired and sharing_samples
        run = self._database.run
        with self._database.writing():
            if (self.samples.earliest_ms() or now_ms) < samples_before_ms:
                self.samples.seal()
            run(
                "DELETE FROM blocks WHERE last_ms < ? AND NOT (? AND id IN unsent_blocks)",
                (samples_before_ms, sending_all),
            )
            run("DELETE FROM hours WHERE start_ms < ?", (history_before_ms,))
            run(
                "DELETE FROM alerts WHERE timestamp_ms < ? AND (sent OR NOT (? OR ? AND critical))",
                (history_before_ms, sending_all, paired),
            )
            run(
                "DELETE FROM summaries WHERE end_ms < ? AND (sent OR NOT ?)",
                (history_before_ms, paired),
            )

    def redate(self, start_ms: int, end_ms: int, by_ms: int) -> None:
        """Move what was recorded from `start_ms` up to `end_ms` by a clock that was wrong."""
        with self._database.writing():
            self.samples.redate(start_ms, end_ms, by_ms)
            self.alerts.redate(start_ms, end_ms, by_ms)

    def mark_all_unsent(self) -> None:
        """Queue everything again, for an account that has none of it."""
        with self._database.writing():
            self._database.run("INSERT OR IGNORE INTO unsent_blocks SELECT id FROM blocks")
            self._database.run("UPDATE alerts SET sent = 0")
            self._database.run("UPDATE summaries SET sent = 0")

    def check(self) -> None:
        """Read every page, and raise `DamagedStoreError` unless all is well."""
        if (verdict := self._database.run("PRAGMA quick_check(1)")[0][0]) != "ok":
            raise DamagedStoreError(
                f"{self._database.path} is damaged: {' '.join(verdict.split())}"
            )
