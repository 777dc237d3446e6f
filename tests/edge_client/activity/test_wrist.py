import numpy as np
import pytest

from edge_client.activity.classifier import Classifier
from edge_client.activity.wrist import WristActivity
from edge_client.inference import Models
from edge_client.readings import STANDARD_GRAVITY, Channel, Series
from health_protocol.samples import Activity
from tests.edge_client.activity.wearers import START_MS, activities, arm, one_after_another

MODELS = Models()
WALKING, RUNNING = {"bounce": 2.5}, {"bounce": 11, "step_hz": 2.7}


def named(series, **options):
    stage = WristActivity(MODELS)
    return activities([stage], series, **options), " ".join(stage.notes())


def changed(series, channel, change):
    return series | {channel: Series(series[channel].time_ms, change(series[channel].values))}


@pytest.mark.parametrize("rate_hz", [10, 25, 200])
@pytest.mark.parametrize("gyroscope", [True, False])
@pytest.mark.parametrize(
    ("gait", "expected"), [({}, Activity.REST), (WALKING, Activity.WALK), (RUNNING, Activity.RUN)]
)
def test_names_the_activity_at_any_rate_with_or_without_a_gyroscope(
    rate_hz, gyroscope, gait, expected
):
    series = arm(15, rate_hz=rate_hz, **gait)
    if not gyroscope:
        del series[Channel.GYRO]
    assert named(series) == ([expected] * 3, "")


def test_a_change_shows_within_15_seconds():
    classes, _ = named(one_after_another(arm(60), arm(20, start_s=60, **WALKING)))
    assert (classes[11], classes[14]) == (Activity.REST, Activity.WALK)


def test_live_gives_what_a_file_gives():
    series = one_after_another(
        arm(21), arm(33, start_s=21, rate_hz=50, **WALKING), arm(20, start_s=58, **RUNNING)
    )
    assert named(series, chunk_ms=700) == named(series)


@pytest.mark.parametrize("gait", [{}, WALKING, RUNNING])
@pytest.mark.parametrize(
    "misreport",
    [
        lambda accel: accel / STANDARD_GRAVITY,
        lambda accel: accel / STANDARD_GRAVITY * 1000,
        lambda accel: accel - [STANDARD_GRAVITY, 0, 0],
        np.zeros_like,
        lambda accel: accel * 1e300,
    ],
)
@pytest.mark.filterwarnings("error")
def test_acceleration_in_another_unit_or_without_gravity_is_left_blank(gait, misreport):
    classes, notes = named(changed(arm(15, **gait), Channel.ACCEL, misreport))
    assert classes == [None] * 3
    assert "not in m/s² with gravity" in notes


def test_naming_resumes_when_the_sensor_recovers():
    dead = changed(arm(10), Channel.ACCEL, np.zeros_like)
    classes, _ = named(one_after_another(dead, arm(5, start_s=10, **WALKING)))
    assert classes == [None, None, Activity.WALK]


def test_a_gyroscope_in_degrees_is_set_aside():
    classes, notes = named(changed(arm(15, **WALKING), Channel.GYRO, np.degrees))
    assert classes == [Activity.WALK] * 3
    assert "gyroscope" in notes


@pytest.mark.parametrize("rate_hz", [0.2, 1, 5])
def test_motion_that_is_too_sparse_is_left_blank(rate_hz):
    classes, notes = named(arm(20, rate_hz=rate_hz, **WALKING))
    assert classes == [None] * 4
    assert "too sparse" in notes


def test_a_scrap_at_the_end_goes_with_the_window_before_it():
    assert named(arm(10.4, **WALKING)) == ([Activity.WALK] * 3, "")


def lying_still(seconds, start_s=0, gravity=9.81):
    time_ms = START_MS + np.arange(start_s * 1000, (start_s + seconds) * 1000, 50)
    accel = np.random.default_rng(start_s).normal((0, 0, gravity), 0.01, (len(time_ms), 3))
    return {Channel.ACCEL: Series(time_ms, accel)}


@pytest.mark.parametrize("chunk_ms", [700, 5000, 600_000])
def test_a_motionless_wrist_is_shown_to_the_model_once_a_minute(monkeypatch, chunk_ms):
    shown, logits = [], Classifier.logits
    monkeypatch.setattr(Classifier, "logits", lambda self, x: shown.extend(x) or logits(self, x))
    series = one_after_another(lying_still(150), arm(15, start_s=150, **WALKING))
    classes, _ = named(series, chunk_ms=chunk_ms)
    assert (classes[:30], classes[-1]) == ([Activity.REST] * 30, Activity.WALK)
    assert len(shown) == 3 + 3


def test_a_motionless_sensor_that_changes_its_unit_is_noticed_at_once():
    series = one_after_another(lying_still(10), lying_still(10, start_s=10, gravity=1))
    assert named(series)[0] == [Activity.REST] * 2 + [None] * 2


def test_a_motionless_sensor_that_slows_down_is_noticed_at_once():
    slow = {Channel.ACCEL: lying_still(15, start_s=10)[Channel.ACCEL][::20]}
    classes, notes = named(one_after_another(lying_still(10), slow))
    assert classes == [Activity.REST] * 3 + [None] * 2
    assert "too sparse" in notes


def test_a_model_for_other_inputs_names_nothing_and_that_is_said():
    stage = WristActivity(Models({"activity": MODELS["sleep"]}))
    assert activities([stage], arm(5)) == [None]
    assert "does not fit this release" in stage.notes()[0]


def test_a_sensor_that_reads_exactly_the_same_throughout_is_at_rest():
    frozen = changed(arm(10), Channel.ACCEL, lambda accel: 0 * accel + np.array([0, 0, 9.81]))
    assert named(frozen) == ([Activity.REST] * 2, "")


def test_the_released_model_is_int8_and_within_64_kb():
    assert MODELS["activity"].metadata.quantisation == "int8"
    assert len(MODELS["activity"].content) <= 64_000
