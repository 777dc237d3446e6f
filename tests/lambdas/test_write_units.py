"""What a sync costs in every table and index. benchmarks/cloud_cost.py measures real recordings."""

from math import ceil

import pytest

from health_protocol.batch import DeviceStatus
from health_protocol.times import DAY_MS, MINUTE_MS
from lambdas.tables import METRICS
from lambdas.times import floor_to
from tests.lambdas.examples import moving

STATUS = DeviceStatus(client_version="0.1.0", next_sync_s=1800)


def units(item):
    """Numbers are counted as their digits, which is more than DynamoDB takes."""
    size = sum(len(name) + len(v if isinstance(v, bytes) else str(v)) for name, v in item.items())
    return ceil(size / 1024) + sum(index.sort.name in item for index in METRICS.indexes)


@pytest.mark.parametrize("minute", [0, 15], ids=["within the hour", "across the hour"])
def test_half_an_hour_of_noisy_motion_costs_at_most_12_write_units(cloud, device, minute):
    start_ms, costs = floor_to(DAY_MS, cloud.now_ms) - DAY_MS + minute * MINUTE_MS, []
    for number in range(4):
        samples, before = moving(start_ms + number * 30 * MINUTE_MS, 360), len(cloud.calls)
        cloud.now_ms += 30 * MINUTE_MS
        device.sync(samples, status=STATUS).ok()
        cloud.run_stream()
        costs.append(
            sum(units(c.params["Item"]) for c in cloud.calls[before:] if "Item" in c.params)
        )
    assert 4 < min(costs) <= max(costs) <= 12
