"""The episodes that are injected to measure sensitivity. Training draws from another family."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from health_protocol.times import HOUR_MS, MINUTE_MS
from training.heart.vitals import Vitals, between

_Values = NDArray[np.float64]

APART_MS = 3 * HOUR_MS
_SETTLED_MINUTES = 10
# An episode is laid only where the sensor was reading: in every minute, and this often.
_FEWEST_READINGS_A_MINUTE = 3
_WALKING_STEPS_A_MINUTE = 40


class Shape(NamedTuple):
    """`rates` gives the new rates from the old, the seconds since the onset, and a size."""

    name: str
    sizes_bpm: tuple[float, float]
    rates: Callable[[_Values, _Values, float], _Values]
    minutes: int = 5
    is_walking: bool = False


class Injected(NamedTuple):
    """An episode that has been laid over a recording."""

    shape: str
    start_ms: int
    end_ms: int


def _rise_over(ramp_s: float) -> Callable[[_Values, _Values, float], _Values]:
    return lambda bpm, time_s, size: bpm + size * np.minimum((time_s + 0.001) / ramp_s, 1)


def _alternating(period_s: float) -> Callable[[_Values, _Values, float], _Values]:
    return lambda bpm, time_s, size: bpm + size * (1 - 2 * (time_s // period_s % 2))


def _held(bpm: _Values, time_s: _Values, size: float) -> _Values:
    return size + bpm - float(np.mean(bpm))


_AT_ONCE = _rise_over(0.001)

STANDARD = (
    Shape("spike", (30, 50), _AT_ONCE),
    Shape("drift", (20, 30), _rise_over(60)),
    Shape("irregular", (10, 15), _alternating(5)),
    Shape("mismatch", (120, 140), _held),
)

OTHER = (
    Shape("+15 to 20 at once", (15, 20), _AT_ONCE),
    Shape("+30 to 50 for 3 minutes", (30, 50), _AT_ONCE, minutes=3),
    Shape("+25 to 35 over 3 minutes, for 10", (25, 35), _rise_over(180), minutes=10),
    Shape("+45 to 60 over 15 minutes, for 30", (45, 60), _rise_over(900), minutes=30),
    Shape("±8 to 12 every 20 s", (8, 12), _alternating(20)),
    Shape("30 to 38 while still", (30, 38), _held),
    Shape("+40 to 60 while walking", (40, 60), _AT_ONCE, is_walking=True),
)


def inject(vitals: Vitals, shapes: Sequence[Shape], seed: int) -> tuple[Vitals, list[Injected]]:
    """Lay the shapes in turn over a recording, at least three hours apart, at random seconds."""
    rng = np.random.default_rng(seed)
    times_ms, bpm = vitals.heart_rate.time_ms, vitals.heart_rate.values.copy()
    episodes: list[Injected] = []
    if not len(times_ms) or not len(vitals.steps):
        return vitals, episodes
    places = [_places_ms(vitals, shape) for shape in shapes]
    free_ms, turn = int(times_ms[0]), int(rng.integers(len(shapes)))
    while True:
        free_ms += int(rng.integers(30 * MINUTE_MS))
        ahead = [found[found >= free_ms] for found in places]
        if not any(len(found) for found in ahead):
            return vitals.with_rates(bpm), episodes
        # A shape whose next place is much further off than another's loses its turn.
        soonest_ms = min(found[0] for found in ahead if len(found))
        while not len(ahead[turn]) or ahead[turn][0] > soonest_ms + 2 * APART_MS:
            turn = (turn + 1) % len(shapes)
        shape, start_ms = shapes[turn], int(ahead[turn][0] + 1000 * rng.integers(60))
        end_ms = start_ms + shape.minutes * MINUTE_MS
        during = (times_ms >= start_ms) & (times_ms < end_ms) & (bpm > 0)
        time_s = (times_ms[during] - start_ms) / 1000
        rates = shape.rates(bpm[during], time_s, rng.uniform(*shape.sizes_bpm))
        bpm[during] = np.clip(np.rint(rates), 20, 290)
        episodes.append(Injected(shape.name, start_ms, end_ms))
        free_ms, turn = end_ms + APART_MS, (turn + 1) % len(shapes)


def _places_ms(vitals: Vitals, shape: Shape) -> NDArray[np.int64]:
    """The minutes in which a shape may begin."""
    times_ms = vitals.heart_rate.time_ms
    first = int(times_ms[0]) // MINUTE_MS
    count = int(times_ms[-1]) // MINUTE_MS - first + 1
    counted = between(vitals.steps, first * MINUTE_MS, (first + count) * MINUTE_MS)
    minutes = counted.time_ms // MINUTE_MS - first
    steps = np.bincount(minutes, counted.values, count)
    fits = steps >= _WALKING_STEPS_A_MINUTE if shape.is_walking else steps == 0
    fits &= np.bincount(minutes, minlength=count) > 0
    fits &= np.bincount(times_ms // MINUTE_MS - first, minlength=count) >= _FEWEST_READINGS_A_MINUTE
    before = 3 if shape.is_walking else _SETTLED_MINUTES
    span = before + shape.minutes + 1
    running = np.concatenate(([0], fits.cumsum()))
    return (first + before + np.flatnonzero(running[span:] - running[:-span] == span)) * MINUTE_MS
