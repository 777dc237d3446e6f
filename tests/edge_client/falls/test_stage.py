"""The countdown is tested on drawn motion with the simple rule, and the model on real falls."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from edge_client.falls.stage import FallStage
from edge_client.inference import Models
from edge_client.pipeline import Pipeline
from edge_client.readings import STANDARD_GRAVITY, Channel, Placement, Readings, Series
from health_protocol.alerts import Alert, AlertResponse
from health_protocol.preferences import Falls, Preferences
from training.datasets import Split, recordings
from training.falls.devices import Device
from training.falls.scoring import NoModels, score
from training.motion import read_segments

RATE_HZ = 25
UP, FLAT = np.array([0, -1.0, 0]), np.array([0, 0, 1.0])
ANSWERED = AlertResponse(acknowledged_at_ms=1, updated_at_ms=1)


def still(seconds, direction):
    return np.tile(direction, (round(seconds * RATE_HZ), 1))


def moving(seconds, direction, swing_g=0.3):
    return np.outer(1 + swing_g * np.sin(np.arange(seconds * RATE_HZ) / 2), direction)


def fall(lying_s):
    """An impact at 5 s."""
    return np.concatenate([still(4.6, UP), still(0.4, UP / 4), [FLAT * 4], still(lying_s, FLAT)])[
        :-1
    ]


def readings(*parts, start_s=0, until_s=None, unit=STANDARD_GRAVITY):
    values = np.concatenate(parts) * unit
    times = start_s * 1000 + np.arange(len(values)) * 1000 // RATE_HZ
    until_ms = until_s * 1000 if until_s else int(times[-1]) + 1000 // RATE_HZ
    return Readings({Channel.ACCEL: Series(times, values)}, until_ms)


def watching(placement=Placement.WRIST, models=None, **settings):
    stages = [FallStage(models or NoModels(), placement)]
    preferences = Preferences(falls=Falls(**settings))
    return Pipeline(placement=placement, stages=stages, preferences=preferences)


def story(events):
    return [
        (e.severity if isinstance(e, Alert) else "clear", e.timestamp_ms / 1000) for e in events
    ]


def silence(pipeline, until_s):
    return story(pipeline.feed(Readings({}, until_s * 1000)).events)


def test_a_fall_warns_in_three_seconds_and_is_critical_after_the_countdown():
    warning, critical = events = watching().feed(readings(fall(100))).events
    assert story(events) == [("WARNING", 8), ("CRITICAL", 38)]
    assert (warning.started_at_ms, warning.respond_by_ms) == (5000, 38_000)
    assert (warning.kind, critical.episode_id) == ("fall", warning.episode_id)


def test_the_countdown_can_be_set_and_runs_on_when_the_sensor_goes_silent():
    pipeline = watching(countdown_s=60)
    pipeline.feed(readings(fall(4)))
    assert silence(pipeline, 67) == []
    assert silence(pipeline, 68) == [("CRITICAL", 68)]


@pytest.mark.parametrize("response", [ANSWERED, AlertResponse(genuine=False)])
def test_an_answer_cancels_the_countdown(response):
    pipeline = watching()
    (warning,) = pipeline.feed(readings(fall(10))).alerts
    assert story(pipeline.respond(warning.answered(response))) == [("clear", 15)]
    assert silence(pipeline, 100) == []


@pytest.mark.parametrize(
    "response", [AlertResponse(genuine=True), AlertResponse(snoozed_until_ms=10**9)]
)
def test_confirming_or_snoozing_a_fall_does_not_cancel_it(response):
    pipeline = watching()
    (warning,) = pipeline.feed(readings(fall(10))).alerts
    pipeline.respond(warning.answered(response))
    assert silence(pipeline, 100) == [("CRITICAL", 38)]


@pytest.mark.parametrize("placement", Placement)
def test_getting_up_and_moving_cancels_it(placement):
    events = watching(placement).feed(readings(fall(10), moving(40, UP))).events
    assert story(events) == [("WARNING", 8), ("clear", 21)]


def test_getting_up_too_late_ends_the_episode_after_the_call_for_help():
    events = watching().feed(readings(fall(50), moving(10, UP))).events
    assert story(events) == [("WARNING", 8), ("CRITICAL", 38), ("clear", 61)]


@pytest.mark.parametrize(
    ("placement", "stirring"),
    [(Placement.WRIST, moving(3, UP)), (Placement.CHEST, moving(15, FLAT))],
    ids=["a reach", "struggling on the floor"],
)
def test_stirring_without_getting_up_does_not_cancel_it(placement, stirring):
    events = watching(placement).feed(readings(fall(10), stirring, still(30, FLAT))).events
    assert story(events) == [("WARNING", 8), ("CRITICAL", 38)]


def test_a_second_fall_does_not_put_off_the_call_for_help():
    events = watching().feed(readings(fall(10), fall(40))).events
    assert story(events) == [("WARNING", 8), ("CRITICAL", 38)]


def test_every_one_of_many_falls_is_told():
    events = watching().feed(readings(*[fall(55)] * 6)).events
    assert [name for name, _ in story(events) if name != "clear"] == ["WARNING", "CRITICAL"] * 6


def ended(events):
    return sorted(event.episode_id for event in events if not isinstance(event, Alert))


def test_getting_up_ends_every_fall_that_is_still_open():
    output = watching().feed(readings(fall(55), fall(55), moving(10, UP)))
    assert ended(output.events) == sorted({alert.episode_id for alert in output.alerts})
    assert len(ended(output.events)) == 2


def test_answering_an_earlier_fall_ends_it_and_leaves_the_later_countdown_running():
    pipeline = watching()
    first, _, _ = pipeline.feed(readings(fall(55), fall(10))).alerts
    assert ended(pipeline.respond(first.answered(ANSWERED))) == [first.episode_id]
    assert silence(pipeline, 200) == [("CRITICAL", 98)]


def test_a_restart_takes_up_every_open_fall(store):
    store.record([], watching().feed(readings(fall(55), fall(55))).events)
    restarted = watching()
    restarted.resume(store, 130_000)
    assert len(ended(restarted.feed(readings(moving(10, UP), start_s=130)).events)) == 2


def test_a_trip_is_judged_at_the_fall_and_not_at_the_strides_before_it():
    events = watching().feed(readings(moving(20, UP, swing_g=3.2), fall(10)[100:])).events
    assert story(events) == [("WARNING", 24)]


def test_falls_can_be_turned_off_and_that_is_said():
    pipeline = watching(enabled=False)
    assert pipeline.feed(readings(fall(60))).events == []
    assert "turned off" in pipeline.notes()[0]


def test_an_impact_at_the_very_end_is_said_to_be_unchecked():
    pipeline = watching()
    assert pipeline.feed(readings(fall(1), until_s=60)).events == []
    assert "not checked" in pipeline.notes()[0]


@pytest.mark.parametrize("models", [NoModels(), Models()], ids=["rule", "model"])
def test_acceleration_in_milli_g_raises_nothing(models):
    wrong = readings(fall(20), unit=1000, until_s=90)
    assert watching(models=models).feed(wrong).events == []


@pytest.mark.parametrize(
    ("lying_s", "answer", "restart_s", "expected"),
    [
        (10, None, 20, [("CRITICAL", 38)]),
        (10, None, 90, [("CRITICAL", 90)]),
        (10, ANSWERED, 20, [("clear", 20)]),
        (50, None, 90, []),
        (10, None, 86_400, []),
    ],
    ids=["in time", "overdue", "answered meanwhile", "already critical", "long ago"],
)
def test_a_restart_takes_the_countdown_up(store, lying_s, answer, restart_s, expected):
    events = watching().feed(readings(fall(lying_s))).events
    store.record([], events)
    if answer:
        store.alerts.respond(events[0].id, answer)
    restarted = watching()
    restarted.resume(store, restart_s * 1000)
    assert silence(restarted, restart_s + 100) == expected


@given(st.lists(st.integers(1, 2700), max_size=40, unique=True))
def test_results_do_not_depend_on_how_the_readings_are_cut(cuts):
    whole = readings(fall(8), moving(12, UP), fall(10), fall(45), moving(20, UP))
    accel = whole.series[Channel.ACCEL]
    stage = FallStage(NoModels(), Placement.CHEST)
    pieces = [
        Readings({Channel.ACCEL: accel[low:high]}, high * 1000 // RATE_HZ)
        for low, high in pairwise([0, *sorted(cuts), len(accel)])
    ]
    events = [event for piece in pieces for event in stage.observe(piece)]
    assert events == FallStage(NoModels(), Placement.CHEST).observe(whole)
    assert len(events) == 5


@pytest.mark.parametrize("device", [None, Device(20, 2), Device(200, 16, 250)], ids=str)
@pytest.mark.parametrize(
    ("dataset", "placement"), [("weda_fall", Placement.WRIST), ("sisfall", Placement.CHEST)]
)
def test_the_released_model_tells_real_falls_on_any_device(shared_data, dataset, placement, device):
    people = (list(read_segments(file)) for file in recordings(dataset, Split.DEVELOPMENT))
    trials = next(theirs for theirs in people if any(trial.is_fall for trial in theirs))
    models = Models()
    result = score(trials, models, placement, device)
    assert "falls" in models.versions()
    assert result.caught >= 0.8 * result.falls
    assert result.quiet >= 0.9 * result.others
