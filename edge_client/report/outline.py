"""What the report keeps of a recording. It does not grow with the number of samples."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import tzinfo
from itertools import groupby

from edge_client.zones import offset_s_at
from health_protocol.alerts import Alert, AlertKind, Event
from health_protocol.rollups import Rollup, combine, roll_up
from health_protocol.samples import Sample
from health_protocol.times import DAY_MS, HOUR_MS, MINUTE_MS

# Each is a multiple of the one before, so that roll-ups can be merged as the recording grows.
_STEPS_MS = (15_000, MINUTE_MS, 5 * MINUTE_MS, 15 * MINUTE_MS, HOUR_MS, 6 * HOUR_MS, DAY_MS)
_MOST_POINTS = 800  # about one for each pixel of a printed chart
_MOST_EXCERPTS = 6
EXCERPT_MARGIN_MS = 15 * MINUTE_MS
_SHORTEST_WINDOW_MS = 3000
_CHARTED_KINDS = (AlertKind.HEART_RATE, AlertKind.IRREGULAR, AlertKind.SPO2)


@dataclass
class Episode:
    """An episode's most severe alert. `samples` lie around it, for the few that get a chart."""

    alert: Alert
    utc_offset_ms: int
    cleared_at_ms: int | None = None
    samples: list[Sample] = field(default_factory=list)


class Outline:
    """Roll-ups by the wearer's clock, as coarse as the length so far needs, and the episodes."""

    def __init__(self, zone: tzinfo) -> None:
        self.step_ms = _STEPS_MS[0]
        self.rollups: dict[int, Rollup] = {}
        self.episodes: dict[str, Episode] = {}
        self.charted: list[Episode] = []
        self.first_ms: int | None = None
        self.end_ms = 0
        self._zone = zone
        self._recent: deque[Sample] = deque(maxlen=EXCERPT_MARGIN_MS // _SHORTEST_WINDOW_MS)

    def add(self, samples: Sequence[Sample], events: Sequence[Event]) -> None:
        if samples:
            self._roll_up(samples)
        for episode in self.charted:
            episode.samples += _around(episode.alert, samples)
        for event in events:
            self._note(event, samples)
        self._recent.extend(samples)

    def _roll_up(self, samples: Sequence[Sample]) -> None:
        if self.first_ms is None:
            self.first_ms = self.end_ms = _wall_ms(samples[0])
        self.end_ms = max(self.end_ms, _wall_ms(samples[-1]) + samples[-1].window_s * 1000)
        span_ms = self.end_ms - self.first_ms
        step_ms = next((s for s in _STEPS_MS if span_ms <= s * _MOST_POINTS), _STEPS_MS[-1])
        if step_ms != self.step_ms:
            finer, self.rollups, self.step_ms = self.rollups, {}, step_ms
            for start_ms, rollup in finer.items():
                self._merge(start_ms // step_ms * step_ms, rollup)
        for start_ms, group in groupby(samples, lambda s: _wall_ms(s) // step_ms * step_ms):
            self._merge(start_ms, roll_up(0, list(group)))

    def _merge(self, start_ms: int, rollup: Rollup) -> None:
        # The key holds the start, since by a clock west of Greenwich it can lie before 1970.
        earlier = self.rollups.get(start_ms)
        self.rollups[start_ms] = combine(0, [earlier, rollup]) if earlier else rollup

    def _note(self, event: Event, samples: Sequence[Sample]) -> None:
        known = self.episodes.get(event.episode_id)
        if not isinstance(event, Alert):
            if known:
                known.cleared_at_ms = event.timestamp_ms
            return
        if event.kind is AlertKind.SEDENTARY:
            return
        if known and known.alert.severity.rank >= event.severity.rank:
            return
        near = _around(event, [*self._recent, *samples])
        episode = Episode(event, self._offset_ms(event, near))
        self.episodes[event.episode_id] = episode
        if event.kind in _CHARTED_KINDS:
            episode.samples = near
            self.charted = [other for other in self.charted if other is not known] + [episode]
            self.charted.sort(key=lambda e: (e.alert.severity.rank, e.alert.timestamp_ms))
            if len(self.charted) > _MOST_EXCERPTS:
                self.charted.pop(0).samples = []

    def _offset_ms(self, alert: Alert, near: Sequence[Sample]) -> int:
        before = [sample for sample in near if sample.timestamp_ms < alert.timestamp_ms]
        if before and before[-1].utc_offset_s is not None:
            return before[-1].utc_offset_s * 1000
        return offset_s_at(alert.timestamp_ms, self._zone) * 1000


def _wall_ms(sample: Sample) -> int:
    return sample.timestamp_ms + (sample.utc_offset_s or 0) * 1000


def _around(alert: Alert, samples: Sequence[Sample]) -> list[Sample]:
    start_ms = alert.timestamp_ms - EXCERPT_MARGIN_MS
    end_ms = alert.timestamp_ms + EXCERPT_MARGIN_MS
    if not samples or samples[0].timestamp_ms > end_ms:
        return []
    return [sample for sample in samples if start_ms <= sample.timestamp_ms <= end_ms]
