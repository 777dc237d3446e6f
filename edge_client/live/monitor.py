"""The monitor's loop: readings in, verdicts told, then stored."""

import logging
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress

from edge_client.errors import InputError, StoreError
from edge_client.home import Home
from edge_client.live.board import Board
from edge_client.live.feed import publish_live_state
from edge_client.live.inbox import Inbox
from edge_client.live.jobs import Job, Jobs
from edge_client.live.origin import claim, labelled, reason_to_rehearse
from edge_client.live.preferences import LivePreferences
from edge_client.live.problems import Problems
from edge_client.live.recorder import Recorder
from edge_client.live.state import LiveState, Origin
from edge_client.live.supply import Supply
from edge_client.pipeline import Output, Pipeline
from edge_client.readings import Readings
from edge_client.sensors.clock import ClockStep
from edge_client.sensors.replay import first_ms
from edge_client.store.store import Store
from edge_client.updates.shelf import load_models
from edge_client.updates.trial import RecentMotion
from health_protocol.alerts import Alert, AlertResponse, Event, Severity
from health_protocol.times import DAY_MS

log = logging.getLogger(__name__)

_LOOK_AROUND_S = 0.4  # an answer from the dashboard takes effect within this
# Time for the last sync: systemd kills after a minute, but a finished replay can take its time.
_STOP_WAIT_S = 20.0
_END_WAIT_S = 600.0

Listener = Callable[[Event], None]


class Monitor:
    """Enter it to take the home's lock and open the store, then `run`.

    `state`, `answer` and `stop` may be called from any thread. Listeners must not block.
    """

    def __init__(self, home: Home, supply: Supply, *, demo: bool = False) -> None:
        self.problems = Problems()
        self.models = load_models(home)
        self.motion = RecentMotion(supply.placement)
        self.board = Board(supply.origin)
        self.recorder = Recorder(home, self.problems, self._admit)
        self.sample_count = 0
        self.alert_count = 0
        self._home = home
        self._supply = supply
        self._demo = demo
        self._preferences = LivePreferences(home.settings, self.problems)
        self.board.sitting = self._preferences.current.sitting
        self._resources = ExitStack()
        self._listeners: Sequence[Listener] = ()
        self._on_unsaved: Callable[[Alert], None] | None = None
        self._may_leave = supply.origin is Origin.SENSORS
        self._jobs = Jobs((), home, self.models, self.problems)
        self._pipeline: Pipeline | None = None
        self._inbox = Inbox(self.recorder)
        self._stopping = False
        self._now_ms = 0

    def __enter__(self) -> "Monitor":
        with ExitStack() as resources:
            # Where not even a lock can be made, no store can be written, and the recorder says so.
            with suppress(StoreError):
                resources.enter_context(self._home.lock())
            resources.callback(self.recorder.close)
            self.recorder.verify()
            try:
                resources.enter_context(publish_live_state(self._home.folder, self.state))
            except OSError as error:
                self.problems.report("feed", f"the dashboard cannot show live readings: {error}")
            self._resources = resources.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._resources.close()

    def state(self) -> LiveState:
        problems = [*self.problems.current(), *self.models.problems()]
        return self.board.state(self._supply.sensors(), problems)

    def answer(self, alert: Alert, response: AlertResponse) -> None:
        self._inbox.put(alert, response)

    def stop(self) -> None:
        """Make `run` finish cleanly. Takes no lock, so a signal handler may call it."""
        self._stopping = True

    def run(
        self,
        listeners: Sequence[Listener] = (),
        jobs: Sequence[Job] = (),
        on_unsaved: Callable[[Alert], None] | None = None,
    ) -> None:
        """Watch until stopped, or until the readings end.

        `on_unsaved` gets each CRITICAL alert that should have been saved and could not be.
        """
        self._listeners = listeners
        self._on_unsaved = on_unsaved
        self._jobs = Jobs(jobs, self._home, self.models, self.problems)
        look_at_s = 0.0
        for item in self._supply.start(self._stored_until_ms(), self.problems):
            if isinstance(item, ClockStep):
                self._follow(item)
                continue
            self._pipeline = self._pipeline or self._resumed_pipeline(first_ms(item))
            self._now_ms = item.until_ms
            self._publish(self._pipeline.feed(item), item)
            self.motion.add(item)
            if time.monotonic() >= look_at_s:
                look_at_s = time.monotonic() + _LOOK_AROUND_S
                self._look_around(self._pipeline)
            if self._stopping:
                self._supply.stop()
        self._finish_pipeline()
        self.recorder.retry_now()
        if self.recorder.is_open:
            wait_s = _STOP_WAIT_S if self._stopping else _END_WAIT_S
            self._jobs.finish(self._now_ms, self._supply.date_trusted(), wait_s)

    def _admit(self, store: Store) -> bool:
        origin = self._supply.origin
        is_real = origin is Origin.SENSORS
        if not is_real and (reason := reason_to_rehearse(self._home, store, self._demo)):
            log.warning("This is a rehearsal: nothing is stored or synced, as %s.", reason)
            self.board.stored = False
            return False
        try:
            claim(store, origin)
        except InputError as error:
            if self._pipeline is None:
                raise
            raise StoreError(str(error)) from error  # Once watching, the monitor goes on.
        self._may_leave = True
        return True

    def _stored_until_ms(self) -> int:
        with self.recorder.using() as store:
            if store and (latest := store.samples.latest()):
                return latest.timestamp_ms + latest.window_s * 1000
        return 0

    def _resumed_pipeline(self, now_ms: int) -> Pipeline:
        self._inbox.pass_over_stored()
        with self.recorder.using() as store:
            if store:
                pipeline = self._new_pipeline()
                pipeline.resume(store, now_ms)
                self.board.recall(store.alerts.between(now_ms - DAY_MS, now_ms))
                return pipeline
        return self._new_pipeline()

    def _new_pipeline(self) -> Pipeline:
        return Pipeline(
            placement=self._supply.placement,
            zone=self._supply.zone,
            preferences=self._preferences.current,
            models=self.models,
            live=self._supply.origin is Origin.SENSORS,
        )

    def _finish_pipeline(self) -> None:
        if self._pipeline:
            self._take_answers(self._pipeline)
            self._publish(self._pipeline.finish())
            self._pipeline = None

    def _follow(self, step: ClockStep) -> None:
        """Stages know no time but forward, so they start again from the store."""
        self._finish_pipeline()
        moved = ""
        if step.misdated_ms is not None:
            self.recorder.redate(step.misdated_ms, step.by_ms)
            moved = "; what was recorded before has been dated anew"
        log.warning("the clock has moved by %+d s%s", step.by_ms // 1000, moved)

    def _publish(self, output: Output, readings: Readings | None = None) -> None:
        for event in output.events:
            for listener in self._listeners:
                listener(event)
        events = [labelled(event, self._supply.origin) for event in output.events]
        self.board.post(readings or Readings({}, self._now_ms), output.samples, events)
        self.sample_count += len(output.samples)
        self.alert_count += len(output.alerts)
        self.recorder.save(output.samples, events)
        if events:
            self._jobs.alert_saved()
        if self.recorder.held and self._may_leave and self._on_unsaved:
            for event in events:
                if isinstance(event, Alert) and event.severity is Severity.CRITICAL:
                    self._on_unsaved(event)

    def _look_around(self, pipeline: Pipeline) -> None:
        self._take_answers(pipeline)
        if self._preferences.reload():
            self.board.sitting = self._preferences.current.sitting
            pipeline.configure(self._preferences.current)
        if self._jobs.met_damage.is_set():
            self._jobs.met_damage.clear()
            self.recorder.verify()
        if self.recorder.is_open:
            self._jobs.start_due(self._now_ms, self._supply.date_trusted())

    def _take_answers(self, pipeline: Pipeline) -> None:
        for alert in self._inbox.take():
            self.board.answered(alert)
            self._publish(Output([], pipeline.respond(alert)))
