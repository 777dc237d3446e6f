"""Decides when to take a look at the pulse, which costs a hundred times what a window does."""

from health_protocol.times import MINUTE_MS

# A look is taken at the first rate after each such mark of the clock.
LOOK_MS = 30_000
_STEADY_LOOK_MS = 2 * MINUTE_MS
# A pulse is steady until it strays this far from its recent average, which is less than any
# episode does. It is then watched for as long as the model can take to be sure.
_STRAYED_BPM = 9.0
_AVERAGE_MS = 3 * MINUTE_MS
_WATCHED_MS = 6 * MINUTE_MS


class Pace:
    """Twice a minute while the pulse is changing, and every two minutes while it is steady."""

    def __init__(self) -> None:
        self._average_bpm = 0.0
        self._read_ms = 0
        self._looked_ms = -_STEADY_LOOK_MS
        self._watched_until_ms = 0

    def is_due(self, time_ms: int, bpm: float) -> bool:
        """Take the next trusted rate."""
        strayed_bpm, passed_ms = bpm - self._average_bpm, abs(time_ms - self._read_ms)
        self._average_bpm += strayed_bpm * passed_ms / (passed_ms + _AVERAGE_MS)
        self._read_ms = time_ms
        if not -_STRAYED_BPM < strayed_bpm < _STRAYED_BPM:
            self._watched_until_ms = time_ms + _WATCHED_MS
        period_ms = LOOK_MS if time_ms < self._watched_until_ms else _STEADY_LOOK_MS
        if time_ms // period_ms == self._looked_ms // period_ms:
            return False
        self._looked_ms = time_ms
        return True
