"""Calls each window ACTIVE, FIDGET or SEDENTARY, and reminds the wearer to get up."""

from collections.abc import Sequence

from edge_client.chest.postures import LYING_POSTURES
from edge_client.sitting.levels import DeskLevels, Level, worn_levels
from edge_client.sitting.timer import FORGOTTEN_AFTER_MS, SittingTimer
from edge_client.stage import History, Stage
from edge_client.windows import Window
from health_protocol.alerts import AlertKind, Event
from health_protocol.preferences import Preferences
from health_protocol.samples import Activity, Movement, Sample
from health_protocol.times import DAY_MS

_BY_ACTIVITY = {
    Activity.REST: Movement.SEDENTARY,
    Activity.OTHER: Movement.FIDGET,
    Activity.WALK: Movement.ACTIVE,
    Activity.RUN: Movement.ACTIVE,
    Activity.EXERCISE: Movement.ACTIVE,
}
# Typing and writing often pass the active threshold. While the activity is Rest, such movement is
# fidgeting until it has gone on for this long.
_RESTLESS_FOR_MS = 20_000
# Watches that save power take a pulse every ten minutes.
_UNWORN_AFTER_MS = 660_000


class SittingStage(Stage):
    """Movement comes from the desk sensor, else from a worn accelerometer, else from steps.

    Sleep has no movement state and no sitting time, and so no reminders.
    """

    def __init__(self) -> None:
        self._timer = SittingTimer()
        self._desk = DeskLevels()
        self._restless_ms = 0
        self._pulse_at_ms: int | None = None

    def configure(self, preferences: Preferences) -> None:
        self._timer.settings = preferences.sitting

    def resume(self, history: History, now_ms: int) -> None:
        recent = history.samples_between(now_ms - FORGOTTEN_AFTER_MS, now_ms)
        timed = [sample for sample in recent if sample.sitting_s is not None]
        reminders = [
            alert
            for alert in history.alerts_between(now_ms - DAY_MS, now_ms + 1)
            if alert.kind is AlertKind.SEDENTARY and alert.cleared_at_ms is None
        ]
        self._timer.take_up(
            timed[-1] if timed else Sample(0),
            [alert for alert in reminders if alert.episode_id == reminders[-1].episode_id],
        )

    def process(self, windows: Sequence[Window], samples: Sequence[Sample]) -> list[Event]:
        worn = [window.accel for window in windows if window.accel is not None]
        levels = iter(worn_levels(worn))
        timer = self._timer
        events: list[Event] = []
        for window, sample in zip(windows, samples, strict=True):
            level = None if window.accel is None else next(levels)
            if window.accel_change_g:
                level = self._desk.level(window.accel_change_g)
            if level:
                sample.movement_g, sample.hjorth_activity = level.change_g, level.activity
                sample.hjorth_mobility, sample.hjorth_complexity = level.mobility, level.complexity
            if sample.activity is Activity.SLEEP:
                events += timer.reset(window.end_ms)
            elif movement := self._movement(window, sample, level):
                sample.movement = movement
                events += timer.advance(sample)
                sample.sitting_s = timer.sitting_s
                sitting = movement is Movement.SEDENTARY and sample.posture not in LYING_POSTURES
                if sitting and (reminder := timer.reminder(window.end_ms)):
                    events.append(reminder)
        return events

    def _movement(self, window: Window, sample: Sample, level: Level | None) -> Movement | None:
        if window.heart_rate:
            self._pulse_at_ms = window.start_ms
        if window.pir:
            return Movement.ACTIVE
        if level is None:
            return _from_steps(sample) if self._may_be_worn(window, sample) else None
        settings = self._timer.settings
        if level.change_g < settings.active_g:
            self._restless_ms = 0
            return Movement.SEDENTARY if level.change_g < settings.fidget_g else Movement.FIDGET
        self._restless_ms += window.end_ms - window.start_ms
        hands_only = sample.activity is Activity.REST and not window.accel_change_g
        brief = self._restless_ms < _RESTLESS_FOR_MS
        return Movement.FIDGET if hands_only and brief else Movement.ACTIVE

    def _may_be_worn(self, window: Window, sample: Sample) -> bool:
        """A tracker on a shelf goes on reporting no steps, but stops reporting a pulse."""
        if window.contact is False:
            return False
        pulse_at_ms = window.start_ms if self._pulse_at_ms is None else self._pulse_at_ms
        return bool(sample.steps) or window.start_ms - pulse_at_ms <= _UNWORN_AFTER_MS


def _from_steps(sample: Sample) -> Movement | None:
    """The activity is the steps' own verdict here. A few that made no walk are a fidget."""
    if sample.activity is None:
        return None
    movement = _BY_ACTIVITY[sample.activity]
    return Movement.FIDGET if sample.steps and movement is Movement.SEDENTARY else movement
