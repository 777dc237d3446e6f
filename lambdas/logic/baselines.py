"""A wearer's usual heart rate in each activity, from the last week's hourly counts."""

from bisect import bisect_left
from collections import Counter, defaultdict
from itertools import accumulate
from math import sqrt

from health_protocol.baselines import Baseline
from health_protocol.messages import Message
from health_protocol.preferences import Limits
from health_protocol.samples import Activity
from health_protocol.times import DAY_MS
from lambdas.backend import Backend
from lambdas.storage.people import Account
from lambdas.storage.totals import Span

# As on the edge.
_WINDOW_MS = 7 * DAY_MS


class Baselines(Message):
    """What is usual, and the limits that hold whatever is usual."""

    items: list[Baseline]
    limits: Limits


def of_wearer(backend: Backend, wearer: Account) -> Baselines:
    now_ms = backend.now_ms()
    seen: defaultdict[Activity | None, Counter[int]] = defaultdict(Counter)
    for hour in backend.totals.between(wearer.user_id, Span.HOUR, now_ms - _WINDOW_MS, now_ms + 1):
        for histogram in hour.histograms:
            seen[histogram.activity] += Counter(
                dict(enumerate(histogram.counts, histogram.low_bpm))
            )
    items = [
        _baseline(activity, seen[activity]) for activity in (*Activity, None) if seen[activity]
    ]
    return Baselines(items=items, limits=wearer.preferences.limits)


def _baseline(activity: Activity | None, counts: Counter[int]) -> Baseline:
    rates, total = sorted(counts), counts.total()
    running = list(accumulate(counts[bpm] for bpm in rates))
    mean = sum(bpm * count for bpm, count in counts.items()) / total
    variance = sum((bpm - mean) ** 2 * count for bpm, count in counts.items()) / total
    return Baseline(
        activity=activity,
        count=total,
        mean_bpm=round(mean, 1),
        deviation_bpm=round(sqrt(variance), 1),
        p10_bpm=rates[bisect_left(running, total / 10)],
        p90_bpm=rates[bisect_left(running, total * 9 / 10)],
        min_bpm=rates[0],
        max_bpm=rates[-1],
    )
