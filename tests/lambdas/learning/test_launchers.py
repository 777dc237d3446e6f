"""The operator's side of a run, against the same moto as the handler's."""

import os
import re
import socket
import sys

import pytest
from botocore.client import BaseClient

from edge_client.errors import InputError
from lambdas.learning import runs
from lambdas.learning.records import RUN_ID_PATTERN, State
from lambdas.storage import aws
from ops.deployment import Deployment
from ops.errors import OpsError
from ops.models import ModelDesk
from tests.lambdas.learning.job_limits import check_request
from tests.lambdas.learning.loop import packed, passed
from training.job.launcher import Launcher


@pytest.fixture
def deployment(loop):
    deployment = Deployment("vitaledge-dev", aws.client)
    variables = {
        "DataBucket": "DATA_BUCKET",
        "ModelBucket": "MODEL_BUCKET",
        "ModelKeyArn": "MODEL_KEY_ID",
    }
    vars(deployment)["_outputs"] = {name: os.environ[v] for name, v in variables.items()}
    return deployment


@pytest.mark.filterwarnings("ignore:invalid escape sequence")  # in the SDK
def test_the_sdk_asks_for_the_same_job_as_the_handler(loop, deployment, monkeypatch):
    def noting(client, operation, request):
        if operation == "CreateTrainingJob":
            requests.append(request)
        return call(client, operation, request)

    loop.enough_people()
    run, requests, call = loop.sunday(), [], BaseClient._make_api_call
    monkeypatch.setattr(BaseClient, "_make_api_call", noting)
    monkeypatch.setattr(socket, "getaddrinfo", lambda *where: pytest.fail(f"looked up {where}"))
    monkeypatch.setenv("SAGEMAKER_VALIDATE_ROLE", "")

    Launcher(deployment).launch(run)

    (by_handler,), (by_sdk,) = loop.jobs, requests
    check_request(by_sdk)
    for part in (
        "RoleArn",
        "HyperParameters",
        "CheckpointConfig",
        "StoppingCondition",
        "ResourceConfig",
    ):
        assert by_sdk[part] == by_handler[part]
    assert by_sdk["OutputDataConfig"]["S3OutputPath"] == run.plan.output_uri
    channels = {
        c["ChannelName"]: c["DataSource"]["S3DataSource"]["S3Uri"]
        for c in by_sdk["InputDataConfig"]
    }
    assert channels.pop("sm_drivers").startswith(f"s3://{os.environ['DATA_BUCKET']}/jobs/")
    assert channels == run.plan.channels
    assert re.search(RUN_ID_PATTERN, by_sdk["TrainingJobName"])[0] == run.id


def test_a_job_that_the_sdk_cannot_start_ends_its_run_at_once(loop, deployment, monkeypatch):
    loop.enough_people()
    run = loop.send({"action": "start", "launch": False})
    monkeypatch.setitem(sys.modules, "sagemaker.core.helper.session_helper", None)
    monkeypatch.setenv("SAGEMAKER_VALIDATE_ROLE", "")
    monkeypatch.setattr(Launcher, "_call", lambda _, event: loop.send(event))

    with pytest.raises(OpsError, match="not installed"):
        Launcher(deployment).launch(run)

    ended = runs.records().get(run.id)
    assert (ended.state, "could not start" in ended.detail) == (State.FAILED, True)


def test_an_operator_holds_promotes_and_rolls_back_step_by_step(loop, deployment):
    loop.enough_people()
    assert loop.end_job(loop.sunday(), packed(passed())).state is State.RELEASED
    desk = ModelDesk(deployment)

    assert "1.0.1 on 30% of the devices, and 1.0.0" in desk.promote("anomaly", None, 30)
    assert "1.0.0 on every device" in desk.roll_back("anomaly")
    assert "1.0.1 on every device" in desk.promote("anomaly", "v1.0.1", None)
    assert loop.manifest.withdrawn == {}
    assert "1.0.0 on every device" in desk.roll_back("anomaly")
    with pytest.raises(OpsError, match="no earlier version"):
        desk.roll_back("anomaly")
    assert [line.split()[1:3] for line in desk.listing()] == [
        ["1.0.1", "withdrawn"],
        ["1.0.0", "stable"],
    ]
    assert "released" in desk.runs(1)[0]


@pytest.mark.parametrize(
    ("name", "version"),
    [("nothing", None), ("anomaly", "7.0.0"), ("anomaly", "../x"), ("anomaly", None)],
)
def test_only_a_version_in_the_registry_can_be_promoted(deployment, name, version):
    with pytest.raises(InputError, match=r"anomaly"):
        ModelDesk(deployment).promote(name, version, None)
