"""Keeps roll-ups, and the heart-rate counts from which baselines are worked out.

Totals are made afresh from what is stored and never added to, so neither the order in which
samples arrive nor a record delivered twice can change them.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import partial

from health_protocol.alerts import AlertKind
from health_protocol.rollups import combine, roll_up
from health_protocol.samples import Activity, Sample
from health_protocol.times import DAY_MS, HOUR_MS
from lambdas.backend import Backend
from lambdas.logic.notifications import LATE_MS
from lambdas.storage.topics import FeedEvent
from lambdas.storage.totals import Histogram, Span, Totals


def refresh(backend: Backend, user_id: str, day_ms: int, hours_ms: Iterable[int]) -> None:
    """Bring up to date some hours of one UTC day, and then the day."""
    anomalies = []
    for hour_ms in sorted(hours_ms):
        hour = backend.samples.hour(user_id, hour_ms)
        if samples := [stored.sample for stored in hour.samples]:
            totals = Totals(
                span=Span.HOUR,
                version=hour.version,
                rollup=roll_up(hour_ms, samples),
                histograms=_histograms(samples),
            )
            backend.totals.save(user_id, totals)
            if first := next((sample for sample in samples if sample.is_anomalous), None):
                anomalies.append((hour_ms, first.timestamp_ms))
    if hours := list(backend.totals.between(user_id, Span.HOUR, day_ms, day_ms + DAY_MS)):
        day = combine(day_ms, [totals.rollup for totals in hours])
        version = sum(totals.version for totals in hours)
        backend.totals.save(user_id, Totals(span=Span.DAY, version=version, rollup=day))
    for hour_ms, first_ms in anomalies:
        publish = partial(_publish_anomaly, backend, user_id, hour_ms, first_ms)
        backend.ledger.once(user_id, f"anomaly#{hour_ms}", publish)


def _publish_anomaly(backend: Backend, user_id: str, hour_ms: int, first_ms: int) -> None:
    """Put an hour's anomalies on the feed, unless an alert near them speaks for them."""
    nearby = backend.alerts.newest_first(user_id, hour_ms - HOUR_MS, hour_ms + HOUR_MS + LATE_MS)
    if all(record.alert.kind is AlertKind.SEDENTARY for _, record in nearby):
        late = backend.now_ms() - first_ms > LATE_MS
        event = FeedEvent(type="anomaly", user_id=user_id, timestamp_ms=first_ms, late=late)
        backend.topics.publish(event)


def _histograms(samples: list[Sample]) -> list[Histogram]:
    """Anomalous samples are left out: a baseline is what is usual."""
    seen: defaultdict[Activity | None, Counter[int]] = defaultdict(Counter)
    for sample in samples:
        if sample.heart_rate and not sample.is_anomalous:
            seen[sample.activity][round(sample.heart_rate)] += 1
    return [
        Histogram(
            activity=activity,
            low_bpm=min(counts),
            counts=[counts[bpm] for bpm in range(min(counts), max(counts) + 1)],
        )
        for activity, counts in seen.items()
    ]
