import numpy as np
import pytest

from edge_client.heart.baselines import Baselines
from health_protocol.samples import Activity
from health_protocol.times import DAY_MS, HOUR_MS, MINUTE_MS
from tests.edge_client.heart.wearer import Wearer, pipeline, told


def learn(baselines, start_ms, length_ms, bpm, activity=Activity.REST):
    times_ms = range(start_ms, start_ms + length_ms, MINUTE_MS)
    for time_ms, noise in zip(times_ms, np.resize([-3, -1, 0, 1, 3], len(times_ms)), strict=True):
        baselines.add(time_ms, activity, bpm + noise)
    baselines.refresh(start_ms + length_ms + HOUR_MS)


def test_population_values_hand_over_gradually():
    baselines = Baselines()
    middles = []
    for hour in range(30):
        learn(baselines, hour * HOUR_MS, HOUR_MS, 50)
        middles.append(baselines.usual(Activity.REST).middle_bpm)

    assert (middles[0], middles[-1]) == (70, 50)
    assert all(0 <= step < 6 for step in -np.diff(middles))


def test_each_activity_has_its_own_range():
    baselines = Baselines()
    learn(baselines, 0, DAY_MS, 60)
    learn(baselines, DAY_MS, 3 * HOUR_MS, 110, Activity.WALK)

    found = {b.activity: (b.p10_bpm, b.p90_bpm) for b in baselines.report()}
    assert found == {Activity.REST: (57, 63), Activity.WALK: (107, 113)}


def test_outliers_move_neither_the_range_nor_the_mean():
    baselines = Baselines()
    learn(baselines, 0, 2 * DAY_MS, 60)
    learn(baselines, 2 * DAY_MS, 20 * MINUTE_MS, 240)

    (baseline,) = baselines.report()
    assert (baseline.p90_bpm, baseline.max_bpm) == (63, 243)
    assert baseline.mean_bpm == pytest.approx(60, abs=0.1)


def test_what_is_over_a_week_old_is_forgotten():
    baselines = Baselines()
    learn(baselines, 0, 3 * DAY_MS, 60)
    learn(baselines, 3 * DAY_MS, 7 * DAY_MS + HOUR_MS, 75)
    assert baselines.report()[0].min_bpm == 72


def test_an_alerted_episode_is_left_out():
    monitor = pipeline()
    output = monitor.feed(Wearer().stay(60).stay(45, 115).stay(40).readings())

    assert len(output.alerts) == 1
    assert monitor.baselines()[0].max_bpm < 80


def test_a_lasting_change_is_told_once_and_then_becomes_usual():
    output = Wearer(120).stay(24 * 60, 60).stay(24 * 60, 95).judged()

    assert told(output) == ["heart_rate WARNING", "clear"]
    assert output.samples[-1].usual_high_bpm >= 95
