"""The clock, and how long health data is kept."""

import time
from collections.abc import Callable

from health_protocol.times import DAY_MS

# A quarter: the longest chart that the dashboard draws.
RETENTION_MS = 90 * DAY_MS

Clock = Callable[[], int]


def wall_clock_ms() -> int:
    return time.time_ns() // 1_000_000


def floor_to(step_ms: int, time_ms: int) -> int:
    return time_ms - time_ms % step_ms


def sortable(time_ms: int) -> str:
    """A time as text that sorts as the number does."""
    return f"{max(time_ms, 0):013d}"
