import zlib

import pytest

from health_protocol.times import HOUR_MS
from lambdas.storage import aws
from lambdas.tables import TABLES
from tests.lambdas.cloud import PASSWORD
from tests.lambdas.examples import alert, resting, summary


def traces(cloud, *ids):
    """Whatever mentions one of the ids, in any table, bucket or topic."""
    texts = []
    for table in TABLES:
        for item in cloud.items(table):
            record = zlib.decompress(bytes(item["record"])[4:]) if "record" in item else b""
            texts.append(f"{table.name} {item} {record}")
    listing = aws.client("s3").list_object_versions(Bucket="data")
    texts += [
        found["Key"] for kind in ("Versions", "DeleteMarkers") for found in listing.get(kind, [])
    ]
    texts += [topic["TopicArn"] for topic in aws.client("sns").list_topics()["Topics"]]
    return [text for text in texts if any(one in text for one in ids)]


def fill(cloud, wearer, device):
    now, s3 = cloud.now_ms, aws.client("s3")
    samples = resting(now - 20 * HOUR_MS, 20, HOUR_MS)
    device.sync(samples, alerts=[alert(now)], summaries=[summary(now)]).ok()
    cloud.run_stream()
    wearer.put("/users", {"contact": {"phone": "+447700900123"}}).ok()
    for area in ("training", "studies", "federated", "an-area-added-later"):
        key = f"{area}/{wearer.user_id}/file"
        s3.put_object(Bucket="data", Key=key, Body=b"old")
        s3.put_object(Bucket="data", Key=key, Body=b"new")
        s3.delete_object(Bucket="data", Key=key)


@pytest.mark.parametrize("remaining_ms", [300_000, 0], ids=["in one go", "always out of time"])
def test_deleting_leaves_no_trace_and_spares_everyone_else(
    cloud, wearer, device, carer, remaining_ms
):
    other = cloud.person()
    other.share(samples=True)
    fill(cloud, other, other.pair())
    fill(cloud, wearer, device)
    others_before = traces(cloud, other.user_id)

    assert wearer.delete("/users").status == 202
    cloud.remaining_ms = remaining_ms
    cloud.run_jobs()
    cloud.wait(0)

    assert traces(cloud, wearer.user_id, wearer.email, device.device_id) == []
    assert traces(cloud, other.user_id) == others_before
    assert carer.all("/users/wearers") == []
    assert (
        cloud.nobody.post("/auth/log-in", {"email": wearer.email, "password": PASSWORD}).status
        == 401
    )


def test_access_ends_before_the_data_has_gone(cloud, wearer, device, carer):
    code = wearer.post("/devices/codes").ok()["code"]
    wearer.delete("/users").ok()
    assert wearer.get("/users").status == device.sync().status == 401
    assert carer.get("/health/metrics", userId=wearer.user_id).status == 403
    assert cloud.nobody.post("/devices/pair", {"code": code, "name": "Pi"}).status == 400


def test_what_was_being_written_meanwhile_goes_in_the_final_pass(cloud, wearer):
    wearer.delete("/users").ok()
    cloud.run_job()
    aws.client("s3").put_object(Bucket="data", Key=f"training/{wearer.user_id}/late", Body=b"x")
    cloud.run_jobs()
    assert traces(cloud, wearer.user_id) == []
