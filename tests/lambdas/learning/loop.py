"""The retraining handler on moto, with a stand-in for what its job would leave."""

import io
import json
import os
import random
import tarfile
from itertools import count
from types import SimpleNamespace

from health_protocol.preferences import Preferences, Sharing
from health_protocol.samples import Sample
from health_protocol.times import DAY_MS
from health_protocol.training_data import is_held_out
from health_protocol.validation import Validation
from lambdas.backend import backend
from lambdas.learning import export, retrain, runs
from lambdas.learning.publishing import artifact_uri
from lambdas.learning.releases import add_release
from lambdas.storage import aws
from lambdas.storage.devices import DeviceRecord
from lambdas.storage.fleet import DeviceHealth
from lambdas.storage.people import Account
from tests.lambdas.examples import release

ALARMS = "ALARM_TOPIC_ARN"
# Moto keeps buckets and jobs from one test to the next, so each loop names its own.
_LOOPS = count()


def passed(content=b"better"):
    """The files of a job whose candidate passed the gate."""
    candidate = release("1.0.0", content)
    validation = Validation(
        passed=True,
        candidate_sha256=candidate.metadata.sha256,
        current_sha256="0" * 64,
        current_version="1.0.0",
    )
    return {
        "model.tflite": content,
        "release.json": candidate.model_dump_json().encode(),
        "validation-results.json": validation.model_dump_json().encode(),
    }


def packed(files):
    content = io.BytesIO()
    with tarfile.open(fileobj=content, mode="w:gz") as archive:
        for name, body in files.items():
            member = tarfile.TarInfo(f"./{name}")
            member.size = len(body)
            archive.addfile(member, io.BytesIO(body))
    return content.getvalue()


class Loop:
    """It starts with anomaly 1.0.0, and with exports of three days that need an hour a side."""

    def __init__(self, cloud, monkeypatch):
        self.cloud, self.queued, self.jobs, self.invocations = cloud, [], [], 0
        self._chance, unique = random.Random(0), f"{next(_LOOPS):04}"
        for variable in ("DATA_BUCKET", "MODEL_BUCKET"):
            bucket = f"{variable[:4].lower()}-{unique}"
            aws.client("s3").create_bucket(Bucket=bucket)
            monkeypatch.setenv(variable, bucket)
        for variable, value in {
            "AWS_LAMBDA_FUNCTION_NAME": "retrain",
            "TRAINING_JOB_PREFIX": f"vitaledge-{unique}",
            "TRAINING_ROLE_ARN": "arn:aws:iam::123456789012:role/training",
            "TRAINING_IMAGE": "registry.example/tensorflow-training",
            "TRAINING_SOURCE_URI": "s3://assets/source.zip",
            ALARMS: aws.client("sns").create_topic(Name="alarms")["TopicArn"],
        }.items():
            monkeypatch.setenv(variable, value)
        monkeypatch.setattr(export, "EXPORT_DAYS", 3)
        monkeypatch.setattr(export, "FEWEST_HOURS", 1)
        monkeypatch.setattr(aws.client("lambda"), "invoke", self._queue)
        create = aws.client("sagemaker").create_training_job
        monkeypatch.setattr(
            aws.client("sagemaker"),
            "create_training_job",
            lambda **request: (self.jobs.append(request), create(**request)),
        )
        self.registry = backend().registry
        self.ship("1.0.0")

    def ship(self, version, content=b"weights"):
        return add_release(self.registry, backend().signer, release(version, content), content)

    def change(self, change):
        return self.registry.change("anomaly", change, backend().signer, self.cloud.now_ms)

    def wearer(self, held_out=False, devices=1, **sharing):
        """The ids of someone, and of their devices, made without Cognito's slowness."""
        while is_held_out(user_id := self._new_id()) != held_out:
            pass
        self.share(user_id, **{"samples": True, "training": True} | sharing)
        device_ids = [f"d{self._new_id()}" for _ in range(devices)]
        for device_id in device_ids:
            ids = {"user_id": user_id, "device_id": device_id}
            backend().devices.add(DeviceRecord(**ids, keys=[]), "Pi")
            backend().fleet.add(DeviceHealth(**ids, paired_at_ms=0))
        return user_id, *device_ids

    def share(self, user_id, **sharing):
        account = Account(user_id=user_id, preferences=Preferences(sharing=Sharing(**sharing)))
        backend().people.modify(user_id, lambda _: account)

    def wear(self, user_id, device_id, minutes=40, days_ago=1):
        start_ms = (self.cloud.now_ms // DAY_MS - days_ago) * DAY_MS
        samples = [Sample(start_ms + 60_000 * n, heart_rate=60.0) for n in range(minutes)]
        backend().samples.add(user_id, device_id, samples)
        return samples

    def enough_people(self):
        people = [self.wearer(held_out) for held_out in (False, False, True, True)]
        for person in people:
            self.wear(*person)
        return [user_id for user_id, _ in people]

    def send(self, event):
        """Handle an event and all that it leads to. The first run that it concerned."""
        context = SimpleNamespace(get_remaining_time_in_millis=lambda: self.cloud.remaining_ms)
        run_ids = retrain.handler(event, context)
        while self.queued:
            self.invocations += 1
            retrain.handler(self.queued.pop(0), context)
        return runs.records().get(run_ids[0]) if run_ids else None

    def sunday(self):
        self.cloud.now_ms += 1000
        return self.send({"source": "aws.events", "detail": {}})

    def end_job(self, run, artifact=None, status="Completed", **detail):
        if artifact is not None:
            data = runs.data_bucket()
            data.put(artifact_uri(run.plan, run.plan.name).removeprefix(data.uri("")), artifact)
        job = {"TrainingJobName": run.plan.name, "TrainingJobStatus": status}
        return self.send({"detail": job | detail})

    @property
    def manifest(self):
        return self.registry.manifest("anomaly")

    @property
    def alarms(self):
        return [sent["Message"] for sent in self.cloud.published(os.environ[ALARMS])]

    def files(self, prefix):
        found = aws.client("s3").list_objects_v2(Bucket=os.environ["DATA_BUCKET"], Prefix=prefix)
        return {
            o["Key"]: runs.data_bucket().get(o["Key"]).content for o in found.get("Contents", [])
        }

    def _new_id(self):
        return self._chance.randbytes(8).hex()

    def _queue(self, **call):
        self.queued.append(json.loads(call["Payload"]))
