"""The rule for a rate that stays far outside the wearer's usual range for the activity.

It needs no onset and few readings, so it covers what the model cannot: a slow creep, a recording
that starts in mid-episode, and sparse data.
"""

from edge_client.heart.effort import MOVING, Effort
from edge_client.heart.episodes import Finding, Hold
from edge_client.heart.moment import Moment
from health_protocol.alerts import AlertKind, Severity
from health_protocol.samples import Activity
from health_protocol.times import MINUTE_MS

# The margins are the smallest round ones that leave the development recordings nearly silent.
_ABOVE_BPM = {
    Activity.SLEEP: 25.0,
    Activity.REST: 25.0,
    Activity.OTHER: 45.0,
    Activity.WALK: 45.0,
    None: 35.0,
}
_BELOW_BPM = 10.0
# Added in proportion as the range is still the population's.
_UNFAMILIAR_BPM = 15.0
_HIGH_FOR_MS = 10 * MINUTE_MS
_LOW_FOR_MS = 4 * MINUTE_MS
_READINGS = 3
# A rate stays up for this long after exercise.
_RECOVERY_MS = 10 * MINUTE_MS
# The bottom of the population's range in sleep: an athlete's 42 is never too low by itself.
LOWEST_USUAL_BPM = 40.0


class Misfit:
    """`excess` is how far out the latest rate is: 0 inside the range, 1 where an alert begins."""

    def __init__(self, effort: Effort) -> None:
        self.excess = 0.0
        self._effort = effort
        self._high = Hold(_HIGH_FOR_MS, _READINGS)
        self._low = Hold(_LOW_FOR_MS, _READINGS)

    def check(self, moment: Moment, extra_bpm: float, may_be_exercise: bool) -> Finding | None:
        """Take a trusted rate. `extra_bpm` widens the margins.

        Where nothing tells the activity, a high rate counts only if exercise is unlikely.
        """
        is_excused = may_be_exercise and moment.activity is None
        above = 0.0 if is_excused else self._above(moment, extra_bpm)
        below = _below(moment, extra_bpm)
        self.excess = max(above, below, 0.0)
        is_high = self._high.has_lasted(moment.end_ms, above >= 1)
        is_low = self._low.has_lasted(moment.end_ms, below >= 1)
        if not is_high and not is_low:
            return None
        since_ms = (self._high if is_high else self._low).since_ms
        message = f"{moment.bpm:.0f} bpm {moment.lasting(since_ms)}; {moment.usual_in_words()}."
        values = moment.values(since_ms, moment.bpm)
        return Finding(AlertKind.HEART_RATE, Severity.WARNING, since_ms, message, values)

    def _above(self, moment: Moment, extra_bpm: float) -> float:
        usual = moment.usual
        if moment.activity not in _ABOVE_BPM or moment.bpm <= usual.high_bpm:
            return 0.0
        is_still = moment.activity in (Activity.SLEEP, Activity.REST, None)
        if is_still and self._effort.rested_ms(moment.end_ms) < _RECOVERY_MS:
            return 0.0
        margin_bpm = _ABOVE_BPM[moment.activity] + _UNFAMILIAR_BPM * (1 - usual.personal_share)
        return (moment.bpm - usual.high_bpm) / (margin_bpm + extra_bpm)


def _below(moment: Moment, extra_bpm: float) -> float:
    quiet = moment.quiet
    if moment.bpm >= quiet.low_bpm:
        return 0.0
    floor_bpm = quiet.low_bpm - _BELOW_BPM - _UNFAMILIAR_BPM * (1 - quiet.personal_share)
    if moment.activity is Activity.SLEEP and moment.usual.personal_share == 1:
        floor_bpm = min(floor_bpm, moment.usual.low_bpm - _BELOW_BPM)
    elif moment.activity not in MOVING:
        floor_bpm = min(floor_bpm, LOWEST_USUAL_BPM)
    return (quiet.low_bpm - moment.bpm) / (quiet.low_bpm - floor_bpm + extra_bpm)
