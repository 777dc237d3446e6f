"""How hard the wearer is working, as steps, whichever sensor tells it."""

from math import exp

from health_protocol.samples import Activity, Sample
from health_protocol.times import MINUTE_MS

MOVING = frozenset({Activity.WALK, Activity.RUN, Activity.EXERCISE})

# Steps a minute that take about the same effort: 100 is the usual mark for a moderate pace.
_CADENCE = {Activity.WALK: 100, Activity.RUN: 160, Activity.EXERCISE: 140, Activity.OTHER: 10}
# More steps than this within about a minute raise a heart rate; fewer are a turn in bed.
_EXERTION_STEPS = 10.0
# Steps may come only once a minute.
_KNOWN_FOR_MS = 2 * MINUTE_MS
_NEVER_MS = -(2**62)


def effort_steps(sample: Sample) -> float | None:
    """A window's steps, or their equal in what a motion sensor saw. None if nothing tells."""
    if sample.accel_x is not None and sample.activity is not None:
        cadence = _CADENCE.get(sample.activity, 0)
    else:
        return sample.steps
    return max(cadence * sample.window_s / 60, sample.steps or 0)


class Effort:
    """Remembers when motion was last measured, and when the wearer last exerted themselves."""

    def __init__(self) -> None:
        self._measured_ms = _NEVER_MS
        self._stepped_ms = _NEVER_MS
        self._exerted_ms = _NEVER_MS
        self._recent_steps = 0.0

    def add(self, time_ms: int, steps: float) -> None:
        """Take a window's `effort_steps`."""
        self._measured_ms = time_ms
        if steps:
            self._recent_steps *= exp(-abs(time_ms - self._stepped_ms) / MINUTE_MS)
            self._recent_steps += steps
            self._stepped_ms = time_ms
            if self._recent_steps >= _EXERTION_STEPS:
                self._exerted_ms = time_ms

    def is_known(self, time_ms: int) -> bool:
        """Whether anything tells of motion just now."""
        return abs(time_ms - self._measured_ms) <= _KNOWN_FOR_MS

    def rested_ms(self, time_ms: int) -> int:
        """How long ago the last exertion was; very long if none has been seen."""
        return abs(time_ms - self._exerted_ms)
