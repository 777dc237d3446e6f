"""The wearer's usual heart rate in each activity, over a rolling seven days."""

from collections import defaultdict, deque
from collections.abc import Iterable
from dataclasses import dataclass, field
from math import sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from edge_client.windows import POSSIBLE_BPM
from health_protocol.baselines import Baseline
from health_protocol.samples import Activity
from health_protocol.times import DAY_MS, HOUR_MS, MINUTE_MS

BASELINE_MS = 7 * DAY_MS
# Usual ranges change only at these marks of the clock, so all windows between two share them.
REFRESH_MS = 10 * MINUTE_MS
# A rate is learned only once any episode that it belongs to would have been noticed.
_LEARNING_LAG_MS = 20 * MINUTE_MS
# Below this many samples the population's values stand alone, as in the reference design.
_FEWEST_SAMPLES = 100
# A sparse reading stands for the time since the one before, up to a watch's usual interval.
_LONGEST_COVER_MS = 5 * MINUTE_MS
# The 10th and 90th percentiles of a normal distribution lie this many deviations apart.
_RANGE_IN_DEVIATIONS = 2.563
_BINS = int(POSSIBLE_BPM[1]) + 1
_QUIET = (Activity.SLEEP, Activity.REST, None)


class Usual(NamedTuple):
    """The 10th, 50th and 90th percentile, and how much of them is the wearer's own."""

    low_bpm: float
    middle_bpm: float
    high_bpm: float
    personal_share: float


class _Population(NamedTuple):
    low_bpm: float
    high_bpm: float
    handed_over_ms: int


# The reference design's ranges; Other and unknown lie between its rest and its walk. The hand-over
# is complete after about as much of each activity as two or three days hold.
_POPULATION = {
    Activity.SLEEP: _Population(40, 65, 14 * HOUR_MS),
    Activity.REST: _Population(60, 80, 24 * HOUR_MS),
    Activity.WALK: _Population(90, 120, 2 * HOUR_MS),
    Activity.RUN: _Population(150, 180, HOUR_MS),
    Activity.EXERCISE: _Population(120, 150, HOUR_MS),
    Activity.OTHER: _Population(65, 100, 4 * HOUR_MS),
    None: _Population(55, 100, 36 * HOUR_MS),
}


@dataclass(slots=True)
class _Tally:
    counts: NDArray[np.int64] = field(default_factory=lambda: np.zeros(_BINS, np.int64))
    covered_ms: int = 0

    def add(self, other: "_Tally", sign: int = 1) -> None:
        self.counts += sign * other.counts
        self.covered_ms += sign * other.covered_ms


@dataclass(slots=True)
class _Rate:
    time_ms: int
    activity: Activity | None
    bpm: int
    covered_ms: int


class Baselines:
    """Histograms by the hour. Percentiles resist outliers, and the week rolls on after a change."""

    def __init__(self) -> None:
        self._waiting: deque[_Rate] = deque()
        self._hours: deque[tuple[int, dict[Activity | None, _Tally]]] = deque()
        self._week: dict[Activity | None, _Tally] = defaultdict(_Tally)
        self._usual: dict[Activity | None, Usual] = {}
        self._quiet: Usual | None = None
        self._latest_ms = 0

    def add(self, time_ms: int, activity: Activity | None, bpm: float) -> None:
        """Offer a trusted rate, which is learned a little later."""
        covered_ms = min(abs(time_ms - self._latest_ms), _LONGEST_COVER_MS)
        self._waiting.append(_Rate(time_ms, activity, round(bpm), covered_ms))
        self._latest_ms = time_ms

    def withdraw(self, since_ms: int) -> None:
        """Take back the rates from the start of an episode on."""
        while self._waiting and self._waiting[-1].time_ms >= since_ms:
            self._waiting.pop()

    def refresh(self, now_ms: int) -> None:
        """Learn what has waited long enough, and forget what is over a week old."""
        due: dict[int, list[_Rate]] = defaultdict(list)
        # A rate from the future, after the clock was set back, must not hold up those behind it.
        while self._waiting and not 0 < now_ms - self._waiting[0].time_ms <= _LEARNING_LAG_MS:
            rate = self._waiting.popleft()
            due[rate.time_ms // HOUR_MS].append(rate)
        for hour, rates in due.items():
            if not self._hours or self._hours[-1][0] != hour:
                self._hours.append((hour, defaultdict(_Tally)))
            for activity, tally in _tallied(rates).items():
                self._hours[-1][1][activity].add(tally)
                self._week[activity].add(tally)
        while self._hours and self._hours[0][0] < (now_ms - BASELINE_MS) // HOUR_MS:
            for activity, tally in self._hours.popleft()[1].items():
                self._week[activity].add(tally, -1)
        self._usual, self._quiet = {}, None

    def usual(self, activity: Activity | None) -> Usual:
        """The usual range in one activity."""
        if activity not in self._usual:
            self._usual[activity] = _blended(self._week[activity], _POPULATION[activity])
        return self._usual[activity]

    def quiet(self) -> Usual:
        """The usual range when not known to move, wherever the line to sleep is drawn."""
        if self._quiet is None:
            pooled = _Tally()
            for activity in _QUIET:
                pooled.add(self._week[activity])
            self._quiet = _blended(pooled, _POPULATION[Activity.REST])
        return self._quiet

    def for_model(self) -> tuple[float, ...]:
        """The figures that the anomaly model is given, as `Contexts.usual_bpm` lists them."""
        return (*self.quiet()[:3], self.usual(Activity.WALK).high_bpm)

    def report(self) -> list[Baseline]:
        """Each activity that has been seen, with the rates that still wait."""
        tallies = _tallied(self._waiting)
        for activity, tally in self._week.items():
            tallies.setdefault(activity, _Tally()).add(tally)
        seen = (a for a in _POPULATION if a in tallies and tallies[a].counts.any())
        return [_described(activity, tallies[activity]) for activity in seen]


def _tallied(rates: Iterable[_Rate]) -> dict[Activity | None, _Tally]:
    groups: dict[Activity | None, list[_Rate]] = defaultdict(list)
    for rate in rates:
        groups[rate.activity].append(rate)
    return {
        activity: _Tally(
            np.bincount([rate.bpm for rate in group], minlength=_BINS),
            sum(rate.covered_ms for rate in group),
        )
        for activity, group in groups.items()
    }


def _percentiles(tally: _Tally, *fractions: float) -> list[int]:
    running = tally.counts.cumsum()
    found: list[int] = running.searchsorted([f * running[-1] for f in fractions]).tolist()
    return found


def _blended(tally: _Tally, population: _Population) -> Usual:
    low, high, handed_over_ms = population
    typical = (low, (low + high) / 2, high)
    if tally.counts.sum() < _FEWEST_SAMPLES:
        return Usual(*typical, 0.0)
    share = min(1.0, sqrt(tally.covered_ms / handed_over_ms))
    own = _percentiles(tally, 0.1, 0.5, 0.9)
    low, middle, high = (t + share * (o - t) for t, o in zip(typical, own, strict=True))
    return Usual(low, middle, high, share)


def _described(activity: Activity | None, tally: _Tally) -> Baseline:
    population = _POPULATION[activity]
    usual = _blended(tally, population)
    share = usual.personal_share
    # The outer hundredths are pulled in, so that a few wild readings cannot move the mean.
    lowest, highest = _percentiles(tally, 0.01, 0.99)
    rates = np.clip(np.arange(_BINS), lowest, highest)
    mean = float(np.average(rates, weights=tally.counts))
    deviation = sqrt(np.average((rates - mean) ** 2, weights=tally.counts))
    typical_mean = (population.low_bpm + population.high_bpm) / 2
    typical_deviation = (population.high_bpm - population.low_bpm) / _RANGE_IN_DEVIATIONS
    seen = np.flatnonzero(tally.counts)
    return Baseline(
        activity=activity,
        count=int(tally.counts.sum()),
        mean_bpm=round(typical_mean + share * (mean - typical_mean), 1),
        deviation_bpm=round(typical_deviation + share * (deviation - typical_deviation), 1),
        p10_bpm=round(usual.low_bpm, 1),
        p90_bpm=round(usual.high_bpm, 1),
        min_bpm=float(seen[0]),
        max_bpm=float(seen[-1]),
        personal_share=round(share, 2),
    )
