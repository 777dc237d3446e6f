"""What one open page is told of the present, and when."""

import time
from collections.abc import Callable
from typing import Any, Literal

from edge_client.home import Home
from edge_client.live.answers import alert_clock_ms
from edge_client.live.feed import read_live_state
from edge_client.live.origin import demo_origin
from edge_client.live.state import LiveState, Origin
from edge_client.sensors.clock import wall_ms
from edge_client.store.store import Store
from edge_client.web.metrics import plain
from edge_client.web.replays import TRAIL_MS, Replay, SimulatedReplay, StoredReplay
from health_protocol.alerts import Alert
from health_protocol.messages import LATEST_MS, Message
from health_protocol.samples import DEFAULT_WINDOW_S, Sample
from health_protocol.times import DAY_MS

# The page takes 12 s of silence for a dead connection.
_HEARTBEAT_S = 5
_MOST_ALERTS = 100


class Wanted(Message):
    """Without `readings`, a page hears only of alerts and of where the data comes from."""

    readings: bool = False
    replay: Literal["stored", "simulated"] | None = None


class Frame(Message):
    """`samples` follow those of earlier frames, unless `restart`. `alerts` come when they change.

    `state` is the monitor's, or while `replaying` the replay's. `demo` is set in a home whose
    stored data is not the wearer's own. `now_ms` is on the clock of `alerts`.
    """

    now_ms: int
    state: LiveState | None
    samples: list[dict[str, Any]]
    restart: bool
    alerts: list[Alert] | None
    replaying: bool
    demo: Origin | None


class Watch:
    """One page's view. A replay belongs to it alone, and is gone with it."""

    def __init__(
        self, home: Home, wanted: Wanted, clock_s: Callable[[], float] = time.monotonic
    ) -> None:
        self._home = home
        self._wanted = wanted
        self._clock_s = clock_s
        self._replay: Replay | None = None
        self._source: str | None = None
        self._told_until_ms = 0
        self._revision = -1
        self._gist: object = None
        self._told_at_s = 0.0

    def frame(self, store: Store) -> Frame | None:
        """What is new, or None if nothing is and the page has heard from us lately."""
        state = read_live_state(self._home.folder)
        played = self._play(store, monitoring=state is not None)
        rehearsing = state is not None and not state.stored
        source = "replay" if played else "rehearsal" if rehearsing else "store"
        restart, self._source = source != self._source, source
        if restart:
            self._told_until_ms = 0
        alerts = self._changed_alerts(store, state)
        if played:
            state, samples = played
        elif not self._wanted.readings:
            samples = []
        else:
            samples = self._rehearsed(state) if state and rehearsing else self._stored(store, state)
        state = state and self._trimmed(state)
        gist = state if self._wanted.readings or not state else state.model_dump(exclude={"now_ms"})
        is_news = restart or samples or alerts is not None or gist != self._gist
        if not is_news and self._clock_s() - self._told_at_s < _HEARTBEAT_S:
            return None
        self._gist, self._told_at_s = gist, self._clock_s()
        return Frame(
            now_ms=alert_clock_ms(state),
            state=state,
            samples=[plain(sample) for sample in samples],
            restart=restart,
            alerts=alerts,
            replaying=played is not None,
            demo=demo_origin(store),
        )

    def _play(self, store: Store, monitoring: bool) -> tuple[LiveState, list[Sample]] | None:
        """A replay starts with the first frame, and ends for good once a monitor is there."""
        if monitoring:
            self._replay = None
        elif self._source is None and self._wanted.replay == "simulated":
            self._replay = SimulatedReplay(self._home.settings, self._clock_s)
        elif self._source is None and self._wanted.replay == "stored":
            latest_ms = store.samples.latest_ms()
            if latest_ms is not None:
                self._replay = StoredReplay(store, latest_ms, self._clock_s)
        return self._replay.advance() if self._replay else None

    def _changed_alerts(self, store: Store, state: LiveState | None) -> list[Alert] | None:
        revision = store.alerts.revision()
        if revision == self._revision:
            return None
        self._revision = revision
        since_ms = min(wall_ms(), alert_clock_ms(state)) - DAY_MS
        return store.alerts.between(since_ms, LATEST_MS)[-_MOST_ALERTS:][::-1]

    def _stored(self, store: Store, state: LiveState | None) -> list[Sample]:
        end_ms = (state.now_ms if state else store.samples.latest_ms() or 0) + 1
        if state and end_ms < self._told_until_ms:  # makes the next frame a restart
            self._source = "before the change of clock"
        start_ms = max(self._told_until_ms, end_ms - TRAIL_MS)
        samples = list(store.samples.between(start_ms, end_ms))
        if samples:
            self._told_until_ms = samples[-1].timestamp_ms + 1
        return samples

    def _rehearsed(self, state: LiveState) -> list[Sample]:
        """A rehearsal stores no samples, so its newest verdict and readings stand in for one."""
        verdict = state.verdict
        if verdict is None or verdict.at_ms == self._told_until_ms:
            return []
        self._told_until_ms = verdict.at_ms
        return [
            Sample(
                verdict.at_ms - DEFAULT_WINDOW_S * 1000,
                heart_rate=state.heart_rate.value if state.heart_rate else None,
                spo2=state.spo2.value if state.spo2 else None,
                **verdict.model_dump(by_alias=False, exclude={"at_ms"}),
            )
        ]

    def _trimmed(self, state: LiveState) -> LiveState:
        """Without what the page has from elsewhere, or did not ask for."""
        unwanted: dict[str, Any] = {"verdict": None, "sync": None}
        if state.stored:
            unwanted["alerts"] = []
        if not self._wanted.readings:
            unwanted |= {"heart_rate": None, "spo2": None, "motion": None}
        return state.model_copy(update=unwanted)
