"""The monitor's side of the store. No failure of the store gets past it."""

import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice

from edge_client.errors import DamagedStoreError, StoreError
from edge_client.home import Home
from edge_client.live.problems import Problems
from edge_client.store.alerts import moved
from edge_client.store.store import Store
from health_protocol.alerts import Alert, AlertResponse, Event
from health_protocol.batch import BATCH_SAMPLES
from health_protocol.messages import LATEST_MS
from health_protocol.samples import Sample

MAX_HELD_SAMPLES = 17_280  # a day at 5 s, in some 9 MB
_MAX_HELD_EVENTS = 2_000
_RETRY_S = 5.0
_REPLACE_EVERY_S = 600.0  # a disk that damages every store must not be filled with them


class Recorder:
    """Saves results; while that fails, holds the newest in memory and keeps trying.

    `admit` is asked whenever the store has been opened. If it says no, the run is a rehearsal
    and nothing is kept.
    """

    def __init__(
        self,
        home: Home,
        problems: Problems,
        admit: Callable[[Store], bool],
        clock_s: Callable[[], float] = time.monotonic,
    ) -> None:
        self.rehearsing = False
        self.dropped = 0
        self._home = home
        self._problems = problems
        self._admit = admit
        self._clock_s = clock_s
        self._store: Store | None = None
        self._retry_at_s = 0.0
        self._replace_after_s = 0.0
        self._revision = 0
        self._samples: deque[Sample] = deque(maxlen=MAX_HELD_SAMPLES)
        self._events: deque[Event] = deque(maxlen=_MAX_HELD_EVENTS)
        self._answers: deque[Alert] = deque(maxlen=_MAX_HELD_EVENTS)
        self._moves: list[tuple[int, int]] = []

    @property
    def held(self) -> int:
        """Samples and alerts that are not saved yet."""
        return len(self._samples) + len(self._events)

    @property
    def is_open(self) -> bool:
        return self._store is not None

    @contextmanager
    def using(self) -> Iterator[Store | None]:
        """The store, or None while there is none. If it fails, the block ends early."""
        store = self._open()
        try:
            yield store
        except StoreError as error:
            self._failed(error)

    def save(self, samples: Sequence[Sample], events: Sequence[Event]) -> None:
        if self.rehearsing:
            return
        self._events.extend(events)
        for start in range(0, len(samples), MAX_HELD_SAMPLES // 2):
            part = samples[start : start + MAX_HELD_SAMPLES // 2]
            self.dropped += max(0, len(self._samples) + len(part) - MAX_HELD_SAMPLES)
            self._samples.extend(part)
            self._flush()
        self._flush()

    def answer(self, alert: Alert) -> None:
        """Save an answer that was given at the monitor itself."""
        if not self.rehearsing:
            self._answers.append(alert)
            self._flush()

    def answered_elsewhere(self) -> list[Alert]:
        """Alerts with an answer that have changed in the store since the last call, if any."""
        with self.using() as store:
            if store:
                changed, self._revision = store.alerts.changed_since(self._revision)
                return [alert for alert in changed if alert.response != AlertResponse()]
        return []

    def redate(self, start_ms: int, by_ms: int) -> None:
        """Move what was recorded from `start_ms` on, whether it is saved or still held."""
        samples, events = list(self._samples), list(self._events)
        self._samples.clear()
        self._events.clear()
        self._samples.extend(
            replace(s, timestamp_ms=s.timestamp_ms + by_ms) if s.timestamp_ms >= start_ms else s
            for s in samples
        )
        self._events.extend(moved(e, by_ms) if e.timestamp_ms >= start_ms else e for e in events)
        self._moves.append((start_ms, by_ms))
        self._flush()

    def verify(self) -> None:
        """Read the whole store, and replace it if it is damaged."""
        with self.using() as store:
            if store:
                store.check()

    def retry_now(self) -> None:
        """Try to save what is held, however lately that failed."""
        self._retry_at_s = 0
        self._flush()

    def close(self) -> None:
        if self._store:
            self._store.close()
            self._store = None

    def _flush(self) -> None:
        if not (self._samples or self._events or self._answers or self._moves):
            return
        with self.using() as store:
            if store is None:
                return
            while self._moves:
                start_ms, by_ms = self._moves[0]
                store.redate(start_ms, LATEST_MS, by_ms)
                del self._moves[0]
            while self._samples or self._events:
                batch = list(islice(self._samples, BATCH_SAMPLES))
                store.record(batch, list(self._events))
                self._events.clear()
                for _ in batch:
                    self._samples.popleft()
            while self._answers:
                store.alerts.respond(self._answers[0].id, self._answers[0].response)
                self._answers.popleft()
            lost = f"; the oldest {self.dropped} samples were lost" if self.dropped else ""
            self._problems.resolve("store", f"saving works again, and has caught up{lost}")

    def _open(self) -> Store | None:
        for _ in range(2):  # the second time after setting a damaged store aside
            if self._store or self.rehearsing or self._clock_s() < self._retry_at_s:
                break
            try:
                self._store = self._home.open_store()
                if not self._admit(self._store):
                    self.rehearsing = True
                    self.close()
                    self._samples.clear()
                    self._events.clear()
            except StoreError as error:
                self._failed(error)
        return self._store

    def _failed(self, error: StoreError) -> None:
        self.close()
        if isinstance(error, DamagedStoreError) and self._clock_s() >= self._replace_after_s:
            try:
                aside = self._home.set_store_aside()
            except StoreError as further:
                error = further
            else:
                self._revision = 0
                self._replace_after_s = self._clock_s() + _REPLACE_EVERY_S
                sentence = f"the store was damaged; it is kept in {aside}, and a new one is in use"
                self._problems.report(f"damage {aside}", sentence)
                return
        self._retry_at_s = self._clock_s() + _RETRY_S
        self._problems.report(
            "store", f"{error}. Alerts go on; up to a day is held in memory until saving works"
        )
