"""What a wearer's hours and days come to."""

from collections.abc import Iterator
from enum import IntEnum

from health_protocol.messages import Message
from health_protocol.rollups import Rollup
from health_protocol.samples import Activity
from health_protocol.times import DAY_MS, HOUR_MS
from lambdas.storage.records import Records
from lambdas.storage.table import Table
from lambdas.times import RETENTION_MS, sortable


class Span(IntEnum):
    """A length of time in milliseconds."""

    HOUR = HOUR_MS
    DAY = DAY_MS


class Histogram(Message):
    """How often each whole heart rate from `low_bpm` up was seen in one activity."""

    activity: Activity | None = None
    low_bpm: int
    counts: list[int]


class Totals(Message):
    """`version` is that of the data summed up. Only hours have histograms."""

    span: Span
    version: int
    rollup: Rollup
    histograms: list[Histogram] = []


class TotalsStore:
    def __init__(self, table: Table) -> None:
        self._records = Records(
            table, Totals, expires_at_ms=lambda t: t.rollup.start_ms + t.span + RETENTION_MS
        )

    def save(self, user_id: str, totals: Totals) -> None:
        """Store these totals, unless those there rest on data at least as new."""
        self._records.modify(
            (user_id, _key(totals.span, totals.rollup.start_ms)),
            lambda stored: None if stored and stored.version >= totals.version else totals,
        )

    def between(
        self, user_id: str, span: Span, from_ms: int, to_ms: int, *, descending: bool = False
    ) -> Iterator[Totals]:
        """The totals that start from `from_ms` and before `to_ms`."""
        low, high = _key(span, from_ms), _key(span, to_ms - 1)
        found = self._records.between(user_id, low, high, descending=descending)
        return (totals for _, totals in found)


def _key(span: Span, start_ms: int) -> str:
    return f"{span.name}#{sortable(start_ms)}"
