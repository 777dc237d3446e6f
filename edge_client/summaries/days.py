"""Adds samples and alerts up into a summary for each local day, a few at a time."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import UTC, date, timedelta, timezone, tzinfo
from typing import TypeVar

from edge_client.heart.resting import Night
from edge_client.sitting.timer import stands_for_gap
from edge_client.summaries.periods import (
    activity_score,
    combine_days,
    dominant_state,
    midnight_ms,
)
from edge_client.zones import offset_s_at
from health_protocol.alerts import Alert, AlertKind, Event
from health_protocol.samples import Activity, Breathing, Movement, Posture, Sample
from health_protocol.summaries import Period, Summary
from health_protocol.times import DAY_MS

_K = TypeVar("_K")
_EPOCH = date(1970, 1, 1)
_State = tuple[Activity | None, Movement | None, Posture | None, Breathing | None]
# The most that a summary can hold: a spell that nothing ever ended must not make it invalid.
_LONGEST_SPELL_S = 50_000 * 60


@dataclass(slots=True)
class _Day:
    """Running totals. Time is counted for each combination of states: one sum a sample."""

    first_day: date
    start_ms: int
    end_ms: int
    state_ms: Counter[_State] = field(default_factory=Counter)
    longest_sitting_s: int = 0
    steps: int | None = None
    pulses: int = 0
    pulse_tenths: int = 0
    lowest_spo2: float | None = None
    night: Night | None = field(default_factory=Night)
    resting_bpm: float | None = None

    def add(self, sample: Sample, lasted_ms: int) -> None:
        state = (sample.activity, sample.movement, sample.posture, sample.breathing)
        self.state_ms[state] += lasted_ms
        if sample.sitting_s and sample.sitting_s > self.longest_sitting_s:
            self.longest_sitting_s = sample.sitting_s
        if sample.steps is not None:
            self.steps = (self.steps or 0) + sample.steps
        if sample.heart_rate:
            self.pulses += 1
            self.pulse_tenths += round(sample.heart_rate * 10)
        if self.night:
            self.night.add(sample)
        if sample.spo2:
            self.lowest_spo2 = min(sample.spo2, self.lowest_spo2 or sample.spo2)

    def close_night(self) -> None:
        """Keep the night's result, and let go of its readings."""
        if self.night:
            self.resting_bpm, self.night = self.night.resting_bpm(), None

    def summary(self, reminders: int) -> Summary:
        activities, movements = self._minutes(Activity), self._minutes(Movement)
        breaths = self._minutes(Breathing)
        longest_s = min(self.longest_sitting_s, _LONGEST_SPELL_S)
        return Summary(
            period=Period.DAY,
            first_day=self.first_day,
            start_ms=self.start_ms,
            end_ms=self.end_ms,
            measured_minutes=round(self.state_ms.total() / 60_000, 1),
            activity_score=activity_score(movements),
            dominant_state=dominant_state(movements),
            sedentary_minutes=_if_measured(movements, Movement.SEDENTARY),
            fidget_minutes=_if_measured(movements, Movement.FIDGET),
            active_minutes=_if_measured(movements, Movement.ACTIVE),
            longest_sitting_minutes=round(longest_s / 60, 1) if movements else None,
            reminders=reminders,
            steps=self.steps,
            sleep_minutes=_if_measured(activities, Activity.SLEEP),
            coughing_minutes=_if_measured(breaths, Breathing.COUGHING),
            activity_minutes=activities,
            posture_minutes=self._minutes(Posture),
            resting_bpm=self.night.resting_bpm() if self.night else self.resting_bpm,
            mean_bpm=round(self.pulse_tenths / 10 / self.pulses, 1) if self.pulses else None,
            lowest_spo2=self.lowest_spo2,
        )

    def _minutes(self, kind: type[_K]) -> dict[_K, float]:
        totals_ms: Counter[_K] = Counter()
        for state, lasted_ms in self.state_ms.items():
            totals_ms.update({part: lasted_ms for part in state if isinstance(part, kind)})
        return {key: round(lasted_ms / 60_000, 1) for key, lasted_ms in totals_ms.most_common()}


class Summariser:
    """Takes one wearer's samples in time order, and keeps only a few totals for each day.

    A sample's day is by its own offset from UTC, so that days follow a wearer who travels. `zone`
    serves samples that have none.
    """

    def __init__(self, zone: tzinfo = UTC) -> None:
        self._zone = zone
        self._days: dict[int, _Day] = {}
        self._reminders_ms: list[int] = []
        self._seen_until_ms: int | None = None

    def add(self, samples: Iterable[Sample], events: Iterable[Event] = ()) -> None:
        """Count further samples, and the sitting reminders among `events`."""
        for sample in samples:
            offset_s = sample.utc_offset_s
            if offset_s is None:
                offset_s = offset_s_at(sample.timestamp_ms, self._zone)
            number = (sample.timestamp_ms + offset_s * 1000) // DAY_MS
            day = self._days.get(number) or self._open(number, sample.timestamp_ms, offset_s)
            if sample.timestamp_ms >= day.end_ms:
                day.end_ms = (number + 1) * DAY_MS - offset_s * 1000
            day.add(sample, self._lasted_ms(sample))
        self._reminders_ms += [
            event.timestamp_ms
            for event in events
            if isinstance(event, Alert) and event.kind is AlertKind.SEDENTARY
        ]

    def summaries(self, period: Period = Period.DAY) -> list[Summary]:
        """Every period so far that has samples, oldest first. The last may be unfinished."""
        # A reminder carries its window's end, which for a day's last window is the next midnight.
        reminders_ms = sorted(time_ms - 1 for time_ms in self._reminders_ms)
        days, counted = [], 0
        for _, day in sorted(self._days.items()):
            first = max(counted, bisect_left(reminders_ms, day.start_ms))
            counted = max(first, bisect_left(reminders_ms, day.end_ms))
            days.append(day.summary(counted - first))
        return days if period is Period.DAY else combine_days(period, days, self._zone)

    def _lasted_ms(self, sample: Sample) -> int:
        """The window with any brief gap before it, and without what an earlier one covered."""
        start_ms, seen_until_ms = sample.timestamp_ms, self._seen_until_ms
        end_ms = start_ms + sample.window_s * 1000
        if seen_until_ms is not None:
            gap_ms = start_ms - seen_until_ms
            if gap_ms <= 0 or stands_for_gap(sample, gap_ms):
                start_ms = min(seen_until_ms, end_ms)
        if seen_until_ms is None or end_ms > seen_until_ms:
            self._seen_until_ms = end_ms
        return end_ms - start_ms

    def _open(self, number: int, time_ms: int, offset_s: int) -> _Day:
        for earlier in list(self._days.values())[-2:-1]:
            earlier.close_night()
        # At home the zone knows of days with 23 and 25 hours; abroad only the offset is known.
        at_home = offset_s == offset_s_at(time_ms, self._zone)
        zone = self._zone if at_home else timezone(timedelta(seconds=offset_s))
        day = _EPOCH + timedelta(days=number)
        opened = _Day(day, midnight_ms(day, zone), midnight_ms(day + timedelta(days=1), zone))
        self._days[number] = opened
        return opened


def summarise(
    samples: Iterable[Sample],
    events: Iterable[Event] = (),
    period: Period = Period.DAY,
    zone: tzinfo = UTC,
) -> list[Summary]:
    """A summary for each local day, week or month that has samples; oldest first."""
    summariser = Summariser(zone)
    summariser.add(samples, events)
    return summariser.summaries(period)


def _if_measured(minutes: Mapping[_K, float], key: _K) -> float | None:
    return minutes.get(key, 0.0) if minutes else None
