from dataclasses import replace

import numpy as np
import pytest

from edge_client.activity.steps import StepActivity
from edge_client.pipeline import Output, Pipeline
from edge_client.readings import STANDARD_GRAVITY, Channel, Readings, Series
from edge_client.sitting.stage import SittingStage
from edge_client.stage import Stage
from health_protocol.alerts import AlertKind, AllClear, Severity
from health_protocol.preferences import Preferences, Sitting
from health_protocol.samples import Activity, Movement, Posture
from health_protocol.times import MINUTE_MS

STILL, FIDGET, ACTIVE = 0.005, 0.03, 0.08


class Given(Stage):
    """Stands in for the earlier stages."""

    def __init__(self, **fields):
        self.fields = fields

    def process(self, windows, samples):
        for sample in samples:
            for name, value in self.fields.items():
                setattr(sample, name, value)
        return []


def desk(*spells, start_ms=0):
    """Spells of (seconds, change in g) from the desk sensor."""
    values = np.concatenate([np.full(round(s * 10), change_g) for s, change_g in spells])
    times = start_ms + 100 * np.arange(len(values))
    return Readings({Channel.ACCEL_CHANGE_G: Series(times, values)}, int(times[-1]) + 100)


def worn(amplitude_g, rate_hz=25, seconds=30, unit=STANDARD_GRAVITY):
    """A 1 Hz sway along gravity, whose mean change at 10 Hz is 0.4 of its amplitude."""
    times = np.rint(np.arange(round(seconds * rate_hz)) * 1000 / rate_hz).astype(np.int64)
    force = (1 + amplitude_g * np.sin(2 * np.pi * times / 1000)) * unit
    return Readings({Channel.ACCEL: Series(times, np.outer(force, [0.6, 0, 0.8]))}, seconds * 1000)


def run(*chunks, before=(), history=None, **settings):
    preferences = Preferences(sitting=Sitting(**settings))
    pipeline = Pipeline(stages=[*before, SittingStage()], preferences=preferences)
    if history:
        pipeline.resume(*history)
    outputs = list(pipeline.run(chunks))
    return Output([s for o in outputs for s in o.samples], [e for o in outputs for e in o.events])


def minutes_of(alerts):
    return [alert.timestamp_ms / MINUTE_MS for alert in alerts]


@pytest.mark.parametrize(
    ("change_g", "movement"),
    [(0.019, "SEDENTARY"), (0.020, "FIDGET"), (0.039, "FIDGET"), (0.040, "ACTIVE")],
)
def test_the_default_thresholds_part_the_three_states(change_g, movement):
    assert {sample.movement for sample in run(desk((20, change_g))).samples} == {movement}


def test_the_thresholds_can_be_set():
    assert run(desk((5, 0.05)), fidget_g=0.06, active_g=0.1).samples[0].movement == "SEDENTARY"


def test_one_odd_reading_is_averaged_over_its_second_even_at_a_windows_start():
    samples = run(desk((5, 0), (0.1, 0.15), (4.9, 0))).samples
    assert (samples[1].movement_g, samples[1].movement) == (0.015, Movement.SEDENTARY)


def test_a_pir_hit_is_active_however_still_the_rest():
    still = desk((10, STILL))
    hit = {Channel.PIR: Series(np.array([0, 6000]), np.array([0.0, 1.0]))}
    samples = run(replace(still, series={**still.series, **hit})).samples
    assert [(s.movement, s.sitting_s) for s in samples] == [("SEDENTARY", 5), ("ACTIVE", 0)]


@pytest.mark.parametrize("rate_hz", [10, 12.7, 25, 50, 200])
def test_a_worn_sensor_gives_the_same_level_and_hjorth_parameters_at_any_rate(rate_hz):
    sample = run(worn(0.075, rate_hz)).samples[2]
    assert sample.movement is Movement.FIDGET
    assert sample.movement_g == pytest.approx(0.03, abs=0.002)
    assert sample.hjorth_activity == pytest.approx((0.075 * STANDARD_GRAVITY) ** 2 / 2, rel=0.1)
    assert sample.hjorth_mobility == pytest.approx(2 * np.pi, rel=0.05)
    assert sample.hjorth_complexity == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize("rate_hz", [1, 5])
def test_a_slow_sensor_still_tells_stillness(rate_hz):
    assert {sample.movement for sample in run(worn(0.001, rate_hz)).samples} == {"SEDENTARY"}


def test_a_perfectly_still_sensor_has_hjorth_parameters_of_zero():
    sample = run(worn(0)).samples[0]
    assert (sample.hjorth_activity, sample.hjorth_mobility, sample.hjorth_complexity) == (0, 0, 0)


def test_acceleration_in_g_is_not_taken_for_sitting():
    assert {sample.movement for sample in run(worn(0.3, unit=1)).samples} == {None}


def test_busy_hands_at_rest_are_fidgeting_until_it_goes_on():
    samples = run(worn(0.2), before=[Given(activity=Activity.REST)]).samples
    assert [sample.movement for sample in samples] == ["FIDGET"] * 3 + ["ACTIVE"] * 3


def test_the_timer_counts_pauses_and_resets():
    samples = run(desk((10, STILL), (9, FIDGET), (6, STILL), (5, ACTIVE))).samples
    assert [sample.sitting_s for sample in samples] == [5, 10, 10, 10, 15, 0]


def test_reminders_come_every_twenty_minutes_three_times_and_end_on_getting_up():
    output = run(desk((100 * 60, STILL), (5, ACTIVE)))
    assert minutes_of(output.alerts) == [20, 40, 60]
    assert {(a.kind, a.severity) for a in output.alerts} == {(AlertKind.SEDENTARY, Severity.INFO)}
    assert isinstance(output.events[-1], AllClear)
    assert len({event.episode_id for event in output.events}) == 1


def test_reminders_can_be_moved_or_turned_off():
    assert minutes_of(run(desk((400, STILL)), remind_after_min=5).alerts) == [5]
    assert run(desk((400, STILL)), remind_after_min=5, reminders=False).alerts == []


def test_sleep_has_no_reminders_and_no_sitting_time():
    output = run(desk((400, STILL)), before=[Given(activity=Activity.SLEEP)], remind_after_min=5)
    assert output.alerts == []
    assert {(sample.movement, sample.sitting_s) for sample in output.samples} == {(None, None)}


def test_someone_lying_down_is_not_told_that_they_sit():
    lying = Given(posture=Posture.LYING_BACK)
    assert run(desk((400, STILL)), before=[lying], remind_after_min=5).alerts == []


@pytest.mark.parametrize(("gap_s", "sitting_s"), [(30, 120), (290, 120), (600, 60)])
def test_a_dropout_is_passed_over_and_a_long_one_ends_the_spell(gap_s, sitting_s):
    later = desk((60, STILL), start_ms=(60 + gap_s) * 1000)
    assert run(desk((60, STILL)), later).samples[-1].sitting_s == sitting_s


def by_the_minute(steps, pulse_minutes):
    times = MINUTE_MS * np.arange(len(steps))
    series = {
        Channel.STEPS: Series(times, np.array(steps, float)),
        Channel.HEART_RATE: Series(times[:pulse_minutes], np.full(pulse_minutes, 70.0)),
    }
    return Readings(series, len(steps) * MINUTE_MS)


@pytest.mark.parametrize("pulse_minutes", [0, 25])
def test_steps_by_the_minute_drive_the_timer_without_motion(pulse_minutes):
    output = run(by_the_minute([90] + [0] * 22 + [5, 90], pulse_minutes), before=[StepActivity()])
    assert [int(minute) for minute in minutes_of(output.alerts)] == [20]
    assert [s.movement for s in output.samples[-3:]] == ["SEDENTARY", "FIDGET", "ACTIVE"]


def test_a_tracker_that_was_taken_off_gives_no_reminders():
    assert (
        run(by_the_minute([90] + [0] * 60, pulse_minutes=2), before=[StepActivity()]).alerts == []
    )


def test_a_restart_keeps_the_timer_and_does_not_repeat_a_reminder(store):
    first = run(desk((25 * 60, STILL)))
    store.record(first.samples, first.events)
    now_ms = 25 * MINUTE_MS
    second = run(desk((20 * 60, STILL), start_ms=now_ms), history=(store, now_ms))
    assert minutes_of(second.alerts) == [40]
    assert second.alerts[0].episode_id == first.alerts[0].episode_id


@pytest.mark.parametrize("channel", [Channel.ACCEL, Channel.ACCEL_CHANGE_G])
def test_results_do_not_depend_on_how_the_readings_are_cut(channel):
    rng = np.random.default_rng(0)
    times = np.cumsum(rng.integers(20, 120, 2000))
    accel = rng.normal([0, 0, 9.8], 0.3, (2000, 3))
    series = Series(times, accel if channel is Channel.ACCEL else rng.random(2000) / 20)
    end_ms = int(times[-1]) + 1
    pieces = [
        Readings({channel: series[i : i + 7]}, int(times[i + 7]) if i + 7 < 2000 else end_ms)
        for i in range(0, 2000, 7)
    ]
    assert run(*pieces) == run(Readings({channel: series}, end_ms))
