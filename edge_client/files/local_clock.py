"""Clock times to UTC, through the hours that summer time repeats or skips."""

from collections.abc import Callable
from datetime import datetime, timedelta, tzinfo

import numpy as np
from numpy.typing import NDArray

from edge_client.zones import QUARTER_HOUR_MS
from health_protocol.times import DAY_MS

CLOCK_EPOCH = datetime(1970, 1, 1)  # noqa: DTZ001 - clock times have no zone
# A smaller step back is a logger's jitter, not the clocks going back.
_JITTER_MS = 30_000


def unix_ms(moment: datetime, zone: tzinfo) -> int:
    """`zone` applies if the moment has none."""
    return round((moment if moment.tzinfo else moment.replace(tzinfo=zone)).timestamp() * 1000)


class LocalClock:
    """Converts one file's clock times, which must come in the file's own order.

    When clocks go back an hour comes twice, and only the order of the rows tells the two apart.
    """

    def __init__(self, zone: tzinfo, remark: Callable[[str], None]) -> None:
        self._zone = zone
        self._remark = remark
        self._direction = 0
        self._previous_ms: int | None = None
        self._turns = 0

    def to_utc(self, clock_ms: NDArray[np.int64]) -> NDArray[np.int64]:
        if not len(clock_ms):
            return clock_ms
        steps_ms = np.diff(clock_ms)
        self._direction += int(np.sign(steps_ms).sum())
        quarters, rows = np.unique(clock_ms // QUARTER_HOUR_MS, return_inverse=True)
        before_ms, after_ms = np.array([self._offsets_ms(q) for q in quarters.tolist()]).T
        time_ms: NDArray[np.int64] = clock_ms - before_ms[rows]
        if (before_ms < after_ms).any():
            self._remark(
                f"some times do not exist in {self._zone}, where clocks went forward; check --tz"
            )
        if (before_ms > after_ms).any():
            repeats_ms = (before_ms - after_ms)[rows]
            spacing_ms = float(np.median(abs(steps_ms))) if len(steps_ms) else 0.0
            for row in np.flatnonzero(repeats_ms > 0).tolist():
                if self._is_second_time(int(clock_ms[row]), spacing_ms >= repeats_ms[row]):
                    time_ms[row] += repeats_ms[row]
        return time_ms

    def _is_second_time(self, clock_ms: int, is_hourly: bool) -> bool:
        is_newest_first = self._direction < 0
        if self._previous_ms is None or abs(clock_ms - self._previous_ms) > DAY_MS:
            self._turns = 0
        else:
            back_ms = (self._previous_ms - clock_ms) * (-1 if is_newest_first else 1)
            self._turns += back_ms > _JITTER_MS or (is_hourly and back_ms == 0)
        self._previous_ms = clock_ms
        if self._turns > 1:
            self._remark(
                "rows are out of order in the hour that came twice when clocks went back, "
                "so some may be an hour off"
            )
        return bool(self._turns % 2) != is_newest_first

    def _offsets_ms(self, quarter: int) -> list[int]:
        clock = CLOCK_EPOCH + timedelta(milliseconds=quarter * QUARTER_HOUR_MS)
        offsets = (clock.replace(tzinfo=self._zone, fold=fold).utcoffset() for fold in (0, 1))
        return [int(offset.total_seconds() * 1000) if offset else 0 for offset in offsets]
