"""Whether the wearer stirred, from raw motion, from counts in any scale, or from steps."""

from dataclasses import dataclass
from enum import Enum, auto

from edge_client.acceleration import AccelSummary
from edge_client.activity.gravity import may_be_gravity
from edge_client.windows import Window

# m/s². Actigraphs count nothing below about this, and a watch's noise and breathing stay under it.
_STILL_DEVIATION = 0.2
_FEWEST_READINGS = 3
# Turning over in bed counts a step or two.
_STRAY_STEPS = 2
# Counts have no unit, so they are judged against the source's own recent peak. Under this share of
# it is a twitch. A floor under a tenth of the peak is the source's noise, and not a movement.
_TWITCH_SHARE = 0.01
_NOISE_SHARE = 0.1
_PEAK_HALF_LIFE_MS = 24 * 3_600_000
# A count stands for the time until the next one, if that is no later than this.
_COUNT_STANDS_MS = 330_000


class Sense(Enum):
    """What tells of movement. A step counter misses most of it, so it says the least."""

    MOTION = auto()
    COUNTS = auto()
    STEPS = auto()


def _tells_of_movement(accel: AccelSummary) -> bool:
    return accel.readings >= _FEWEST_READINGS and may_be_gravity(accel.gravity)


@dataclass(slots=True)
class Stir:
    """What the wearer did in a run of windows. `stepped` is `None` without a step counter."""

    sense: Sense
    moved: bool
    stepped: bool | None


class Stirring:
    """Collects windows, and says of each run of them whether the wearer moved."""

    def __init__(self) -> None:
        self._sense = Sense.STEPS
        self._sensed_ms = self._stepped_ms = -_COUNT_STANDS_MS - 1
        self._moved, self._steps = False, 0.0
        self._has_new_movement = self._has_new_steps = False
        self._peak = 0.0
        self._floor = float("inf")

    def add(self, window: Window) -> None:
        """Take in a window, by the best sense that is still reporting."""
        time_ms, accel = window.start_ms, window.accel_summary
        if window.steps is not None:
            self._steps = window.steps + self._has_new_steps * self._steps
            self._stepped_ms, self._has_new_steps = time_ms, True
        if accel is not None and _tells_of_movement(accel):
            self._report(Sense.MOTION, time_ms, accel.deviation > _STILL_DEVIATION)
        elif window.activity_counts is not None:
            self._report(Sense.COUNTS, time_ms, self._stands_out(window.activity_counts, time_ms))
        elif window.steps is not None and (self._sense is Sense.STEPS or self._is_stale(time_ms)):
            self._report(Sense.STEPS, time_ms, window.steps > 0)

    def take(self, now_ms: int) -> Stir | None:
        """What was done since this was last asked; `None` if nothing tells."""
        self._has_new_movement = self._has_new_steps = False
        if self._is_stale(now_ms):
            return None
        counts_steps = now_ms - self._stepped_ms <= _COUNT_STANDS_MS
        return Stir(self._sense, self._moved, self._steps > _STRAY_STEPS if counts_steps else None)

    def _is_stale(self, now_ms: int) -> bool:
        return now_ms - self._sensed_ms > _COUNT_STANDS_MS

    def _report(self, sense: Sense, time_ms: int, moved: bool) -> None:
        self._moved = moved or (self._has_new_movement and self._moved)
        self._sense, self._sensed_ms, self._has_new_movement = sense, time_ms, True

    def _stands_out(self, count: float, time_ms: int) -> bool:
        fading = 0.5 ** ((time_ms - self._sensed_ms) / _PEAK_HALF_LIFE_MS)
        self._peak = max(self._peak * fading, count)
        self._floor = min(self._floor, count)
        noise = 2 * self._floor if self._floor < _NOISE_SHARE * self._peak else 0
        return count > max(noise, _TWITCH_SHARE * self._peak)
