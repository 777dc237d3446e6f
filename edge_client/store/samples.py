"""Samples: a row each while fresh, then sealed into the blocks that sync sends as they are."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from operator import attrgetter

from edge_client.store.database import Database
from edge_client.store.journal import Journal
from health_protocol.batch import BATCH_SAMPLES
from health_protocol.blocks import decode_block, encode_block
from health_protocol.messages import LATEST_MS
from health_protocol.rollups import Rollup, combine, roll_up_every
from health_protocol.samples import Sample
from health_protocol.times import HOUR_MS

_time = attrgetter("timestamp_ms")


@dataclass(frozen=True)
class Block:
    """Sealed samples, packed as `health_protocol.blocks` does it."""

    id: int
    count: int
    data: bytes


class Samples:
    """At most one sample for each timestamp."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._journal = Journal(database)

    def add(self, samples: Sequence[Sample]) -> int:
        """Store samples, and return how many were new. A repeat only fills the first's blanks."""
        if not samples:
            return 0
        fresh: dict[int, Sample] = {}
        for sample in samples:
            first = fresh.get(sample.timestamp_ms)
            fresh[sample.timestamp_ms] = first.filled_from(sample) if first else sample
        with self._database.writing():
            if min(fresh) <= (self.latest_ms() or 0):
                self._absorb_repeats(fresh)
            if self._journal.count() + len(fresh) < BATCH_SAMPLES:
                self._journal.put(fresh.values())
            else:
                self._seal(fresh.values(), whole_blocks_only=True)
        return len(fresh)

    def append(self, sample: Sample, durable: bool) -> bool:
        """The quick way for a live sample. False, with nothing stored, if it needs `add`."""
        return self._journal.append(sample, durable)

    def between(self, start_ms: int, end_ms: int) -> Iterator[Sample]:
        """Samples from `start_ms` up to `end_ms`, oldest first, unpacked a block at a time."""
        with self._database.reading():
            held = self._journal.between(start_ms, end_ms)
            blocks = self._blocks(start_ms, end_ms)
        for _, first_ms, data in blocks:
            ready = bisect_left(held, first_ms, key=_time)
            yield from held[:ready]
            wanted = [s for s in decode_block(data) if start_ms <= s.timestamp_ms < end_ms]
            held = sorted(held[ready:] + wanted, key=_time)
        yield from held

    def hourly(self, start_ms: int, end_ms: int) -> list[Rollup]:
        """The roll-up of each hour that starts in the range. These outlive their samples."""
        with self._database.reading():
            rows = self._database.run(
                "SELECT rollup FROM hours WHERE start_ms >= ? AND start_ms < ?", (start_ms, end_ms)
            )
            fresh = roll_up_every(HOUR_MS, self._journal.between(start_ms, end_ms + HOUR_MS))
        hours = {hour.start_ms: hour for hour in (Rollup.model_validate_json(r) for (r,) in rows)}
        for hour in fresh:
            if start_ms <= hour.start_ms < end_ms:
                sealed = hours.get(hour.start_ms)
                hours[hour.start_ms] = combine(hour.start_ms, [sealed, hour]) if sealed else hour
        return [hours[start] for start in sorted(hours)]

    def latest(self) -> Sample | None:
        """The newest sample."""
        latest_ms = self.latest_ms()
        return None if latest_ms is None else next(self.between(latest_ms, LATEST_MS), None)

    def latest_ms(self) -> int | None:
        """The newest sample's timestamp."""
        return self._bound("max", "last_ms")

    def earliest_ms(self) -> int | None:
        """The oldest sample's timestamp."""
        return self._bound("min", "first_ms")

    def count(self, unsent_only: bool = False) -> int:
        """How many samples there are, or how many the backend has not acknowledged."""
        blocks = "unsent_blocks JOIN blocks USING (id)" if unsent_only else "blocks"
        query = f"SELECT (SELECT count(*) FROM journal) + (SELECT total(count) FROM {blocks})"
        return int(self._database.run(query)[0][0])

    def seal(self) -> None:
        """Put the fresh samples in a block, so that they can be sent."""
        with self._database.writing():
            self._seal([], whole_blocks_only=False)

    def next_unsent(self, after_id: int = 0) -> Block | None:
        """The block that has waited longest."""
        rows = self._database.run(
            "SELECT id, count, data FROM unsent_blocks JOIN blocks USING (id) "
            "WHERE id > ? ORDER BY id LIMIT 1",
            (after_id,),
        )
        return Block(*rows[0]) if rows else None

    def mark_sent(self, block: Block) -> None:
        """Note that the backend has this block."""
        with self._database.writing():
            self._database.run("DELETE FROM unsent_blocks WHERE id = ?", (block.id,))

    def redate(self, start_ms: int, end_ms: int, by_ms: int) -> None:
        """Move the unsent samples of a range. The backend already has the others' dates."""
        with self._database.writing():
            self.seal()
            unsent = {
                block_id for (block_id,) in self._database.run("SELECT id FROM unsent_blocks")
            }
            taken = [block for block in self._blocks(start_ms, end_ms) if block[0] in unsent]
            for block_id, _, _ in taken:
                self._database.run("DELETE FROM blocks WHERE id = ?", (block_id,))
            for _, first_ms, data in taken:
                self._redo_hours(first_ms, decode_block(data)[-1].timestamp_ms)
            for _, _, data in taken:
                samples = decode_block(data)
                for sample in samples:
                    if start_ms <= sample.timestamp_ms < end_ms:
                        sample.timestamp_ms += by_ms
                self.add(samples)

    def _bound(self, extreme: str, column: str) -> int | None:
        bound: int | None = self._database.run(
            f"SELECT {extreme}(ms) FROM (SELECT {extreme}(timestamp_ms) AS ms FROM journal "
            f"UNION ALL SELECT {extreme}({column}) FROM blocks)"
        )[0][0]
        return bound

    def _absorb_repeats(self, fresh: dict[int, Sample]) -> None:
        """Take out of `fresh` what is already stored, and fill the stored samples' blanks."""
        start_ms, end_ms = min(fresh), max(fresh) + 1

        def filled(stored: list[Sample]) -> list[Sample]:
            repeats = ((sample, fresh.pop(sample.timestamp_ms, None)) for sample in stored)
            return [sample.filled_from(repeat) if repeat else sample for sample, repeat in repeats]

        stored = self._journal.between(start_ms, end_ms)
        self._journal.put(
            new for new, old in zip(filled(stored), stored, strict=True) if new != old
        )
        for block_id, _, data in self._blocks(start_ms, end_ms):
            stored = decode_block(data)
            if (changed := filled(stored)) != stored:
                # A new id, so that an acknowledgement of the old block does not cover this one.
                self._database.run("DELETE FROM blocks WHERE id = ?", (block_id,))
                self._write_block(changed)
                self._redo_hours(changed[0].timestamp_ms, changed[-1].timestamp_ms)

    def _seal(self, fresh: Iterable[Sample], whole_blocks_only: bool) -> None:
        samples = sorted([*self._journal.between(0, LATEST_MS + 1), *fresh], key=_time)
        cut = len(samples) - (len(samples) % BATCH_SAMPLES if whole_blocks_only else 0)
        self._journal.clear()
        self._journal.put(samples[cut:])
        for start in range(0, cut, BATCH_SAMPLES):
            self._write_block(samples[start : start + BATCH_SAMPLES])
        for hour in roll_up_every(HOUR_MS, samples[:cut]):
            rows = self._database.run(
                "SELECT rollup FROM hours WHERE start_ms = ?", (hour.start_ms,)
            )
            earlier = [Rollup.model_validate_json(rollup) for (rollup,) in rows]
            self._write_hour(combine(hour.start_ms, [*earlier, hour]))

    def _redo_hours(self, first_ms: int, last_ms: int) -> None:
        start_ms, end_ms = first_ms // HOUR_MS * HOUR_MS, (last_ms // HOUR_MS + 1) * HOUR_MS
        hours = "start_ms >= ? AND start_ms < ?"
        self._database.run(f"DELETE FROM hours WHERE {hours}", (start_ms, end_ms))
        sealed = (s for _, _, data in self._blocks(start_ms, end_ms) for s in decode_block(data))
        for hour in roll_up_every(HOUR_MS, sealed):
            if start_ms <= hour.start_ms < end_ms:
                self._write_hour(hour)

    def _blocks(self, start_ms: int, end_ms: int) -> list[tuple[int, int, bytes]]:
        return self._database.run(
            "SELECT id, first_ms, data FROM blocks WHERE last_ms >= ? AND first_ms < ? "
            "ORDER BY first_ms",
            (start_ms, end_ms),
        )

    def _write_block(self, samples: Sequence[Sample]) -> None:
        self._database.run(
            "INSERT INTO blocks (first_ms, last_ms, count, data) VALUES (?, ?, ?, ?)",
            (
                samples[0].timestamp_ms,
                samples[-1].timestamp_ms,
                len(samples),
                encode_block(samples),
            ),
        )
        self._database.run("INSERT INTO unsent_blocks VALUES (last_insert_rowid())")

    def _write_hour(self, hour: Rollup) -> None:
        self._database.run(
            "REPLACE INTO hours VALUES (?, ?)",
            (hour.start_ms, hour.model_dump_json(exclude_defaults=True)),
        )
