"""Readings in, samples and alerts out. Files and live sensors go through this same path."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, tzinfo

from edge_client.activity.sleep import SleepStage
from edge_client.activity.steps import StepActivity
from edge_client.activity.wrist import WristActivity
from edge_client.alerts.gate import AlertGate
from edge_client.alerts.watchdog import SignalWatchdog
from edge_client.chest.stage import ChestStage
from edge_client.falls.stage import FallStage
from edge_client.heart.stage import HeartStage
from edge_client.inference import Models
from edge_client.readings import Placement, Readings, Source
from edge_client.sitting.stage import SittingStage
from edge_client.stage import History, Stage
from edge_client.windows import Window, Windower
from health_protocol.alerts import Alert, Event
from health_protocol.baselines import Baseline
from health_protocol.fields import MAX_ACCEL, MAX_STEPS
from health_protocol.preferences import Preferences
from health_protocol.samples import Sample


@dataclass(frozen=True, slots=True)
class Output:
    """What some readings led to, in time order."""

    samples: list[Sample]
    events: list[Event]

    @property
    def alerts(self) -> list[Alert]:
        """The events that are alerts, without the all-clears."""
        return [event for event in self.events if isinstance(event, Alert)]


def standard_stages(models: Models, placement: Placement, live: bool) -> list[Stage]:
    """The stages in their order: each may use what the earlier ones filled in."""
    return [
        ChestStage(models, live) if placement is Placement.CHEST else WristActivity(models),
        StepActivity(),
        SleepStage(models),
        SittingStage(),
        HeartStage(models, placement.window_s),
        FallStage(models, placement),
        *([SignalWatchdog()] if live else []),
    ]


class Pipeline:
    """One wearer's monitor. It goes forward in time, and touches no clock, file or socket.

    `live` adds `no_signal` alerts: in a recording, a gap is only a gap.
    """

    def __init__(
        self,
        *,
        placement: Placement = Placement.WRIST,
        zone: tzinfo = UTC,
        preferences: Preferences | None = None,
        models: Models | None = None,
        live: bool = False,
        stages: Sequence[Stage] | None = None,
    ) -> None:
        self.placement = placement
        self.models = models or Models()
        self._windower = Windower(placement.window_s, zone)
        self._gate = AlertGate()
        chosen = standard_stages(self.models, placement, live) if stages is None else stages
        self._stages = [*chosen, self._gate]
        self.configure(preferences or Preferences())

    def run(self, source: Source) -> Iterator[Output]:
        """Go through a source to its end."""
        for readings in source:
            yield self.feed(readings)
        yield self.finish()

    def feed(self, readings: Readings) -> Output:
        """Take the next readings."""
        events = [event for stage in self._stages for event in stage.observe(readings)]
        return self._judge(self._windower.feed(readings), events)

    def finish(self) -> Output:
        """Judge the last window, complete or not."""
        return self._judge(self._windower.finish(), [])

    def resume(self, history: History, now_ms: int) -> None:
        """Take up baselines, open episodes and snoozes from the store, before any readings."""
        for stage in self._stages:
            stage.resume(history, now_ms)

    def configure(self, preferences: Preferences) -> None:
        """Follow these preferences from the next readings on."""
        for stage in self._stages:
            stage.configure(preferences)

    def respond(self, alert: Alert) -> list[Event]:
        """Take in an answer to an alert. Cancelling a fall, for one, gives an all-clear."""
        return [event for stage in self._stages for event in stage.respond(alert)]

    def baselines(self) -> list[Baseline]:
        """What has been learned for each activity."""
        hearts = (stage for stage in self._stages if isinstance(stage, HeartStage))
        return [baseline for stage in hearts for baseline in stage.baselines()]

    def notes(self) -> list[str]:
        """What could not be checked, or was left out, and why."""
        notes = [note for stage in self._stages for note in stage.notes()]
        return list(dict.fromkeys([*self.models.problems(), *notes]))

    def _judge(self, windows: list[Window], events: list[Event]) -> Output:
        samples = [_measured(window) for window in windows]
        if windows:
            for stage in self._stages:
                events += stage.process(windows, samples)
        if events:
            events.sort(key=lambda event: (event.timestamp_ms, event.kind))
            events = self._gate.admit(events)
        return Output(samples, events)


def _measured(window: Window) -> Sample:
    steps = window.steps
    sample = Sample(
        window.start_ms,
        (window.end_ms - window.start_ms) // 1000,
        window.utc_offset_s,
        window.heart_rate,
        window.spo2,
        round(steps) if steps is not None and 0 <= steps <= MAX_STEPS else None,
    )
    if (accel := window.accel_summary) is not None and accel.gravity <= MAX_ACCEL:
        (x, y, z), scale = accel.total, 100 / accel.readings
        sample.accel_x = round(x * scale) / 100
        sample.accel_y = round(y * scale) / 100
        sample.accel_z = round(z * scale) / 100
    return sample
