import random
import statistics

import pytest

from health_protocol.rollups import roll_up_every
from health_protocol.samples import Activity
from health_protocol.times import DAY_MS, HOUR_MS
from lambdas.backend import backend
from lambdas.logic import totals
from lambdas.storage import aws
from lambdas.times import floor_to
from tests.lambdas.examples import resting


@pytest.mark.parametrize("seed", [1, 2])
def test_rollups_equal_the_samples_in_whatever_order_things_arrive(cloud, wearer, device, seed):
    chance = random.Random(seed)
    samples = resting(floor_to(DAY_MS, cloud.now_ms) - DAY_MS - 2 * HOUR_MS, 240, 60_000, steps=3)
    batches = [samples[start : start + 70] for start in range(0, 240, 40)]
    records = []
    for batch in chance.sample(batches, len(batches)):
        device.sync(batch).ok()
        records += cloud.stream_records()
        cloud.invoke("stream", {"Records": chance.sample(records, 1)})
    cloud.invoke("stream", {"Records": chance.sample(records, len(records))})

    for resolution, step_ms in (("hour", HOUR_MS), ("day", DAY_MS)):
        expected = [rollup.to_json() for rollup in roll_up_every(step_ms, samples)]
        assert wearer.all("/health/metrics", resolution=resolution, limit=3) == expected
        assert (
            wearer.all("/health/metrics", resolution=resolution, limit=1, order="desc")
            == expected[::-1]
        )


def test_a_slow_refresh_cannot_overwrite_a_newer_one(cloud, wearer, device):
    hour_ms, store = cloud.now_ms, backend().samples
    arguments = (backend(), wearer.user_id, floor_to(DAY_MS, hour_ms), [hour_ms])
    device.sync(resting(hour_ms, 5)).ok()
    later = [resting(hour_ms, 9)]

    def overtake(**_):
        if later:
            store.add(wearer.user_id, device.device_id, later.pop())
            totals.refresh(*arguments)

    with cloud.hooked(aws.dynamodb().meta.client, "GetItem", overtake):
        totals.refresh(*arguments)

    assert [hour["samples"] for hour in wearer.all("/health/metrics", resolution="hour")] == [9]


def test_baselines_are_the_last_weeks_normal_samples_by_activity(cloud, wearer, device):
    now = cloud.now_ms
    rest = resting(now - 2 * HOUR_MS, 100, 60_000)
    walk = resting(now - DAY_MS, 10, heart_rate=101, activity=Activity.WALK)
    ignored = resting(now - 8 * DAY_MS, 5, heart_rate=40) + resting(
        now, 5, heart_rate=190, is_anomalous=True
    )
    device.sync(rest + walk + ignored).ok()
    cloud.run_stream()

    found = {item.pop("activity"): item for item in wearer.all("/health/baselines")}

    rates = sorted(sample.heart_rate for sample in rest)
    assert found["Rest"] == {
        "count": 100,
        "meanBpm": pytest.approx(statistics.mean(rates), abs=0.051),
        "deviationBpm": pytest.approx(statistics.pstdev(rates), abs=0.051),
        "p10Bpm": rates[9],
        "p90Bpm": rates[89],
        "minBpm": rates[0],
        "maxBpm": rates[-1],
        "personalShare": 1,
    }
    assert (found["Walk"]["count"], found["Walk"]["meanBpm"]) == (10, 101)
