import json

import pytest
from botocore.exceptions import ClientError

from health_protocol.times import DAY_MS
from lambdas.learning import runs
from lambdas.learning.records import State
from lambdas.storage import aws
from tests.lambdas.learning.job_limits import check_request
from tests.lambdas.learning.loop import packed, passed


@pytest.fixture
def run(loop):
    loop.enough_people()
    return loop.sunday()


def test_too_little_data_skips_the_week_and_says_why(loop):
    for held_out in (False, False, True):
        loop.wear(*loop.wearer(held_out))
    run = loop.sunday()
    assert (run.state, loop.jobs, loop.alarms) == (State.SKIPPED, [], [])
    assert "the held-out side has 1 consenting wearers" in run.detail


def test_the_job_is_on_spot_with_checkpoints_and_within_the_apis_limits(loop, run):
    (request,) = loop.jobs
    check_request(request)
    job = aws.client("sagemaker").describe_training_job(TrainingJobName=run.plan.name)
    assert job["HyperParameters"] == {"task": "anomaly", "run": run.id}
    assert run.plan.channels["current"].endswith("/anomaly/v1.0.0/")


def test_an_event_that_is_delivered_twice_starts_one_job(loop):
    loop.enough_people()
    for _ in range(2):
        loop.send({"time": "2026-01-04T02:00:00Z", "detail": {}})
    assert [job["TrainingJobName"][15:30] for job in loop.jobs] == ["20260104-020000"]


def test_a_model_that_passed_is_numbered_and_goes_to_a_tenth_once(loop, run):
    ended = loop.end_job(run, packed(passed()))
    # As if the handler had failed just before its last write, and were called again.
    runs.records().save(run)
    loop.end_job(run)

    assert (ended.state, loop.registry.versions("anomaly")) == (State.RELEASED, ["1.0.0", "1.0.1"])
    rollout = loop.manifest.rollout
    assert (loop.manifest.stable.version, rollout.release.version, rollout.percent) == (
        "1.0.0",
        "1.0.1",
        10,
    )
    assert loop.registry.validation("anomaly", "1.0.1") == passed()["validation-results.json"]


def test_a_model_that_was_compared_with_an_outdated_one_goes_to_nobody(loop, run):
    loop.ship("1.1.0")
    assert loop.end_job(run, packed(passed())).state is State.KEPT
    assert loop.manifest.rollout is None


def test_a_second_model_does_not_displace_a_rollout(loop, run):
    other = loop.sunday()
    loop.end_job(run, packed(passed()))
    assert loop.end_job(other, packed(passed(b"best"))).state is State.KEPT
    assert loop.manifest.rollout.release.version == "1.0.1"


def verdict(**changes):
    changed = json.loads(passed()["validation-results.json"]) | changes
    return passed() | {"validation-results.json": json.dumps(changed).encode()}


def test_whatever_else_a_job_ends_with_changes_nothing(loop, run):
    before = loop.manifest
    endings = [
        ({"status": "Failed", "FailureReason": "out of\nmemory"}, State.FAILED, "out of memory"),
        ({"status": "Stopped"}, State.FAILED, "time limit"),
        ({}, State.FAILED, "there is none"),
        ({"artifact": packed(passed())[:-60]}, State.FAILED, "damaged"),
        ({"artifact": packed({"model.tflite": b"better"})}, State.FAILED, "missing"),
        ({"artifact": packed(passed() | {"model.tflite": b"x"})}, State.FAILED, "not the one"),
        ({"artifact": packed(verdict(formatVersion=2))}, State.FAILED, "newer release"),
        ({"artifact": packed(verdict(passed=False, reasons=["worse"]))}, State.REJECTED, "worse"),
        ({"artifact": packed({"skipped.txt": b"too sparse"})}, State.SKIPPED, "too sparse"),
    ]
    for ending, state, reason in endings:
        runs.records().save(run)
        alarms = len(loop.alarms)
        ended = loop.end_job(run, **ending)
        assert (ended.state, reason in ended.detail) == (state, True), ended.detail
        assert len(loop.alarms) - alarms == (state is State.FAILED)
    assert (loop.manifest, loop.registry.versions("anomaly")) == (before, ["1.0.0"])


def test_a_job_that_cannot_start_alarms(loop):
    def refuse(**_):
        raise ClientError({"Error": {"Code": "ResourceLimitExceeded"}}, "CreateTrainingJob")

    loop.enough_people()
    with loop.cloud.hooked(aws.client("sagemaker"), "CreateTrainingJob", refuse):
        assert loop.sunday().state is State.FAILED
    assert "ResourceLimitExceeded" in loop.alarms[0]


def test_a_job_that_is_never_heard_of_again_alarms_once(loop, run):
    for wait_ms in (DAY_MS // 2, DAY_MS, DAY_MS):
        assert len(loop.alarms) == (loop.cloud.now_ms - run.started_at_ms > DAY_MS)
        loop.cloud.now_ms += wait_ms
        loop.send({"action": "watch"})
    assert len(loop.alarms) == 1


def test_a_personal_model_reaches_its_wearer_alone_and_goes_with_their_consent(
    loop, wearer, device
):
    def version(caller):
        return next(m["version"] for m in caller.all("/models") if m["name"] == "anomaly")

    wearer.share(training=True)
    loop.wear(wearer.user_id, device.device_id, 130)
    run = loop.send({"action": "start", "task": "personal", "userId": wearer.user_id})
    loop.end_job(run, packed(passed()))

    check_request(loop.jobs[0])
    assert all(
        wearer.user_id in uri
        for uri in (run.plan.channels["people"], run.plan.output_uri, run.plan.checkpoint_uri)
    )
    other = loop.cloud.person()
    assert (version(device), version(other)) == ("1.0.900001", "1.0.0")
    wanted = {"name": "anomaly", "version": "1.0.900001"}
    assert (device.post("/models", wanted).status, other.post("/models", wanted).status) == (
        200,
        404,
    )

    wearer.share(training=False)
    assert version(device) == "1.0.0"
    loop.cloud.run_jobs()
    assert loop.files("personal/") | loop.files("training/") == {}
