"""Fresh samples, a row each, until there are enough to seal into a block."""

from collections.abc import Iterable
from operator import attrgetter

from pydantic_core import from_json, to_json

from edge_client.store.database import Database
from health_protocol.batch import BATCH_SAMPLES
from health_protocol.fields import FIELDS
from health_protocol.samples import Sample

_values = attrgetter(*(field.name for field in FIELDS))
_packers = [field.pack for field in FIELDS]


class Journal:
    """A row holds its sample's packed `FIELDS` as a JSON list."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def append(self, sample: Sample, durable: bool) -> bool:
        """Commit a sample in one statement, unless it may be a repeat or would fill a block."""
        return self._database.write(
            "INSERT OR IGNORE INTO journal SELECT ?1, ?2 "
            "WHERE ?1 > (SELECT ifnull(max(last_ms), -1) FROM blocks) "
            "AND (SELECT count(*) FROM journal) < ?3",
            (sample.timestamp_ms, _to_row(sample), BATCH_SAMPLES - 1),
            durable,
        )

    def put(self, samples: Iterable[Sample]) -> None:
        """Write samples over any with the same timestamp, inside the caller's transaction."""
        for sample in samples:
            row = (sample.timestamp_ms, _to_row(sample))
            self._database.run("REPLACE INTO journal VALUES (?, ?)", row)

    def between(self, start_ms: int, end_ms: int) -> list[Sample]:
        """Samples from `start_ms` up to `end_ms`, oldest first."""
        rows = self._database.run(
            "SELECT timestamp_ms, fields FROM journal "
            "WHERE timestamp_ms >= ? AND timestamp_ms < ? ORDER BY timestamp_ms",
            (start_ms, end_ms),
        )
        return [_from_row(timestamp_ms, fields) for timestamp_ms, fields in rows]

    def count(self) -> int:
        return int(self._database.run("SELECT count(*) FROM journal")[0][0])

    def clear(self) -> None:
        self._database.run("DELETE FROM journal")


def _to_row(sample: Sample) -> str:
    pairs = zip(_packers, _values(sample), strict=True)
    return to_json([None if value is None else pack(value) for pack, value in pairs]).decode()


def _from_row(timestamp_ms: int, fields: str) -> Sample:
    sample = Sample(timestamp_ms)
    for field, number in zip(FIELDS, from_json(fields), strict=False):
        if number is not None:
            setattr(sample, field.name, field.unpack(number))
    return sample
