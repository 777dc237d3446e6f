import re

import numpy as np
import pytest

from edge_client.inference import Models
from edge_client.readings import Placement
from edge_client.stage import Stage
from health_protocol.preferences import Limits, Preferences
from health_protocol.samples import Activity
from health_protocol.times import MINUTE_MS
from tests.edge_client.heart.wearer import Wearer, pipeline, told

WARNING, CRITICAL = "heart_rate WARNING", "heart_rate CRITICAL"


class Labelled(Stage):
    """Stands in for the stages that name an activity, from some time on."""

    def __init__(self, activity, from_ms, by_motion=False):
        self._activity, self._from_ms, self._by_motion = activity, from_ms, by_motion

    def process(self, windows, samples):
        for sample in samples:
            if self._by_motion:
                sample.accel_x, sample.activity = 9.8, Activity.REST
            if sample.timestamp_ms >= self._from_ms:
                sample.activity = self._activity
        return []


@pytest.mark.parametrize("every_s", [1, 5, 10, 60])
@pytest.mark.parametrize("placement", Placement)
def test_a_jump_at_rest_is_one_alert_while_it_lasts_and_then_an_all_clear(every_s, placement):
    wearer = Wearer(every_s).stay(40)
    began_ms = wearer.now_ms
    output = wearer.stay(6, 105).stay(20).judged(placement=placement)

    assert told(output) == [WARNING, "clear"]
    alert, clear = output.events
    assert began_ms < alert.timestamp_ms <= began_ms + 5 * MINUTE_MS < clear.timestamp_ms
    assert abs(alert.started_at_ms - began_ms) <= MINUTE_MS
    assert clear.episode_id == alert.episode_id


def test_an_alert_explains_itself_with_each_signals_share():
    (alert,) = Wearer().stay(8 * 60).stay(5, 118).judged().alerts

    words = r"11\d bpm for \d minutes while resting, up from 6\d; your usual is 6\d to \d\d\."
    assert re.fullmatch(words, alert.message)
    assert sum(alert.shares.values()) == pytest.approx(1)
    assert {"rise", "usual_range"} <= alert.shares.keys()
    assert alert.score >= 0.75


def test_only_the_windows_of_an_episode_are_anomalous():
    wearer = Wearer().stay(40)
    began_ms = wearer.now_ms
    samples = wearer.stay(10, 105).stay(20).judged().samples

    flagged_ms = [s.timestamp_ms for s in samples if s.is_anomalous]
    assert began_ms < flagged_ms[0] < flagged_ms[-1] < began_ms + 11 * MINUTE_MS
    assert len(flagged_ms) > 60
    assert all(s.is_anomalous == (s.anomaly_score >= 0.75) for s in samples)


@pytest.mark.parametrize(("ramp_minutes", "rise_bpm"), [(1, 24), (3, 35), (40, 60)])
def test_a_drift_is_told_however_slowly_it_comes(ramp_minutes, rise_bpm):
    wearer = Wearer().stay(6 * 60).stay(ramp_minutes, to=65 + rise_bpm).stay(15, 65 + rise_bpm)
    assert told(wearer.judged()) == [WARNING]


@pytest.mark.parametrize("offset_s", [0, 2, 3])
def test_an_irregular_pulse_is_told_wherever_its_swings_fall_in_a_window(offset_s):
    readings = Wearer(1).stay(30).stay(5, swing=12).stay(15).readings()
    for series in readings.series.values():
        series.time_ms[:] += 1000 * offset_s
    assert told(pipeline().feed(readings)) == ["irregular WARNING", "clear"]


def test_a_long_episode_is_told_once_and_again_only_when_it_gets_worse():
    output = Wearer().stay(60).stay(70, 115).stay(20, 165).stay(20, 115).stay(20).judged()

    assert told(output) == [WARNING, CRITICAL, "clear"]
    assert len({event.episode_id for event in output.events}) == 1


def test_a_long_irregular_episode_is_told_once():
    output = Wearer().stay(40).stay(90, swing=12).stay(15).judged()
    assert told(output) == ["irregular WARNING", "clear"]


def test_a_rate_that_does_not_fit_a_walk_is_told():
    wearer = Wearer().stay(20).stay(2, 65, to=100, steps=100).stay(30, 100, steps=100)
    assert told(wearer.stay(6, 160, steps=100).judged()) == [WARNING]


def test_a_rate_that_is_usual_awake_is_told_in_sleep():
    wearer = Wearer(20).stay(10 * 60, 85)
    asleep = Labelled(Activity.SLEEP, wearer.now_ms)
    wearer.stay(30, 85, to=52).stay(14 * 60, 52).stay(90, 52, to=88).stay(15, 88)
    (alert,) = wearer.judged(before=[asleep]).alerts
    assert "while asleep" in alert.message


def test_a_sudden_drop_far_under_the_usual_range_is_told():
    (alert,) = Wearer().stay(60, 70).stay(6, 38).judged().alerts
    assert "down from" in alert.message


@pytest.mark.parametrize("steps", [165, None])
def test_a_run_and_the_recovery_after_it_are_normal(steps):
    still = None if steps is None else 0
    wearer = Wearer().stay(60, steps=still).stay(3, 70, to=150, steps=steps)
    wearer.stay(30, 150, to=175, steps=steps).stay(2, 175, to=120, steps=still)
    wearer.stay(8, 120, to=95, steps=still).stay(40, 95, to=70, steps=still)
    assert told(wearer.judged()) == []


def test_exercise_without_steps_is_normal_if_a_motion_sensor_sees_it():
    wearer = Wearer().stay(40, steps=None)
    cycling = Labelled(Activity.EXERCISE, wearer.now_ms, by_motion=True)
    wearer.stay(2, 65, to=140, steps=None).stay(20, 140, to=165, steps=None)
    assert told(wearer.judged(before=[cycling])) == []


@pytest.mark.parametrize("steps", [0, 12])
def test_standing_up_is_normal(steps):
    wearer = Wearer().stay(60).stay(0.25, 65, to=92, steps=steps).stay(0.75, 92, to=78).stay(20, 76)
    assert told(wearer.judged()) == []


@pytest.mark.parametrize("falling_minutes", [0.1, 20])
@pytest.mark.parametrize("activity", [Activity.SLEEP, Activity.REST])
def test_an_athletes_42_asleep_is_normal_on_the_first_night(falling_minutes, activity):
    wearer = Wearer().stay(5 * 60, 58)
    night = Labelled(activity, wearer.now_ms)
    wearer.stay(falling_minutes, 58, to=42).stay(3 * 60, 42)
    assert told(wearer.judged(before=[night])) == []


@pytest.mark.parametrize(("bpm", "steps"), [(170, 0), (30, 0), (30, None), (225, 160), (225, None)])
def test_a_safety_limit_holds_from_the_first_minute(bpm, steps):
    assert told(Wearer().stay(1, bpm, steps=steps).judged()) == [CRITICAL]


def test_a_racing_pulse_is_told_though_each_window_has_the_same_middle_reading():
    readings = Wearer(1).stay(2, 166, exact=True).readings()
    readings.series["heart_rate"].values[:] += np.arange(120) % 3 - 1
    assert told(pipeline().feed(readings)) == [CRITICAL]


def test_the_wearers_own_limits_replace_the_defaults():
    own = Preferences(limits=Limits(still_high_bpm=100, low_bpm=25))
    assert told(Wearer().stay(3, 110).judged(preferences=own)) == [CRITICAL]
    assert told(Wearer().stay(3, 31).judged(preferences=own)) == []


def test_a_rate_that_hovers_at_a_limit_is_one_episode():
    wearer = Wearer()
    for _ in range(5):
        wearer.stay(3, 156).stay(4, 149)
    assert told(wearer.judged()) == [CRITICAL]


def test_sparse_readings_get_the_limits_and_the_usual_range_and_a_note_on_the_rest():
    wearer = Wearer(300).stay(2 * 24 * 60).stay(30, 120).stay(60).stay(20, 170).stay(30)
    monitor = pipeline()

    assert told(monitor.feed(wearer.readings()))[:2] == [WARNING, "clear"]
    assert any("irregular pulse could not be checked at all" in note for note in monitor.notes())
    assert CRITICAL in told(wearer.judged())


def test_one_wild_sparse_reading_is_no_alert():
    assert told(Wearer(300).stay(300).stay(5, 190).stay(60).judged()) == []


def test_without_motion_data_the_notes_say_what_was_not_checked():
    monitor = pipeline()
    monitor.feed(Wearer().stay(60, steps=None).readings())
    assert any("no steps or motion" in note for note in monitor.notes())
    assert not any("irregular" in note for note in monitor.notes())


def test_the_rules_stand_in_for_a_model_that_cannot_be_loaded():
    class Broken(Models):
        def get(self, name):
            return None

    wearer = Wearer().stay(40).stay(5, 100).stay(30).stay(5, swing=12).stay(10)
    assert told(wearer.judged(models=Broken())) == [WARNING, "clear", "irregular WARNING", "clear"]


def test_a_rate_that_begins_above_the_still_limit_is_a_warning_though_nothing_tells_of_motion():
    (alert,) = Wearer().stay(10, 180, steps=None).judged().alerts
    assert alert.severity == "WARNING"
    assert "Nothing tells whether you are exercising" in alert.message


@pytest.mark.parametrize(("every_s", "hour", "alerts"), [(300, 9, 1), (20, 15, 1), (20, 5, 0)])
def test_without_motion_data_a_high_rate_counts_if_it_is_sparse_or_at_night(every_s, hour, alerts):
    wearer = Wearer(every_s, hour).stay(10 * 60, steps=None).stay(20, to=148, steps=None)
    assert len(wearer.stay(30, 148, steps=None).judged().alerts) == alerts


@pytest.mark.parametrize(
    ("worse", "second"), [({"bpm": 140}, WARNING), ({"bpm": 105, "swing": 12}, "irregular WARNING")]
)
def test_an_open_episode_does_not_hide_a_fresh_jump_or_an_irregular_pulse(worse, second):
    output = Wearer().stay(40).stay(25, 105).stay(25, **worse).stay(10).judged()
    assert told(output) == [WARNING, second, "clear"]
