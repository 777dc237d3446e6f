"""What follows from a write to the metrics table. Only the item's key is needed."""

from collections import defaultdict
from collections.abc import Iterable

from health_protocol.times import DAY_MS
from lambdas.backend import Backend
from lambdas.logic import notifications, totals
from lambdas.storage.samples import hour_of_block
from lambdas.tables import ALERT_PREFIX, BLOCK_PREFIX
from lambdas.times import floor_to

# A wearer and a sort key.
Change = tuple[str, str]


class Changes:
    """A batch of changes. Each hour and day is summed up once, however often it changed."""

    def __init__(self, backend: Backend, changes: Iterable[Change]) -> None:
        self._backend = backend
        self._stale_hours: defaultdict[tuple[str, int], set[int]] = defaultdict(set)
        for user_id, key in changes:
            if key.startswith(BLOCK_PREFIX):
                self._stale_hours[user_id, _day_of(key)].add(hour_of_block(key))

    def apply(self, user_id: str, key: str) -> None:
        if key.startswith(ALERT_PREFIX):
            notifications.announce(self._backend, user_id, key)
        elif key.startswith(BLOCK_PREFIX) and (hours := self._stale_hours[user_id, _day_of(key)]):
            totals.refresh(self._backend, user_id, _day_of(key), hours)
            hours.clear()


def _day_of(block_key: str) -> int:
    return floor_to(DAY_MS, hour_of_block(block_key))
