import io
import json
import zipfile

import pytest

from health_protocol.alerts import Alert, AlertKind, AlertResponse, Severity
from health_protocol.fields import FIELDS
from health_protocol.plain import parse_plain
from health_protocol.samples import Activity, Sample
from health_protocol.times import DAY_MS, HOUR_MS

START_MS = 20_000 * DAY_MS
TIMES_MS = [START_MS + ms for ms in (0, 5000, 60_000, 2 * HOUR_MS, 9 * DAY_MS)]


@pytest.fixture
def recorded(store):
    samples = [
        Sample(ms, heart_rate=60 + n, activity=Activity.REST, is_anomalous=n == 3)
        for n, ms in enumerate(TIMES_MS)
    ]
    kinds = (AlertKind.FALL, AlertKind.SPO2)
    alerts = [Alert.raised(ms, k, Severity.WARNING, "x") for ms in TIMES_MS[:3] for k in kinds]
    store.record(samples, alerts)
    return alerts


def every_item(client, path, **query):
    while True:
        page = client.get(path, params=query).json()
        yield from page["items"]
        if "nextCursor" not in page:
            return
        query["cursor"] = page["nextCursor"]


def test_pages_hold_each_sample_and_alert_once(client, recorded):
    def times(**query):
        return [s["timestamp"] for s in every_item(client, "/health/metrics", limit=2, **query)]

    assert times() == TIMES_MS
    assert times(order="desc") == TIMES_MS[::-1]
    assert times(order="desc", to=TIMES_MS[3], **{"from": TIMES_MS[1]}) == TIMES_MS[2:0:-1]
    assert times(anomaliesOnly=True) == [TIMES_MS[3]]
    ids = [alert["id"] for alert in every_item(client, "/health/alerts", limit=1)]
    assert ids == [alert.id for alert in reversed(recorded)]


def test_roll_ups_summaries_and_baselines_come_from_the_samples(client, recorded):
    def counts(resolution):
        query = {"from": START_MS + 1, "to": START_MS + DAY_MS, "resolution": resolution}
        return [rollup["samples"] for rollup in every_item(client, "/health/metrics", **query)]

    assert (counts("minute"), counts("hour"), counts("day")) == ([2, 1, 1], [3, 1], [4])
    assert client.get("/health/summaries").json()["items"][-1]["meanBpm"] == 64
    assert client.get("/health/baselines").json()["limits"]["lowBpm"] == 35


def test_an_answer_stands_over_one_from_a_clock_that_is_ahead(client, store, recorded):
    ahead = AlertResponse(genuine=True, updated_at_ms=80_000 * DAY_MS)
    store.alerts.respond(recorded[0].id, ahead)
    reply = client.post(f"/health/alerts/{recorded[0].id}/feedback", json={"genuine": False})
    assert reply.json()["response"]["genuine"] is False


def test_bad_requests_get_a_problem_that_names_the_field(client, home, recorded):
    snooze = f"/health/alerts/{recorded[0].id}/snooze"
    too_low = '{"preferences": {"limits": {"lowBpm": 5}}}'
    for method, path, body, status, field in [
        ("GET", "/health/metrics?from=-1", None, 400, "from"),
        ("GET", "/health/metrics?limit=0", None, 400, "limit"),
        ("GET", "/health/metrics?resolution=minute", None, 400, "to"),
        ("GET", "/health/alerts?cursor=x", None, 400, "cursor"),
        ("GET", "/live?replay=other", None, 400, "replay"),
        ("POST", snooze, '{"minutes": 1e9}', 400, "minutes"),
        ("POST", snooze, b"\xff{", 400, None),
        ("POST", snooze, "[" * 10_000, 400, None),
        ("POST", snooze, " " * 20_000, 413, None),
        ("POST", "/health/alerts/none/acknowledge", None, 404, None),
        ("PUT", "/users", too_low, 400, "preferences.limits.lowBpm"),
        ("POST", "/device/pairing", '{"url": "not an address", "code": "x"}', 409, None),
        ("PATCH", "/users", None, 405, None),
    ]:
        reply = client.request(method, path, content=body)
        assert (reply.status_code, reply.json().get("field")) == (status, field), path
    assert not home.settings.path.exists()


def test_a_broken_settings_file_is_named(client, home):
    home.settings.path.write_text("[limits")
    assert str(home.settings.path) in client.get("/users").json()["message"]


def test_nothing_is_erased_while_a_monitor_runs(client, home, store, recorded):
    with home.lock():
        assert client.delete("/users").status_code == 409
    assert len(client.get("/health/metrics").json()["items"]) == len(TIMES_MS)


def test_the_event_stream_brings_a_new_sample_and_ends_with_the_server(client, server, store):
    with client.stream("GET", "/live?readings=true") as reply:
        assert reply.headers["Content-Type"].startswith("text/event-stream")
        frames = (json.loads(line[len("data: ") :]) for line in reply.iter_lines() if line)
        assert next(frames)["samples"] == []
        store.record([Sample(START_MS, heart_rate=61)])
        sample = next(frame for frame in frames if frame["samples"])["samples"][0]
        server.should_exit = True
        assert not any(frame["samples"] for frame in frames)
    assert sample["metrics"] == {"heartRate": 61}


def test_the_download_has_every_field_of_a_sample(client, store):
    whole = Sample(START_MS, **{field.name: field.unpack(1) for field in FIELDS})
    store.record([whole])

    with zipfile.ZipFile(io.BytesIO(client.get("/device/download").content)) as archive:
        (line,) = archive.read("samples.jsonl").splitlines()

    assert parse_plain(json.loads(line))[2] == whole
