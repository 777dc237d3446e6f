"""Samples, stored exactly once, in a chain of blocks for each device and clock hour.

A writer reads the chain, keeps what is new, and makes one conditional write: it replaces the last
block while that is small, and adds the next one otherwise. Writers who saw the same chain aim at
the same item, and one who saw an older chain aims at an item that has changed. Either way one wins
and the others read again, so no transaction or lock is needed, and no large block is written twice.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from operator import itemgetter

from health_protocol.blocks import MAX_BLOCK_SAMPLES, decode_block, encode_block
from health_protocol.errors import ProtocolError
from health_protocol.samples import Sample
from health_protocol.times import HOUR_MS
from lambdas.storage.records import UnreadableItemError
from lambdas.storage.table import LAST, Item, Table, attempts, expiry
from lambdas.tables import ANOMALY_INDEX, BLOCK_PREFIX, DEVICE_INDEX
from lambdas.times import RETENTION_MS, floor_to, sortable

# Two a second. It bounds what one write has to read.
MAX_HOUR_SAMPLES = 7200
# With its keys and one more sample, such a block still costs one write unit.
_OPEN_BLOCK_BYTES = 600
# A block is closed at this many, and a write adds at most this many: so both fit in one block.
_HALF_BLOCK = MAX_BLOCK_SAMPLES // 2


@dataclass(frozen=True, slots=True)
class DeviceSample:
    device_id: str
    sample: Sample

    @property
    def position(self) -> tuple[int, str]:
        return self.sample.timestamp_ms, self.device_id


@dataclass(frozen=True)
class Hour:
    """A wearer's samples in time order. `version` grows with every write to the hour."""

    start_ms: int
    samples: list[DeviceSample]
    version: int


@dataclass
class Added:
    """How many samples were new, and the timestamps for which their hour had no room."""

    new: int = 0
    no_room_ms: set[int] = field(default_factory=set)


def hour_of_block(sort_key: str) -> int:
    return int(sort_key.split("#")[1])


class SampleStore:
    def __init__(self, table: Table) -> None:
        self._table = table

    def add(self, user_id: str, device_id: str, samples: Iterable[Sample]) -> Added:
        """Store what is new. A sample that is already there has its blanks filled."""
        added = Added()
        ordered = sorted(_by_time(samples).values(), key=lambda sample: sample.timestamp_ms)
        for hour_ms, group in groupby(ordered, lambda s: floor_to(HOUR_MS, s.timestamp_ms)):
            members = list(group)
            for start in range(0, len(members), _HALF_BLOCK):
                for _ in attempts():
                    part = members[start : start + _HALF_BLOCK]
                    if outcome := self._extend(user_id, device_id, hour_ms, part):
                        added.new += outcome.new
                        added.no_room_ms |= outcome.no_room_ms
                        break
        return added

    def hour(self, user_id: str, hour_ms: int, device_id: str | None = None) -> Hour:
        prefix = _prefix(hour_ms, device_id)
        return _hour(hour_ms, list(self._table.between(user_id, prefix, prefix + LAST)))

    def hours(
        self,
        user_id: str,
        from_ms: int,
        to_ms: int,
        *,
        device_id: str | None = None,
        with_anomalies: bool = False,
        descending: bool = False,
    ) -> Iterator[Hour]:
        """The whole hours that overlap the range and have samples, read only as they are needed."""
        first_ms, last_ms = floor_to(HOUR_MS, from_ms), floor_to(HOUR_MS, to_ms - 1)
        if with_anomalies or device_id:
            index = ANOMALY_INDEX if with_anomalies else DEVICE_INDEX
            owner = device_id if device_id and not with_anomalies else user_id
            keys = self._table.indexed(index, owner, first_ms, last_ms, descending=descending)
            starts = (int(key[index.sort.name]) for key in keys if key["userId"] == user_id)
            for hour_ms, _ in groupby(starts):
                yield self.hour(user_id, hour_ms, device_id)
            return
        low, high = _prefix(first_ms), _prefix(last_ms) + LAST
        items = self._table.between(user_id, low, high, descending=descending)
        for hour_ms, blocks in groupby(items, lambda item: hour_of_block(item["sortKey"])):
            yield _hour(hour_ms, list(blocks))

    def _extend(
        self, user_id: str, device_id: str, hour_ms: int, samples: Sequence[Sample]
    ) -> Added | None:
        """One attempt at one chain; None if another writer came first."""
        prefix = _prefix(hour_ms, device_id)
        chain = [
            (item, _unpack(item)) for item in self._table.between(user_id, prefix, prefix + LAST)
        ]
        if any(_is_open(*link) for link in chain[:-1]):
            # A query is no snapshot: this block was replaced while the later ones were read.
            return None
        known = _by_time(sample for _, block in chain for sample in block)
        changes, added = _changes(known, samples)
        if not changes:
            return added
        replaced, kept = chain.pop() if chain and _is_open(*chain[-1]) else (None, [])
        block = sorted(_by_time([*changes, *kept]).values(), key=lambda s: s.timestamp_ms)
        item = {"block": encode_block(block)} | expiry(hour_ms + HOUR_MS + RETENTION_MS)
        if not chain:
            item |= {DEVICE_INDEX.partition.name: device_id, DEVICE_INDEX.sort.name: hour_ms}
        if any(sample.is_anomalous for sample in block):
            item[ANOMALY_INDEX.sort.name] = hour_ms
        key = (user_id, f"{prefix}{len(chain):05d}")
        return added if self._table.succeed(key, item, replaced) else None


def _changes(known: dict[int, Sample], samples: Sequence[Sample]) -> tuple[list[Sample], Added]:
    changes, added = [], Added()
    for sample in samples:
        if stored := known.get(sample.timestamp_ms):
            if stored != sample and (filled := stored.filled_from(sample)) != stored:
                changes.append(filled)
        elif len(known) + added.new < MAX_HOUR_SAMPLES:
            changes.append(sample)
            added.new += 1
        else:
            added.no_room_ms.add(sample.timestamp_ms)
    return changes, added


def _by_time(samples: Iterable[Sample]) -> dict[int, Sample]:
    """One sample for each timestamp: the first, with its blanks filled from the others."""
    merged: dict[int, Sample] = {}
    for sample in samples:
        first = merged.get(sample.timestamp_ms)
        merged[sample.timestamp_ms] = first.filled_from(sample) if first else sample
    return merged


def _hour(start_ms: int, items: list[Item]) -> Hour:
    samples = []
    ordered = sorted(items, key=itemgetter("sortKey"))
    for device_id, chain in groupby(ordered, lambda item: item["sortKey"].split("#")[2]):
        merged = _by_time(sample for item in chain for sample in _unpack(item))
        samples += [DeviceSample(device_id, sample) for sample in merged.values()]
    samples.sort(key=lambda stored: stored.position)
    return Hour(start_ms, samples, sum(int(item["revision"]) for item in items))


def _unpack(item: Item) -> list[Sample]:
    try:
        return decode_block(bytes(item["block"]))
    except ProtocolError as error:
        raise UnreadableItemError(str(error)) from None


def _is_open(item: Item, block: list[Sample]) -> bool:
    return len(bytes(item["block"])) <= _OPEN_BLOCK_BYTES and len(block) < _HALF_BLOCK


def _prefix(hour_ms: int, device_id: str | None = None) -> str:
    return f"{BLOCK_PREFIX}{sortable(hour_ms)}#" + (f"{device_id}#" if device_id else "")
