"""What a user can say about files that the files do not say themselves."""

from dataclasses import dataclass
from datetime import UTC, datetime, tzinfo
from enum import StrEnum


class DateOrder(StrEnum):
    DAY_FIRST = "dmy"
    MONTH_FIRST = "mdy"
    YEAR_FIRST = "ymd"


class AccelUnit(StrEnum):
    METRES_PER_S2 = "m/s2"
    G = "g"
    MILLI_G = "mg"


@dataclass(frozen=True)
class ReadOptions:
    """`columns` pairs a meaning with a column's name. `start` dates a recording that has no dates.

    `low_memory` gives smaller chunks, and does without pyarrow, which reads CSV several times
    faster but takes 30 MB.
    """

    zone: tzinfo = UTC
    columns: tuple[tuple[str, str], ...] = ()
    date_order: DateOrder | None = None
    accel_unit: AccelUnit | None = None
    start: datetime | None = None
    low_memory: bool = False
