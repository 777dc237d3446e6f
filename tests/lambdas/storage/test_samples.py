import itertools
import random

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from health_protocol.samples import Sample
from health_protocol.times import HOUR_MS
from lambdas.backend import backend
from lambdas.storage import aws, samples
from lambdas.tables import METRICS
from tests.lambdas.examples import moving, resting

_users = (f"user-{number}" for number in itertools.count())


def stored(user_id):
    hours = backend().samples.hours(user_id, 0, 2**42)
    return [found.sample for hour in hours for found in hour.samples]


@settings(max_examples=12, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(cuts=st.lists(st.tuples(st.integers(0, 199), st.integers(1, 120)), min_size=2, max_size=6))
def test_each_sample_is_stored_once_however_batches_are_cut(cloud, cuts):
    user_id, all_samples = next(_users), moving(cloud.now_ms - 500_000, 200)
    batches = [all_samples[start : start + count] for start, count in cuts]

    new = sum(backend().samples.add(user_id, "d", batch).new for batch in batches)

    sent = {sample.timestamp_ms for batch in batches for sample in batch}
    assert stored(user_id) == [sample for sample in all_samples if sample.timestamp_ms in sent]
    assert new == len(sent)


@pytest.mark.parametrize("already", [0, 2, 100], ids=["first block", "open block", "closed block"])
@pytest.mark.parametrize("rival_count", [3, 100], ids=["small rival", "large rival"])
def test_a_writer_who_loses_a_race_stores_only_what_is_still_new(cloud, already, rival_count):
    store, all_samples = backend().samples, moving(cloud.now_ms, 300)
    store.add("u", "d", all_samples[:already])
    rivals = [all_samples[already : already + rival_count]]

    def rival_writes_first(**_):
        if rivals:
            assert store.add("u", "d", rivals.pop()).new == rival_count

    with cloud.hooked(aws.dynamodb().meta.client, "PutItem", rival_writes_first):
        added = store.add("u", "d", all_samples)

    assert added.new == 300 - already - rival_count
    assert stored("u") == all_samples
    assert sum(len(samples._unpack(item)) for item in cloud.items(METRICS)) == 300


def test_single_samples_share_blocks_of_one_write_unit(cloud):
    all_samples = moving(cloud.now_ms, 60)
    for sample in random.Random(1).sample(all_samples, 60):
        backend().samples.add("u", "d", [sample])
    assert stored("u") == all_samples
    assert len(cloud.items(METRICS)) <= 3
    assert max(len(bytes(item["block"])) for item in cloud.items(METRICS)) < 800


def test_a_repeat_fills_blanks_and_changes_nothing_else(cloud):
    first = moving(cloud.now_ms, 100)
    backend().samples.add("u", "d", first)
    assert backend().samples.add("u", "d", [Sample(cloud.now_ms, heart_rate=1, spo2=97)]).new == 0
    assert (stored("u")[0].heart_rate, stored("u")[0].spo2) == (first[0].heart_rate, 97)


def test_two_devices_may_report_the_same_instant(cloud):
    for device_id in ("d", "d2"):
        assert backend().samples.add("u", device_id, resting(cloud.now_ms, 3)).new == 3
    assert len(stored("u")) == 6


def test_an_hour_that_is_full_names_the_samples_it_cannot_take(cloud):
    dense = [Sample(cloud.now_ms + 100 * n) for n in range(samples.MAX_HOUR_SAMPLES + 1)]
    added = backend().samples.add("u", "d", [*dense, Sample(cloud.now_ms + HOUR_MS)])
    assert added.no_room_ms == {dense[-1].timestamp_ms}
    assert added.new == len(stored("u")) == samples.MAX_HOUR_SAMPLES + 1
