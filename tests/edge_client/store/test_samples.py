import random

import pytest

from health_protocol.messages import LATEST_MS
from health_protocol.rollups import roll_up_every
from health_protocol.samples import Activity, Sample
from health_protocol.times import DAY_MS, HOUR_MS

START_MS = 1_700_000_000_000


def made(count, start_ms=START_MS):
    return [
        Sample(start_ms + 5000 * i, heart_rate=60 + i % 40, activity=Activity.REST)
        for i in range(count)
    ]


def everything(store):
    return list(store.samples.between(0, LATEST_MS))


@pytest.mark.parametrize("seed", range(3))
def test_samples_added_in_any_order_and_repeatedly_are_kept_once(store, seed):
    chance, samples = random.Random(seed), made(1500)
    added = 0
    for _ in range(8):
        added += store.samples.add(chance.sample(samples, chance.choice([1, 50, 400])))
        if chance.random() < 0.3:
            store.samples.seal()
    added += store.samples.add(samples)

    assert everything(store) == samples
    assert added == store.samples.count() == 1500
    assert store.samples.hourly(0, LATEST_MS) == roll_up_every(HOUR_MS, samples)
    part = samples[300:900]
    assert list(store.samples.between(part[0].timestamp_ms, samples[900].timestamp_ms)) == part
    assert store.samples.latest() == samples[-1]


def test_a_repeat_fills_blanks_and_queues_its_block_again(store):
    store.samples.add(made(360))
    store.samples.mark_sent(sent := store.samples.next_unsent())

    assert store.samples.add([Sample(START_MS, heart_rate=99, steps=7)]) == 0
    store.samples.mark_sent(sent)

    assert (everything(store)[0].heart_rate, everything(store)[0].steps) == (60, 7)
    assert store.samples.count(unsent_only=True) == 360
    assert sum(hour.steps for hour in store.samples.hourly(0, LATEST_MS)) == 7


def test_old_samples_go_but_their_hours_stay(store):
    store.samples.add(made(400))
    store.prune(START_MS + 31 * DAY_MS, paired=True, sharing_samples=False)
    assert everything(store) == []
    assert sum(hour.samples for hour in store.samples.hourly(0, LATEST_MS)) == 400


def test_what_waits_to_be_sent_outlives_retention(store):
    store.samples.add(made(400))
    store.samples.mark_sent(store.samples.next_unsent())
    store.prune(START_MS + 31 * DAY_MS, paired=True, sharing_samples=True)
    assert everything(store) == made(400)[360:]


def test_samples_dated_by_a_wrong_clock_move_with_their_hours(store):
    store.samples.add(made(100) + made(500, start_ms=5000))
    store.redate(0, DAY_MS, by_ms=START_MS + DAY_MS)
    expected = made(100) + made(500, start_ms=START_MS + DAY_MS + 5000)
    assert everything(store) == expected
    assert store.samples.hourly(0, LATEST_MS) == roll_up_every(HOUR_MS, expected)


def test_live_samples_are_sealed_by_the_block_and_a_repeat_of_any_is_not_new(store):
    samples = made(400)
    assert [store.record([sample]) for sample in samples] == [1] * 400
    assert [store.record([samples[index]]) for index in (0, 359, 399)] == [0, 0, 0]
    assert everything(store) == samples
    assert store.samples.next_unsent().count == 360
