"""Decides when an episode of the pulse is over."""

from edge_client.heart.effort import MOVING
from edge_client.heart.episodes import Hold
from edge_client.heart.moment import Moment
from health_protocol.alerts import Alert
from health_protocol.times import MINUTE_MS

# A rate or a swing is back once no more than this share of its change is left.
_SHARE_LEFT = 0.4
_NEAR_BPM = 8.0
_NEAR_SWING_BPM = 1.0
# Or a rate that hovers at a safety limit would raise one CRITICAL alert after another.
_INSIDE_LIMIT_BPM = 3.0
_BACK_FOR_MS = 2 * MINUTE_MS
# A rate that is not back, but is no further outside the usual range than this, has settled.
_SETTLED_WITHIN_BPM = 10.0
_SETTLED_FOR_MS = 20 * MINUTE_MS
_READINGS = 2
# Averages over about six readings, and starts afresh after a gap.
_SMOOTHING = 0.3
_FRESH_AFTER_MS = MINUTE_MS


class Recovery:
    """Follows one episode. `is_back` is whether the pulse is as it was before it, just now."""

    def __init__(self) -> None:
        self.is_back = False
        self._back = Hold(_BACK_FOR_MS, _READINGS)
        self._settled = Hold(_SETTLED_FOR_MS, _READINGS)
        self._latest: Moment | None = None
        self._bpm = 0.0
        self._swing_bpm = 0.0

    def all_clear(self, alert: Alert, moment: Moment, is_found: bool) -> str | None:
        """The words that end the episode, if it is over. `is_found`: a check still sees it."""
        self._follow(alert, moment)
        usual = moment.usual
        is_even = self._is_even(alert)
        self.is_back = is_even and self._is_level(alert, moment)
        outside_bpm = max(self._bpm - usual.high_bpm, _lowest_bpm(moment) - self._bpm)
        is_settled = outside_bpm <= _SETTLED_WITHIN_BPM and not is_found
        if self._back.has_lasted(moment.end_ms, self.is_back and not is_found):
            again = "even again, at" if "swing_bpm" in alert.values else "back to"
            return f"Your pulse is {again} {self._bpm:.0f} bpm."
        if self._settled.has_lasted(moment.end_ms, is_settled):
            return f"Your pulse has stayed near your usual range, and is {self._bpm:.0f} bpm."
        return None

    def _follow(self, alert: Alert, moment: Moment) -> None:
        latest, self._latest = self._latest, moment
        if latest is None:
            self._bpm, self._swing_bpm = moment.bpm, alert.values.get("swing_bpm", 0.0)
        elif moment.end_ms - latest.end_ms > _FRESH_AFTER_MS:
            self._bpm, self._swing_bpm = moment.bpm, 0.0
        else:
            self._bpm += _SMOOTHING * (moment.bpm - self._bpm)
            self._swing_bpm += _SMOOTHING / 2 * (abs(moment.bpm - latest.bpm) - self._swing_bpm)

    def _is_even(self, alert: Alert) -> bool:
        if "swing_bpm" not in alert.values:
            return True
        before_bpm = alert.values.get("swing_before_bpm", 0.0)
        left_bpm = max(_SHARE_LEFT * (alert.values["swing_bpm"] - before_bpm), _NEAR_SWING_BPM)
        return self._swing_bpm <= before_bpm + left_bpm

    def _is_level(self, alert: Alert, moment: Moment) -> bool:
        is_usual = _lowest_bpm(moment) <= self._bpm <= moment.usual.high_bpm
        if is_usual and moment.activity in MOVING and moment.activity is not alert.activity:
            return True
        alerted_bpm = alert.values.get("heart_rate_bpm", self._bpm)
        nearest_usual_bpm = min(max(alerted_bpm, _lowest_bpm(moment)), moment.usual.high_bpm)
        before_bpm = alert.values.get("before_bpm", nearest_usual_bpm)
        if alert.id != alert.episode_id:
            # The level before a further alert was already part of the episode.
            before_bpm = min(before_bpm, moment.usual.high_bpm)
        limit_bpm = alert.values.get("limit_bpm")
        if limit_bpm is not None:
            beyond_bpm = (self._bpm - limit_bpm) * (1 if alerted_bpm >= limit_bpm else -1)
            if beyond_bpm > -_INSIDE_LIMIT_BPM:
                return False
        change_bpm = alerted_bpm - before_bpm
        if is_usual and abs(change_bpm) <= _NEAR_BPM:
            return True
        left_bpm = (self._bpm - before_bpm) * (1 if change_bpm >= 0 else -1)
        return left_bpm <= max(_SHARE_LEFT * abs(change_bpm), _NEAR_BPM)


def _lowest_bpm(moment: Moment) -> float:
    return min(moment.usual.low_bpm, moment.quiet.low_bpm)
