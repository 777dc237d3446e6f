import numpy as np
import pytest

from edge_client.pipeline import Pipeline
from edge_client.readings import Channel, Placement, Readings, Series
from edge_client.sensors.simulator import Simulator
from health_protocol.fields import check_sample
from health_protocol.times import HOUR_MS

START_MS, END_MS = 14 * HOUR_MS + 1_800_000, 15 * HOUR_MS + 900_000


def recut(source, seed):
    random, start_ms = np.random.default_rng(seed), START_MS
    for chunk in source:
        for end_ms in [*np.sort(random.integers(start_ms, chunk.until_ms, 300)), chunk.until_ms]:
            parts = {
                channel: series[slice(*series.time_ms.searchsorted((start_ms, end_ms)))]
                for channel, series in chunk.series.items()
            }
            yield Readings({c: part for c, part in parts.items() if len(part)}, int(end_ms))
            start_ms = end_ms


def everything(source, placement=Placement.WRIST):
    outputs = list(Pipeline(placement=placement).run(source))
    return [s for o in outputs for s in o.samples], [e for o in outputs for e in o.events]


@pytest.mark.parametrize("placement", Placement)
def test_results_do_not_depend_on_where_the_readings_are_cut(placement):
    samples, events = everything(Simulator(START_MS, END_MS), placement)
    assert events
    assert everything(recut(Simulator(START_MS, END_MS), seed=1), placement) == (samples, events)


@pytest.mark.parametrize("placement", Placement)
@pytest.mark.parametrize("size", [0, 1, 100, 1e6, 1e30])
def test_absurd_readings_give_samples_that_the_backend_accepts(placement, size):
    random, time_ms = np.random.default_rng(0), np.arange(0, 120_000, 40)
    series = {
        channel: Series(time_ms, size * random.uniform(-1, 2, shape))
        for channel in Channel
        if channel is not Channel.UTC_OFFSET_S
        for shape in [(len(time_ms), 3) if channel in ("accel", "gyro") else len(time_ms)]
    }
    samples, _ = everything([Readings(series, 120_000)], placement)
    assert len(samples) == 120 // placement.window_s
    for sample in samples:
        check_sample(sample)
