"""Notices a live sensor that has gone silent, come off the skin or frozen."""

from collections import deque
from collections.abc import Iterable
from statistics import median_low

from edge_client.heart.durations import in_words
from edge_client.heart.quality import LOWEST_CREDIBLE_BPM, Repeats
from edge_client.readings import Channel, Readings, Series
from edge_client.stage import History, Stage
from edge_client.windows import POSSIBLE_BPM, POSSIBLE_SPO2
from health_protocol.alerts import Alert, AlertKind, AllClear, Event, Severity
from health_protocol.times import DAY_MS, MINUTE_MS

# Longer than a Bluetooth reconnection takes.
_SILENT_MS = 45_000
# A sensor that reports rarely is silent once it has missed this many readings.
_MISSED_READINGS = 4
# A watch that reads every 5 s in a workout is back to every few minutes after it, so the pace
# is taken from the latest gaps only.
_GAPS_KEPT = 5
# Far past where a rate stops being judged: a Fitbit repeats itself for a few minutes in sleep.
_FROZEN_MS = 2 * MINUTE_MS
_FROZEN_READINGS = 48
_OPEN_EPISODE_MEMORY_MS = 31 * DAY_MS

_SILENT = "No {sensor} readings for {duration}. Check the sensor's battery, fit and range."
_OFF_SKIN = "The {sensor} sensor has had no skin contact or no pulse for {duration}. Check its fit."
_FROZEN = "The {sensor} sensor has been stuck on one value for {duration}. Refit or restart it."


class _Watch:
    """One signal: when it was last good, and the episode that is open for it."""

    def __init__(self, key: str, sensor: str) -> None:
        self.key = key
        self.episode_id: str | None = None
        self._sensor = sensor
        self._good_ms: int | None = None
        self._gaps_ms: deque[int] = deque(maxlen=_GAPS_KEPT)
        self._wording = _SILENT

    def expect(self, time_ms: int) -> None:
        if self._good_ms is None:
            self._good_ms = time_ms

    def good(self, time_ms: int) -> list[Event]:
        events = self.check(time_ms)
        if self._good_ms is not None and time_ms > self._good_ms:
            self._gaps_ms.append(time_ms - self._good_ms)
        self._good_ms, self._wording = time_ms, _SILENT
        if self.episode_id is not None:
            events.append(
                AllClear(
                    episode_id=self.episode_id,
                    timestamp_ms=time_ms,
                    kind=AlertKind.NO_SIGNAL,
                    message=f"The {self._sensor} signal is back.",
                )
            )
            self.episode_id = None
        return events

    def steady(self, time_ms: int) -> list[Event]:
        """A good reading of a signal that always comes many times a second."""
        events = self.good(time_ms)
        self._gaps_ms.clear()
        return events

    def off_skin(self, time_ms: int) -> list[Event]:
        self.expect(time_ms)
        events = self.check(time_ms)
        self._wording = _OFF_SKIN
        return events

    def frozen(self, time_ms: int, since_ms: int) -> list[Event]:
        return [] if self.episode_id else [self._open(time_ms, since_ms, _FROZEN)]

    def check(self, now_ms: int) -> list[Event]:
        if self.episode_id or self._good_ms is None or now_ms - self._good_ms <= _SILENT_MS:
            return []
        pace_ms = median_low(self._gaps_ms) if self._gaps_ms else 0
        due_ms = self._good_ms + max(_SILENT_MS, _MISSED_READINGS * pace_ms)
        return [self._open(due_ms, self._good_ms, self._wording)] if now_ms > due_ms else []

    def _open(self, time_ms: int, since_ms: int, wording: str) -> Alert:
        # Two signals of one device fall silent in the same instant, so the id names the signal.
        self.episode_id = f"{time_ms}-{AlertKind.NO_SIGNAL}-{self.key}"
        return Alert(
            id=self.episode_id,
            episode_id=self.episode_id,
            timestamp_ms=time_ms,
            kind=AlertKind.NO_SIGNAL,
            severity=Severity.WARNING,
            message=wording.format(sensor=self._sensor, duration=in_words(time_ms - since_ms)),
            started_at_ms=since_ms,
            values={"silent_s": (time_ms - since_ms) / 1000},
        )


class SignalWatchdog(Stage):
    """Raises `no_signal` for each signal that has been seen and is lost, or if none ever comes."""

    def __init__(self) -> None:
        self._pulse = _Watch("pulse", "heart rate")
        self._oxygen = _Watch("oxygen", "blood oxygen")
        self._motion = _Watch("motion", "motion")
        self._first = _Watch("first", "sensor")
        self._has_begun = False
        self._repeats = Repeats(_FROZEN_MS, _FROZEN_READINGS)
        self._is_on_skin = True

    def observe(self, readings: Readings) -> list[Event]:
        series, until_ms = readings.series, readings.until_ms
        events = [] if self._has_begun else self._await_first(readings)
        events += self._watch_pulse(series.get(Channel.HEART_RATE), series.get(Channel.CONTACT))
        for time_ms, percent in _pairs(series.get(Channel.SPO2)):
            if percent >= POSSIBLE_SPO2[0]:
                events += self._oxygen.good(time_ms)
        if motion := series.get(Channel.ACCEL) or series.get(Channel.ACCEL_CHANGE_G):
            for time_ms in _telling_times_ms(motion):
                events += self._motion.steady(time_ms)
        for watch in (self._pulse, self._oxygen, self._motion):
            events += watch.check(until_ms)
        return events

    def resume(self, history: History, now_ms: int) -> None:
        self._first.expect(now_ms)
        for alert in history.alerts_between(now_ms - _OPEN_EPISODE_MEMORY_MS, now_ms + 1):
            for watch in (self._pulse, self._oxygen, self._motion, self._first):
                if alert.id.endswith(f"{AlertKind.NO_SIGNAL}-{watch.key}"):
                    watch.episode_id = alert.episode_id if alert.cleared_at_ms is None else None

    def _await_first(self, readings: Readings) -> list[Event]:
        firsts_ms = [
            series.time_ms.item(0)
            for channel, series in readings.series.items()
            if series and channel is not Channel.UTC_OFFSET_S
        ]
        if not firsts_ms:
            self._first.expect(readings.until_ms)
            return self._first.check(readings.until_ms)
        self._has_begun = True
        return self._first.good(min(firsts_ms))

    def _watch_pulse(self, rates: Series | None, contact: Series | None) -> list[Event]:
        events: list[Event] = []
        touches = [*_pairs(contact)][::-1]
        for time_ms, bpm in _pairs(rates):
            while touches and touches[-1][0] <= time_ms:
                self._is_on_skin = bool(touches.pop()[1])
            if not self._is_on_skin or not LOWEST_CREDIBLE_BPM <= bpm <= POSSIBLE_BPM[1]:
                events += self._pulse.off_skin(time_ms)
            elif self._repeats.is_frozen(time_ms, [bpm]):
                events += self._pulse.frozen(time_ms, self._repeats.since_ms)
            else:
                events += self._pulse.good(time_ms)
        if touches:
            self._is_on_skin = bool(touches[0][1])
        return events


def _telling_times_ms(motion: Series) -> list[int]:
    """Where no silence fits between the first and the last reading, those two tell all."""
    first_ms, last_ms = motion.time_ms.item(0), motion.time_ms.item(-1)
    return [first_ms, last_ms] if last_ms - first_ms <= _SILENT_MS else motion.time_ms.tolist()


def _pairs(series: Series | None) -> Iterable[tuple[int, float]]:
    if series is None:
        return ()
    return zip(series.time_ms.tolist(), series.values.tolist(), strict=True)
