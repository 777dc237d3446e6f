"""Reads back from the store what the heart checks had learned before a restart."""

from collections.abc import Iterable, Iterator

from edge_client.heart.baselines import BASELINE_MS
from edge_client.heart.resting import NIGHT_ENDS_MS, local_ms
from edge_client.heart.trend import TREND_NIGHTS
from edge_client.stage import History
from health_protocol.alerts import Alert, AlertKind
from health_protocol.samples import Sample
from health_protocol.times import DAY_MS, HOUR_MS

PULSE_KINDS = (AlertKind.HEART_RATE, AlertKind.IRREGULAR)
# An episode that outlasts this may be a lasting change, and is learned from then on.
LEFT_OUT_MS = 2 * HOUR_MS


def earlier_nights(history: History, now_ms: int) -> Iterator[Sample]:
    """The nights that the trend needs from before the baselines' week, without their days."""
    week_ms = now_ms - BASELINE_MS
    time_ms = now_ms - (TREND_NIGHTS + 1) * DAY_MS
    while time_ms < week_ms:
        for sample in history.samples_between(time_ms, week_ms):
            yield sample
            of_day_ms = local_ms(sample) % DAY_MS
            if of_day_ms >= NIGHT_ENDS_MS:
                # An hour early, in case the clocks change.
                midnight_ms = sample.timestamp_ms - of_day_ms + DAY_MS - HOUR_MS
                if midnight_ms > sample.timestamp_ms:
                    time_ms = midnight_ms
                    break
        else:
            return


def episode_spans(alerts: Iterable[Alert], longest_ms: int = LEFT_OUT_MS) -> list[tuple[int, int]]:
    """When each episode of the pulse began and ended, in order."""
    spans = set()
    for alert in alerts:
        if alert.kind in PULSE_KINDS:
            start_ms = alert.timestamp_ms if alert.started_at_ms is None else alert.started_at_ms
            end_ms = start_ms + longest_ms
            spans.add((start_ms, min(end_ms, alert.cleared_at_ms or end_ms)))
    return sorted(spans)


def with_episodes(
    samples: Iterable[Sample], spans: list[tuple[int, int]]
) -> Iterator[tuple[Sample, bool]]:
    """Each sample, and whether it lies in one of these spans."""
    ahead = spans[::-1]
    for sample in samples:
        while ahead and ahead[-1][1] <= sample.timestamp_ms:
            ahead.pop()
        yield sample, bool(ahead) and ahead[-1][0] <= sample.timestamp_ms
