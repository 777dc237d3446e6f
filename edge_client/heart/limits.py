"""The wearer's safety limits for heart rate, which need no baseline and no model."""

from edge_client.heart.effort import Effort
from edge_client.heart.episodes import Finding, Hold
from edge_client.heart.moment import Moment
from health_protocol.alerts import AlertKind, Severity
from health_protocol.preferences import Limits
from health_protocol.times import MINUTE_MS

# Chest straps double or halve a rate for half a minute at a time in the development recordings.
_BEYOND_FOR_MS = 45_000
_BEYOND_READINGS = 3
# A strap that is being put back on, or lies beside its wearer, reads noise for a minute or two.
_SETTLING_MS = 3 * MINUTE_MS
_GAP_MS = 2 * MINUTE_MS
# A rate is back under 150 well within this time after the hardest exercise.
_RECOVERY_MS = 5 * MINUTE_MS


class SafetyLimits:
    """A rate beyond a limit is CRITICAL once it has lasted, unless it is one frozen value."""

    def __init__(self, effort: Effort) -> None:
        self.limits = Limits()
        self._effort = effort
        self._beyond = Hold(_BEYOND_FOR_MS, _BEYOND_READINGS)
        self._is_high = False
        self._read_ms: int | None = None
        self._settled_ms = 0
        self._began_high = True

    def is_near(self, end_ms: int, bpm: float) -> bool:
        """See every trusted rate, and say whether `check` needs it. Nearly always it does not."""
        follows_gap = self._read_ms is not None and abs(end_ms - self._read_ms) > _GAP_MS
        if follows_gap and not self._beyond.count:
            self._settled_ms = end_ms + _SETTLING_MS
        self._read_ms = end_ms
        limits = self.limits
        self._began_high = self._began_high and bpm > limits.still_high_bpm
        return bool(self._beyond.count) or not (
            limits.low_bpm <= bpm <= limits.still_high_bpm and bpm <= limits.high_bpm
        )

    def check(self, moment: Moment, changed_ms: int) -> Finding | None:
        """Take the next trusted rate, and when the sensor's readings last varied."""
        limit_bpm = self._passed_bpm(moment)
        is_high = limit_bpm is not None and moment.bpm > limit_bpm
        if is_high != self._is_high:
            self._beyond.count, self._is_high = 0, is_high
        has_lasted = self._beyond.has_lasted(moment.end_ms, limit_bpm is not None)
        has_changed = changed_ms > self._beyond.since_ms
        is_settled = not 0 < self._settled_ms - moment.end_ms <= _SETTLING_MS
        if limit_bpm is None or not (has_lasted and has_changed and is_settled):
            return None
        since_ms = self._beyond.since_ms
        message = (
            f"{moment.bpm:.0f} bpm, {'above' if is_high else 'below'} your safety limit of "
            f"{limit_bpm} {moment.lasting(since_ms)}; {moment.usual_in_words()}."
        )
        values = moment.values(since_ms, moment.bpm) | {"limit_bpm": limit_bpm}
        severity = Severity.CRITICAL
        if (
            is_high
            and limit_bpm < self.limits.high_bpm
            and not self._effort.is_known(moment.end_ms)
        ):
            severity = Severity.WARNING
            message += " Nothing tells whether you are exercising."
        return Finding(AlertKind.HEART_RATE, severity, since_ms, message, values)

    def _passed_bpm(self, moment: Moment) -> int | None:
        limits, effort = self.limits, self._effort
        if moment.bpm < limits.low_bpm:
            return limits.low_bpm
        is_rested = effort.rested_ms(moment.end_ms) > _RECOVERY_MS
        is_high_if_still = is_rested and moment.bpm > limits.still_high_bpm
        if is_high_if_still and effort.is_known(moment.end_ms):
            return limits.still_high_bpm
        if moment.bpm > limits.high_bpm:
            return limits.high_bpm
        # With no motion data, a rate that was seen to climb is the model's to judge.
        return limits.still_high_bpm if is_high_if_still and self._began_high else None
