"""What the dashboard plays while no sensor runs. Neither replay can reach a writer or a carer."""

from collections.abc import Callable
from datetime import datetime, time
from typing import Protocol

from edge_client.live.board import Board
from edge_client.live.state import LiveState, Origin
from edge_client.pipeline import Pipeline
from edge_client.sensors.replay import paced
from edge_client.sensors.simulator import Simulator
from edge_client.settings import Settings
from edge_client.stage import History
from health_protocol.alerts import Alert, AlertResponse
from health_protocol.samples import Sample
from health_protocol.times import HOUR_MS

TRAIL_MS = HOUR_MS // 2  # what the chart of the present spans
_SPEED = 5
_STORED_MS = 2 * HOUR_MS
# The simulated wearer's heart races at 15:00, which is then under a minute of watching away.
_SIMULATED_FROM = time(14, 57)


class Replay(Protocol):
    def advance(self) -> tuple[LiveState, list[Sample]] | None:
        """The state by now and the samples since the last call; None once it has run out."""


class SimulatedReplay:
    """The simulated wearer, through a pipeline of its own."""

    def __init__(self, settings: Settings, clock_s: Callable[[], float]) -> None:
        zone, preferences = settings.zone(), settings.preferences()
        start = datetime.combine(datetime.now(zone).date(), _SIMULATED_FROM, zone)
        start_ms = round(start.timestamp() * 1000)
        self._pipeline = Pipeline(zone=zone, preferences=preferences)
        self._board = Board(Origin.SIMULATED, stored=False)
        self._board.sitting = preferences.sitting
        self._unsent: list[Sample] = []
        for readings in Simulator(start_ms - TRAIL_MS, start_ms, zone=zone):
            output = self._pipeline.feed(readings)
            self._board.post(readings, output.samples, [])
            self._unsent += output.samples
        source = Simulator(start_ms, zone=zone)
        self._readings = paced(source, _SPEED, clock_s=clock_s, sleep=lambda _: None)

    def advance(self) -> tuple[LiveState, list[Sample]]:
        readings = next(self._readings)
        output = self._pipeline.feed(readings)
        self._board.post(readings, output.samples, output.events)
        samples, self._unsent = self._unsent + output.samples, []
        return self._board.state(), samples


class StoredReplay:
    """The newest stored hours, with the verdicts and the alerts that they had."""

    def __init__(self, history: History, latest_ms: int, clock_s: Callable[[], float]) -> None:
        span = (latest_ms - _STORED_MS, latest_ms + 1)
        self._samples = list(history.samples_between(*span))
        first_ms = self._samples[0].timestamp_ms
        self._start_ms = first_ms + min(TRAIL_MS, (latest_ms - first_ms) // 4)
        self._alerts = history.alerts_between(self._start_ms, span[1])
        self._clock_s = clock_s
        self._began_s = clock_s()

    def advance(self) -> tuple[LiveState, list[Sample]] | None:
        if not self._samples:
            return None
        now_ms = self._start_ms + round((self._clock_s() - self._began_s) * 1000 * _SPEED)
        due = [sample for sample in self._samples if sample.timestamp_ms <= now_ms]
        del self._samples[: len(due)]
        alerts = [_as_at(a, now_ms) for a in reversed(self._alerts) if a.timestamp_ms <= now_ms]
        return LiveState(origin=Origin.REPLAY, stored=False, now_ms=now_ms, alerts=alerts), due


def _as_at(alert: Alert, now_ms: int) -> Alert:
    """Unanswered, and not cleared before its time."""
    cleared_at_ms = alert.cleared_at_ms if (alert.cleared_at_ms or 0) <= now_ms else None
    return alert.model_copy(update={"response": AlertResponse(), "cleared_at_ms": cleared_at_ms})
