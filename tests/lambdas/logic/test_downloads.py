import gzip
import json
from collections import defaultdict
from urllib.parse import urlsplit

from health_protocol.times import HOUR_MS
from lambdas.logic import downloads
from lambdas.storage import aws
from tests.lambdas.examples import alert, resting, summary


def test_a_download_holds_everything_in_bounded_files(cloud, wearer, device, carer, monkeypatch):
    monkeypatch.setattr(downloads, "FILE_LINES", 100)
    now = cloud.now_ms
    device.sync(
        resting(now - 5 * HOUR_MS, 250, 60_000), alerts=[alert(now)], summaries=[summary(now)]
    ).ok()
    path = f"/users/downloads/{wearer.post('/users/downloads').ok()['downloadId']}"
    cloud.run_job()
    assert wearer.get(path).ok()["status"] == "running"
    cloud.run_jobs()

    files, sections = wearer.get(path).ok()["files"], defaultdict(list)
    for file in files:
        stored = aws.client("s3").get_object(Bucket="data", Key=urlsplit(file["url"]).path[1:])
        lines = gzip.decompress(stored["Body"].read()).splitlines()
        sections[file["name"].rpartition("-")[0]] += map(json.loads, lines)

    assert sum(file["name"].startswith("samples") for file in files) == 3
    assert sections["samples"] == wearer.all("/health/metrics")
    assert sections["alerts"] == wearer.all("/health/alerts")
    assert sections["summaries"] == wearer.all("/health/summaries")
    assert [entry["actorId"] for entry in sections["audit-devices"]] == [device.device_id]
    assert carer.user_id in {entry["actorId"] for entry in sections["audit-people"]}
    (account,) = sections["account"]
    assert (account["email"], account["carers"][0]["email"]) == (wearer.email, carer.email)
    assert account["devices"][0]["name"] == "Pi"
