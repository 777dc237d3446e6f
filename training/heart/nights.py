"""Scores the resting trend beside the published rule, on real nights and with rises injected."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from statistics import fmean

from edge_client.heart.resting import Night, local_ms
from edge_client.heart.trend import PUBLISHED_RISE_BPM, RestingTrend, rise_on
from health_protocol.alerts import Alert
from health_protocol.samples import Sample
from health_protocol.times import DAY_MS

RISES_BPM = (4, 6, 10)
_RISE_NIGHTS = 3
_MONTH_NIGHTS = 30

_Nights = Mapping[int, float]


def nights_of(samples: Sequence[Sample]) -> dict[int, Night]:
    """The nights that have enough still minutes, by day number."""
    nights: dict[int, Night] = defaultdict(Night)
    for sample in samples:
        nights[local_ms(sample) // DAY_MS].add(sample)
    return {day: night for day, night in nights.items() if night.minute_rates_bpm()}


def trend_rows(people: Sequence[Mapping[int, Night]]) -> list[list[str]]:
    """For each rule: name, nights judged, warnings a month, and how often each rise is told."""
    means = [{day: fmean(n.minute_rates_bpm()) for day, n in p.items()} for p in people]
    medians = [{day: n.resting_bpm() or 0.0 for day, n in p.items()} for p in people]
    return [
        [
            "Published rule: the night's mean 4 bpm up, two nights running",
            *_figures(_published, means),
        ],
        ["vitaledge: the same with the night's median", *_figures(_product, medians)],
    ]


def _published(nights: _Nights) -> list[int]:
    raised = [d for d in nights if (r := rise_on(d, nights)) and r.least_bpm >= PUBLISHED_RISE_BPM]
    return [day for day in raised if day - 1 not in raised]


def _product(nights: _Nights) -> list[int]:
    trend, warned = RestingTrend(), []
    for day, bpm in nights.items():
        trend.nights[day] = bpm
        warned += [day for e in trend.compare(day, day * DAY_MS, 0.0) if isinstance(e, Alert)]
    return warned


def _figures(rule: Callable[[_Nights], list[int]], people: Sequence[_Nights]) -> list[str]:
    judged = sum(rise_on(day, nights) is not None for nights in people for day in nights)
    warnings = sum(len(rule(nights)) for nights in people)
    cells = [str(judged), f"{_MONTH_NIGHTS * warnings / judged:.1f} ({warnings})" if judged else ""]
    for rise_bpm in RISES_BPM:
        caught = []
        for nights in people:
            for first in nights:
                days = range(first, first + _RISE_NIGHTS)
                if all(day in nights for day in days) and rise_on(first + 1, nights):
                    raised = {d: bpm + rise_bpm * (d in days) for d, bpm in nights.items()}
                    caught.append(any(day in days for day in rule(raised)))
        cells.append(f"{fmean(caught):.0%} of {len(caught)}" if caught else "")
    return cells
