"""Federated updates that wait for their round, and what each wearer's rounds have cost."""

from collections.abc import Callable

from health_protocol.federated import Update
from health_protocol.messages import Message
from health_protocol.times import DAY_MS
from lambdas.storage.people import partition_of
from lambdas.storage.records import Records
from lambdas.storage.table import LAST, Table

# One partition, so that a round finds them with one query. A wearer has at most one.
_WAITING = "FEDERATED"
_SPENDING = "FEDERATED#SPENT"
# Three rounds. By then the device's week is long past, and it sends a fresh one.
_KEPT_MS = 21 * DAY_MS


class Waiting(Message):
    user_id: str
    received_at_ms: int
    update: Update


class Spending(Message):
    """`cost` is that of the noisy rounds, as `health_protocol.privacy` counts it."""

    cost: float = 0
    noisy_rounds: int = 0
    plain_rounds: int = 0


class UpdateStore:
    def __init__(self, table: Table) -> None:
        self._waiting = Records(table, Waiting, expires_at_ms=lambda w: w.received_at_ms + _KEPT_MS)
        self._spending = Records(table, Spending)

    def put(self, waiting: Waiting) -> None:
        self._waiting.put((_WAITING, waiting.user_id), waiting)

    def get(self, user_id: str) -> Waiting | None:
        return self._waiting.get((_WAITING, user_id))

    def take(self, user_id: str) -> Waiting | None:
        """Remove a wearer's update and return it. Of several callers, one gets it."""
        return self._waiting.take((_WAITING, user_id))

    def everyone(self) -> list[Waiting]:
        return [waiting for _, waiting in self._waiting.between(_WAITING, "0", LAST)]

    def spending(self, user_id: str) -> Spending:
        return self._spending.get((partition_of(user_id), _SPENDING)) or Spending()

    def spend(self, user_id: str, change: Callable[[Spending], Spending]) -> None:
        self._spending.modify((partition_of(user_id), _SPENDING), lambda s: change(s or Spending()))
