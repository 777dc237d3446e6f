"""What needs real concurrency, queues and links, and so the deployed handlers."""

import gzip
import json
from concurrent.futures import ThreadPoolExecutor

import httpx

from edge_client.sync.client import ApiClient
from edge_client.sync.link import require_link
from health_protocol.batch import BATCH_MEDIA_TYPE, Envelope, encode_batch
from health_protocol.blocks import encode_block
from health_protocol.plain import to_plain
from health_protocol.rollups import roll_up_every
from health_protocol.times import HOUR_MS
from lambdas.times import floor_to, wall_clock_ms
from tests.lambdas.examples import alert, moving

PATH = "/health/metrics"


def send(link, samples, **envelope):
    header = Envelope(user_id=link.user_id, device_id=link.device_id, **envelope)
    with ApiClient(link) as client:
        body = encode_batch(header, encode_block(samples))
        return client.request("POST", PATH, body=body, content_type=BATCH_MEDIA_TYPE).json()


def test_batches_that_overlap_and_race_store_each_sample_once(stack, tmp_path):
    wearer = stack.wearer(share_samples=True)
    link = require_link(stack.pair(wearer, tmp_path))
    samples = moving(floor_to(HOUR_MS, wall_clock_ms()) - HOUR_MS - 1_000_000, 400)
    batches = [samples[start : start + 160] for start in (0, 0, 80, 160, 240, 399)]

    with ThreadPoolExecutor(3) as pool:
        receipts = list(pool.map(lambda batch: send(link, batch), batches))

    assert sum(receipt["stored"] for receipt in receipts) == len(samples)
    assert list(wearer.items(PATH)) == [to_plain(s, link.user_id, link.device_id) for s in samples]
    hours = [rollup.to_json() for rollup in roll_up_every(HOUR_MS, samples)]
    stack.eventually(lambda: list(wearer.items(PATH, resolution="hour")) == hours)


def test_a_critical_alert_reaches_a_subscriber_of_the_carers_topic(stack, tmp_path):
    wearer = stack.wearer()
    carer = stack.carer(wearer)
    sqs, sns = stack.client("sqs"), stack.client("sns")
    url = sqs.create_queue(QueueName=f"inbox-{carer.user_id}")["QueueUrl"]
    arn = sqs.get_queue_attributes(QueueUrl=url, AttributeNames=["QueueArn"])["Attributes"][
        "QueueArn"
    ]
    anyone = {"Effect": "Allow", "Principal": "*", "Action": "sqs:SendMessage", "Resource": arn}
    sqs.set_queue_attributes(
        QueueUrl=url, Attributes={"Policy": json.dumps({"Statement": [anyone]})}
    )
    sns.subscribe(
        TopicArn=f"{stack.output('AlertTopicArn')}-{carer.user_id}", Protocol="sqs", Endpoint=arn
    )

    send(require_link(stack.pair(wearer, tmp_path)), [], alerts=[alert(wall_clock_ms())])

    (message,) = stack.eventually(lambda: sqs.receive_message(QueueUrl=url).get("Messages"))
    assert json.loads(message["Body"])["Subject"] == "vitaledge: CRITICAL alert"


def test_a_wearer_downloads_their_data_and_then_deletes_it(stack, tmp_path):
    wearer = stack.wearer(share_samples=True)
    send(require_link(stack.pair(wearer, tmp_path)), moving(wall_clock_ms() - HOUR_MS, 50))

    path = f"/users/downloads/{wearer.call('POST', '/users/downloads')['downloadId']}"
    files = stack.eventually(lambda: wearer.call("GET", path)["files"])
    (url,) = (file["url"] for file in files if file["name"].startswith("samples"))
    assert httpx.URL(url).host in ("127.0.0.1", "localhost")
    lines = gzip.decompress(httpx.get(url, timeout=120, trust_env=False).content).splitlines()
    assert list(map(json.loads, lines)) == list(wearer.items(PATH))

    assert wearer.http.delete("/users").status_code == 202
    stack.eventually(lambda: httpx.get(url, timeout=120, trust_env=False).status_code in (403, 404))
    left = stack.client("dynamodb").query(
        TableName=stack.output("MetricsTableName"),
        KeyConditionExpression="userId = :id",
        ExpressionAttributeValues={":id": {"S": wearer.user_id}},
    )
    assert not [item for item in left["Items"] if item["sortKey"]["S"].startswith("S#")]


def test_a_carer_can_stop_their_mail_and_the_wearer_sees_that(stack):
    wearer = stack.wearer()
    carer = stack.carer(wearer)
    carer.call("PUT", "/users", {"contact": {"email": False}})
    assert [one["reachable"] for one in wearer.items("/users/carers")] == [False]
