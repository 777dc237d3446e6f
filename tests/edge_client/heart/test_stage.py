"""No look-ahead, the same verdicts live and from a file, and what survives a restart."""

import pytest

from edge_client.pipeline import Output, Pipeline
from edge_client.readings import Placement
from health_protocol.alerts import AlertResponse
from health_protocol.times import MINUTE_MS
from tests.edge_client.heart.test_trend import nights
from tests.edge_client.heart.wearer import Wearer, pipeline, told
from training.datasets import Split, recordings
from training.heart.protocol import STANDARD, inject
from training.heart.vitals import Vitals

FALSE = AlertResponse(genuine=False, updated_at_ms=1)


def eventful():
    wearer = Wearer(1).stay(25, spo2=97).stay(6, 105).stay(15).stay(5, swing=12).stay(10)
    return wearer.stay(3, 170).stay(5, 95, steps=100).stay(2, spo2=86).stay(5, spo2=97)


def restarted(store, wearer, **options):
    monitor = pipeline(**options)
    monitor.resume(store, wearer.now_ms)
    return monitor


def recorded(store, output):
    store.record(output.samples, output.events)
    return output


@pytest.mark.parametrize("placement", Placement)
def test_cutting_a_recording_short_changes_no_earlier_verdict(placement):
    wearer = eventful()
    whole = Pipeline(placement=placement).feed(wearer.readings())
    assert len(whole.alerts) >= 4

    for event in whole.events:
        for end_ms in (event.timestamp_ms - 15_000, event.timestamp_ms):
            short = Pipeline(placement=placement).feed(wearer.readings(0, end_ms))
            assert short.samples == whole.samples[: len(short.samples)]
            assert short.events == [e for e in whole.events if e.timestamp_ms <= end_ms]


@pytest.mark.parametrize("placement", Placement)
def test_a_live_monitor_gives_the_alerts_and_samples_of_an_analysis(placement):
    wearer = eventful()
    whole = Pipeline(placement=placement).feed(wearer.readings())

    monitor, live = Pipeline(placement=placement, live=True), Output([], [])
    for start_ms in range(whole.samples[0].timestamp_ms, wearer.now_ms, 4000):
        output = monitor.feed(wearer.readings(start_ms, start_ms + 4000))
        live.samples.extend(output.samples)
        live.events.extend(event for event in output.events if event.kind != "no_signal")
    assert live == whole


def test_cutting_a_real_recording_short_changes_no_earlier_verdict(shared_data):
    vitals, episodes = inject(Vitals.read(recordings("mmash", Split.DEVELOPMENT)[0]), STANDARD, 0)
    end_ms = episodes[1].end_ms // 5000 * 5000
    longer = vitals.until(end_ms + 60 * MINUTE_MS).through(Pipeline())
    short = vitals.until(end_ms).through(Pipeline())

    assert any(alert.kind in ("heart_rate", "irregular") for alert in short.alerts)
    assert short.samples == longer.samples[: len(short.samples)]
    assert short.events == [event for event in longer.events if event.timestamp_ms <= end_ms]


def test_baselines_are_rebuilt_without_episodes_and_distrusted_rates(store):
    wearer = Wearer().stay(90).stay(10, 110).stay(30).stay(10, 190, contact=0).stay(30)
    first = pipeline()
    recorded(store, first.feed(wearer.readings()))

    (before,), (after,) = first.baselines(), restarted(store, wearer).baselines()
    assert after.max_bpm == before.max_bpm < 80
    assert after.count == pytest.approx(before.count, abs=3)


def test_an_episode_that_spans_a_restart_is_not_told_again_and_still_clears(store):
    wearer = Wearer().stay(40).stay(4, 110, spo2=87)
    opened = recorded(store, wearer.judged()).alerts
    monitor, since_ms = restarted(store, wearer), wearer.now_ms

    output = monitor.feed(wearer.stay(5, 110, spo2=87).stay(15, spo2=97).readings(since_ms))
    assert told(output) == ["clear", "clear"]
    assert {event.episode_id for event in output.events} == {alert.id for alert in opened}


def test_an_episode_left_open_long_ago_does_not_hide_a_new_one(store):
    wearer = Wearer().stay(2, 170)
    recorded(store, wearer.judged())
    monitor, since_ms = restarted(store, wearer.pause(600)), wearer.now_ms
    output = monitor.feed(wearer.stay(2, 170).readings(since_ms))
    assert told(output) == ["clear", "heart_rate CRITICAL"]


def test_a_jump_just_after_a_restart_is_judged_against_what_came_before(store):
    wearer = Wearer().stay(40)
    recorded(store, wearer.judged())
    monitor, since_ms = restarted(store, wearer), wearer.now_ms
    assert told(monitor.feed(wearer.stay(5, 100).readings(since_ms))) == ["heart_rate WARNING"]


def test_the_trend_remembers_nights_from_before_the_baselines_week(store):
    wearer = nights(55, 55, 55, 55).pause(10 * 24 * 60).stay(7 * 60, 62).pause(17 * 60)
    recorded(store, wearer.judged())
    monitor, since_ms = restarted(store, wearer), wearer.now_ms
    assert told(monitor.feed(wearer.stay(8 * 60, 62).readings(since_ms))) == ["resting_trend INFO"]


@pytest.mark.parametrize("is_restarted", [False, True])
def test_false_marks_raise_the_threshold_but_spare_large_episodes_and_the_limits(
    store, is_restarted
):
    wearer, monitor, since_ms = Wearer(), pipeline(), 0
    for _ in range(8):
        output = monitor.feed(wearer.stay(60).stay(6, 125).stay(10).readings(since_ms))
        (alert,) = recorded(store, output).alerts
        monitor.respond(store.alerts.respond(alert.id, FALSE))
        since_ms = wearer.now_ms
    if is_restarted:
        monitor = restarted(store, wearer)

    wearer.stay(60).stay(6, 89).stay(30)
    assert told(pipeline().feed(wearer.readings(since_ms))) == ["heart_rate WARNING", "clear"]
    output = monitor.feed(wearer.stay(1, 155).stay(1, spo2=88).readings(since_ms))
    assert told(output) == ["heart_rate CRITICAL", "spo2 WARNING"]


def test_checks_go_on_and_learn_after_the_clock_is_set_back(store):
    later = Wearer().pause(3 * 24 * 60).stay(30).stay(5, 100, steps=100)
    recorded(store, later.judged())
    monitor = restarted(store, later)

    earlier = Wearer().stay(5, 100, steps=100).stay(90, 50).stay(5, 90).stay(15, 50)
    output = monitor.feed(earlier.readings())
    assert told(output) == ["heart_rate WARNING", "clear"]
    assert output.samples[-1].usual_low_bpm < 60
