"""Sums over a stretch of samples. They add up to the same in any order, at either end."""

from collections import Counter
from collections.abc import Iterable, Sequence
from operator import attrgetter

from pydantic import Field

from health_protocol.messages import Message, UnixMs
from health_protocol.samples import Activity, Movement, Sample


class Spread(Message):
    """A signal's count, extremes and sum. The sum is in tenths, so that adding is exact."""

    count: int
    sum_tenths: int
    low: float
    high: float

    @property
    def mean(self) -> float:
        return self.sum_tenths / 10 / self.count


class Rollup(Message):
    """The samples from `start_ms`. `usual_low` and `usual_high` are the usual band's edges."""

    start_ms: UnixMs
    samples: int = 0
    anomalies: int = 0
    steps: int = 0
    heart_rate: Spread | None = None
    spo2: Spread | None = None
    usual_low: Spread | None = None
    usual_high: Spread | None = None
    activity_s: dict[Activity, int] = Field(default_factory=dict)
    movement_s: dict[Movement, int] = Field(default_factory=dict)


def roll_up(start_ms: int, samples: Sequence[Sample]) -> Rollup:
    """Sum up samples. A heart rate or SpO2 of 0 is a sensor's way to say "no reading"."""
    activity_s: Counter[Activity] = Counter()
    movement_s: Counter[Movement] = Counter()
    for sample in samples:
        if sample.activity:
            activity_s[sample.activity] += sample.window_s
        if sample.movement:
            movement_s[sample.movement] += sample.window_s
    return Rollup(
        start_ms=start_ms,
        samples=len(samples),
        anomalies=sum(bool(sample.is_anomalous) for sample in samples),
        steps=sum(sample.steps or 0 for sample in samples),
        heart_rate=_spread(samples, "heart_rate"),
        spo2=_spread(samples, "spo2"),
        usual_low=_spread(samples, "usual_low_bpm"),
        usual_high=_spread(samples, "usual_high_bpm"),
        activity_s=activity_s,
        movement_s=movement_s,
    )


def combine(start_ms: int, parts: Sequence[Rollup]) -> Rollup:
    """Add roll-ups of different samples: hours into a day, or two devices into one wearer."""
    return Rollup(
        start_ms=start_ms,
        samples=sum(part.samples for part in parts),
        anomalies=sum(part.anomalies for part in parts),
        steps=sum(part.steps for part in parts),
        heart_rate=_joined(part.heart_rate for part in parts),
        spo2=_joined(part.spo2 for part in parts),
        usual_low=_joined(part.usual_low for part in parts),
        usual_high=_joined(part.usual_high for part in parts),
        activity_s=sum((Counter(part.activity_s) for part in parts), Counter[Activity]()),
        movement_s=sum((Counter(part.movement_s) for part in parts), Counter[Movement]()),
    )


def roll_up_every(step_ms: int, samples: Iterable[Sample]) -> list[Rollup]:
    """A roll-up for each `step_ms`, counted from the epoch, that has samples; oldest first."""
    groups: dict[int, list[Sample]] = {}
    for sample in samples:
        groups.setdefault(sample.timestamp_ms // step_ms * step_ms, []).append(sample)
    return [roll_up(start_ms, groups[start_ms]) for start_ms in sorted(groups)]


def _spread(samples: Sequence[Sample], name: str) -> Spread | None:
    tenths = [round(value * 10) for value in map(attrgetter(name), samples) if value]
    if not tenths:
        return None
    return Spread(
        count=len(tenths), sum_tenths=sum(tenths), low=min(tenths) / 10, high=max(tenths) / 10
    )


def _joined(spreads: Iterable[Spread | None]) -> Spread | None:
    present = [spread for spread in spreads if spread]
    if not present:
        return None
    return Spread(
        count=sum(spread.count for spread in present),
        sum_tenths=sum(spread.sum_tenths for spread in present),
        low=min(spread.low for spread in present),
        high=max(spread.high for spread in present),
    )
