"""The record of who touched a wearer's data. A device's entry is also its request's nonce."""

import secrets
from collections.abc import Iterator
from enum import StrEnum

from boto3.dynamodb.conditions import Attr

from health_protocol.messages import Message
from health_protocol.times import DAY_MS
from lambdas.storage.records import Records
from lambdas.storage.table import LAST, Table
from lambdas.times import RETENTION_MS, sortable

# People's entries outlive the data by months, so that a year can be looked back on.
_PEOPLE_KEPT_MS = 400 * DAY_MS


class Role(StrEnum):
    WEARER = "wearer"
    CARER = "carer"
    DEVICE = "device"
    TRAINING = "training"


class Actors(StrEnum):
    """Kept apart, or a device's 48 syncs a day would bury a carer's one visit."""

    PEOPLE = "people"
    DEVICES = "devices"


class AuditEntry(Message):
    """`action` is a method and a route. `actor_name` is looked up when the entry is read."""

    timestamp_ms: int
    actor_id: str
    role: Role
    action: str
    actor_name: str | None = None


class AuditLog:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._entries = Records(table, AuditEntry, expires_at_ms=_expires_at_ms)

    def append(self, user_id: str, entry: AuditEntry, nonce: str | None = None) -> bool:
        """Add an entry. False if this actor has used this nonce at this time before."""
        actors = Actors.DEVICES if entry.role is Role.DEVICE else Actors.PEOPLE
        writer = secrets.token_hex(8)
        key = f"{sortable(entry.timestamp_ms)}#{entry.actor_id}#{nonce or writer}"
        # When boto3 repeats a write whose reply was lost, that is no replay.
        first = self._table.absent() | Attr("writer").eq(writer)
        item = self._entries.to_item(entry) | {"writer": writer}
        return self._table.put((f"{actors}#{user_id}", key), item, first)

    def newest_first(
        self, user_id: str, actors: Actors, cursor: str | None = None
    ) -> Iterator[tuple[str, AuditEntry]]:
        return self._entries.newest_first(f"{actors}#{user_id}", "", "0", LAST, cursor)

    def purge(self, user_id: str) -> Iterator[None]:
        for actors in Actors:
            yield from self._table.purge(f"{actors}#{user_id}")


def _expires_at_ms(entry: AuditEntry) -> int:
    return entry.timestamp_ms + (RETENTION_MS if entry.role is Role.DEVICE else _PEOPLE_KEPT_MS)
