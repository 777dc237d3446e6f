"""The real handlers on moto, with a clock that tests set."""

import json
import os
import secrets
from contextlib import contextmanager
from dataclasses import dataclass, field
from importlib import import_module
from types import SimpleNamespace

import pytest
from moto import mock_aws

from health_protocol.times import HOUR_MS
from health_protocol.training_data import is_held_out
from lambdas.backend import backend
from lambdas.storage import aws
from lambdas.storage.identity import ADMINISTRATORS
from lambdas.tables import METRICS
from lambdas.times import floor_to, wall_clock_ms
from tests.lambdas.callers import Person, Reply, Stranger
from tests.lambdas.resources import create_resources, create_tables, delete_tables

PASSWORD = "Correct-horse-9"
_SERVICES = ("cognito-idp", "kms", "s3", "sns", "sqs")


@dataclass
class AwsCall:
    handler: str | None
    service: str
    operation: str
    params: dict


@dataclass
class Cloud:
    """`calls` holds every AWS call made, with the handler that made it. Time starts on the hour."""

    now_ms: int = field(default_factory=lambda: floor_to(HOUR_MS, wall_clock_ms()))
    source_address: str = "192.0.2.1"
    remaining_ms: int = 300_000
    calls: list = field(default_factory=list)
    _handler: str | None = None
    _streamed: int = 0
    _dequeued: int = 0

    @property
    def nobody(self):
        return Stranger(self)

    def person(self, administrator=False):
        cognito, pool = aws.client("cognito-idp"), {"UserPoolId": os.environ["USER_POOL_ID"]}
        email = f"{secrets.token_hex(4)}@example.com"
        made = cognito.admin_create_user(
            **pool, Username=email, UserAttributes=[{"Name": "email", "Value": email}]
        )
        cognito.admin_set_user_password(**pool, Username=email, Password=PASSWORD, Permanent=True)
        if administrator:
            cognito.admin_add_user_to_group(**pool, Username=email, GroupName=ADMINISTRATORS)
        session = self.nobody.post("/auth/log-in", {"email": email, "password": PASSWORD}).ok()
        user_id = next(a["Value"] for a in made["User"]["Attributes"] if a["Name"] == "sub")
        return Person(self, user_id, email, session["accessToken"])

    def trainable_person(self):
        """Someone who is not among the held-out third."""
        return next(person for person in iter(self.person, None) if not is_held_out(person.user_id))

    def invoke(self, handler, event):
        context = SimpleNamespace(get_remaining_time_in_millis=lambda: self.remaining_ms)
        with self.acting_as(handler):
            return import_module(f"lambdas.handlers.{handler}").handler(event, context)

    @contextmanager
    def acting_as(self, handler):
        """Put the AWS calls made meanwhile down to this handler."""
        outer, self._handler = self._handler, handler
        try:
            yield
        finally:
            self._handler = outer

    def deliver(self, event):
        reply = self.invoke("ingest" if event["path"] == "/health/metrics" else "api", event)
        headers = {name: values[-1] for name, values in reply["multiValueHeaders"].items()}
        return Reply(reply["statusCode"], headers, reply["body"])

    def stream_records(self):
        """A stream record for each write to the metrics table since the last time."""
        start, self._streamed = self._streamed, len(self.calls)
        return [
            {
                "eventName": "MODIFY",
                "eventSource": "aws:dynamodb",
                "dynamodb": {
                    "Keys": {
                        name: {"S": call.params["Item"][name]} for name in ("userId", "sortKey")
                    },
                    "SequenceNumber": str(number),
                },
            }
            for number, call in enumerate(self.calls[start:], start)
            if call.operation == "PutItem"
            and call.params["TableName"] == os.environ[METRICS.variable]
        ]

    def run_stream(self):
        assert self.invoke("stream", {"Records": self.stream_records()}) == {
            "batchItemFailures": []
        }

    def run_job(self):
        """Run the next job that was queued, whatever its delay. False if there is none."""
        queued = [call for call in self.calls if call.operation == "SendMessage"]
        if self._dequeued == len(queued):
            return False
        record = {"messageId": "1", "body": queued[self._dequeued].params["MessageBody"]}
        self._dequeued += 1
        assert self.invoke("jobs", {"Records": [record]}) == {"batchItemFailures": []}
        return True

    def run_jobs(self):
        while self.run_job():
            pass

    def wait(self, minutes):
        """Let time pass, and run the schedule and the stream once."""
        self.now_ms += int(minutes * 60_000)
        self.invoke("sweep", {})
        self.run_stream()

    def published(self, topic_arn):
        return [
            call.params
            for call in self.calls
            if call.operation == "Publish" and call.params["TopicArn"] == topic_arn
        ]

    @property
    def feed(self):
        return [
            json.loads(sent["Message"]) for sent in self.published(os.environ["ALERT_TOPIC_ARN"])
        ]

    def items(self, table):
        """Everything in a table, expired or not."""
        return aws.dynamodb().Table(os.environ[table.variable]).scan()["Items"]

    @contextmanager
    def hooked(self, client, operation, hook):
        """Call `hook(params=...)` before each such call of a client: to fail it, or race it."""
        event = f"provide-client-params.*.{operation}"
        client.meta.events.register(event, hook)
        try:
            yield
        finally:
            client.meta.events.unregister(event, hook)

    def note_call(self, params, model, **_):
        copied = {name: dict(v) if isinstance(v, dict) else v for name, v in params.items()}
        self.calls.append(
            AwsCall(self._handler, model.service_model.service_name, model.name, copied)
        )


@contextmanager
def mocked_aws():
    """Moto with the resources that tests can share."""
    with mock_aws(), pytest.MonkeyPatch.context() as patch:
        for name, value in create_resources().items():
            patch.setenv(name, value)
        yield


@contextmanager
def fresh_cloud():
    """Inside `mocked_aws`: empty tables, and a backend on the returned cloud's clock."""
    cloud = Cloud()
    clients = [aws.dynamodb().meta.client, *map(aws.client, _SERVICES)]
    create_tables()
    backend.cache_clear()
    backend().clock = lambda: cloud.now_ms
    for client in clients:
        client.meta.events.register("provide-client-params", cloud.note_call, "note-call")
    try:
        yield cloud
    finally:
        for client in clients:
            client.meta.events.unregister("provide-client-params", unique_id="note-call")
        backend.cache_clear()
        delete_tables()
