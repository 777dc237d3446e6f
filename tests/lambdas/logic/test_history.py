import pytest

from health_protocol.times import DAY_MS, HOUR_MS
from lambdas.logic import history
from tests.lambdas.examples import alert, resting, summary

PATH = "/health/metrics"


def positions(items):
    return [(item["timestamp"], item["deviceId"]) for item in items]


@pytest.mark.parametrize("order", ["asc", "desc"])
def test_pages_give_each_sample_of_two_devices_once(cloud, wearer, device, order):
    devices, samples = (device, wearer.pair()), resting(cloud.now_ms - 2 * HOUR_MS, 8, 900_000)
    for one in devices:
        one.sync(samples).ok()
    from_ms, to_ms = samples[1].timestamp_ms, samples[7].timestamp_ms

    found = wearer.all(PATH, from_=from_ms, to=to_ms, limit=3, order=order)

    expected = [(s.timestamp_ms, one.device_id) for s in samples[1:7] for one in devices]
    assert positions(found) == sorted(expected, reverse=order == "desc")
    assert {item["deviceId"] for item in wearer.all(PATH, deviceId=device.device_id)} == {
        device.device_id
    }


@pytest.mark.parametrize("order", ["asc", "desc"])
def test_anomalies_come_through_their_index(cloud, wearer, device, monkeypatch, order):
    monkeypatch.setattr(history, "MAX_PAGE_HOURS", 2)
    samples = resting(cloud.now_ms - 9 * HOUR_MS, 18, HOUR_MS // 2)
    for index in (0, 4, 5, 6, 16):
        samples[index].is_anomalous = True
    device.sync(samples).ok()

    found = wearer.all(PATH, anomaliesOnly="true", order=order)

    expected = [(s.timestamp_ms, device.device_id) for s in samples if s.is_anomalous]
    assert positions(found) == sorted(expected, reverse=order == "desc")
    assert "AnomalyIndex" in {call.params.get("IndexName") for call in cloud.calls}


def test_naming_someone_elses_device_shows_nothing(cloud, device, monkeypatch):
    monkeypatch.setattr(history, "MAX_PAGE_HOURS", 1)
    device.sync(resting(cloud.now_ms, 3)).ok()
    assert cloud.person().get(PATH, deviceId=device.device_id).ok() == {"items": []}


def test_minutes_are_summed_on_request(cloud, wearer, device):
    device.sync(resting(cloud.now_ms - 60_000, 30)).ok()
    span = {"from_": cloud.now_ms - HOUR_MS, "to": cloud.now_ms + HOUR_MS}
    minutes = wearer.all(PATH, resolution="minute", limit=2, **span)
    assert [minute["samples"] for minute in minutes] == [12, 12, 6]


def test_what_has_expired_is_never_returned_though_still_in_the_table(cloud, wearer, device):
    start_ms = cloud.now_ms
    device.sync(resting(start_ms, 12), alerts=[alert(start_ms)], summaries=[summary(start_ms)]).ok()
    cloud.run_stream()

    cloud.now_ms = start_ms + 90 * DAY_MS + 30_000
    assert len(device.all(PATH)) == 6
    assert device.all("/health/alerts") == []

    cloud.now_ms += DAY_MS
    for query in (
        {},
        {"resolution": "hour"},
        {"resolution": "day"},
        {"deviceId": device.device_id},
    ):
        assert device.all(PATH, **query) == []
    assert device.all("/health/summaries") == []


def test_a_bad_query_names_its_parameter(wearer):
    for query, field in [
        ({"from": "yesterday"}, "from"),
        ({"from": 5, "to": 4}, "from"),
        ({"limit": 0}, "limit"),
        ({"resolution": "week"}, "resolution"),
        ({"resolution": "minute"}, "to"),
        ({"resolution": "day", "deviceId": "d"}, "deviceId"),
        ({"cursor": "nonsense"}, "cursor"),
        ({"userId": "a#b"}, "userId"),
    ]:
        assert wearer.get(PATH, **query).problem == (400, "invalid_request", field)
