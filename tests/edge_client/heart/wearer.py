"""A made-up wearer, whose recording a test writes stretch by stretch."""

import numpy as np

from edge_client.activity.steps import StepActivity
from edge_client.heart.stage import HeartStage
from edge_client.inference import Models
from edge_client.pipeline import Output, Pipeline
from edge_client.readings import Channel, Placement, Readings, Series
from health_protocol.alerts import AllClear
from health_protocol.times import MINUTE_MS

MIDNIGHT_MS = 1_704_067_200_000


class Wearer:
    def __init__(self, every_s=5, hour=9, seed=0):
        self.now_ms = MIDNIGHT_MS + hour * 60 * MINUTE_MS
        self._every_ms = round(every_s * 1000)
        self._rng = np.random.default_rng(seed)
        self._parts = {}
        self._wander = 0.0

    def stay(self, minutes, bpm=65, *, to=None, steps=0, swing=0, exact=False, **others):
        """`steps` are by the minute, None for no counter. `to` ramps; `exact` drops the noise."""
        times_ms = np.arange(
            self.now_ms, self.now_ms + minutes * MINUTE_MS, self._every_ms, np.int64
        )
        rates = np.linspace(bpm, bpm if to is None else to, len(times_ms))
        rates += swing * (1 - 2 * (times_ms // 5000 % 2))
        if not exact:
            for place, shock in enumerate(self._rng.normal(0, 1.1, len(rates))):
                self._wander = 0.8 * self._wander + shock
                rates[place] += self._wander
        self._add(Channel.HEART_RATE, times_ms, np.rint(rates))
        if steps is not None:
            counted_ms = times_ms[times_ms % MINUTE_MS < self._every_ms]
            self._add(Channel.STEPS, counted_ms, np.full(len(counted_ms), steps))
        for name, value in others.items():
            self._add(Channel(name), times_ms, np.full(len(times_ms), value))
        return self.pause(minutes)

    def pause(self, minutes):
        self.now_ms += round(minutes * MINUTE_MS)
        return self

    def readings(self, start_ms=0, end_ms=None):
        end_ms = end_ms or self.now_ms
        series = {}
        for channel, parts in self._parts.items():
            times_ms, values = (np.concatenate(column) for column in zip(*parts, strict=True))
            inside = (times_ms >= start_ms) & (times_ms < end_ms)
            series[channel] = Series(times_ms[inside], values[inside])
        return Readings(series, end_ms)

    def judged(self, **options):
        return pipeline(**options).feed(self.readings())

    def _add(self, channel, times_ms, values):
        self._parts.setdefault(channel, []).append((times_ms, values.astype(float)))


def pipeline(models=None, placement=Placement.WRIST, before=(), **options):
    stages = [StepActivity(), *before, HeartStage(models or Models(), placement.window_s)]
    return Pipeline(stages=stages, placement=placement, **options)


def told(output: Output):
    """Each event in short: its kind and severity, or "clear"."""
    return ["clear" if isinstance(e, AllClear) else f"{e.kind} {e.severity}" for e in output.events]
