"""The whole loop on the local stack, with real training on simulated wearers."""

import json
import threading
from contextlib import contextmanager
from datetime import UTC, datetime

import pytest
from click.testing import CliRunner

from edge_client.inference import METADATA_FILE, MODEL_FILE
from edge_client.live.monitor import Monitor
from edge_client.live.standard_jobs import standard_jobs
from edge_client.live.state import Origin
from edge_client.live.supply import Playback
from edge_client.readings import Placement
from edge_client.sensors.clock import wall_ms
from edge_client.sensors.simulator import Simulator
from edge_client.sync.session import sync_once
from edge_client.updates.schedule import UpdateSettings
from edge_client.updates.shelf import bundled_model
from health_protocol.preferences import Sharing
from health_protocol.times import DAY_MS, HOUR_MS
from health_protocol.training_data import is_held_out
from health_protocol.validation import Validation
from lambdas.learning.export import FEWEST_PEOPLE
from lambdas.learning.records import Runs, State
from lambdas.storage.registry import Registry
from ops.__main__ import main as ops
from tests.training.job.wearers import day_of, scrambled_model
from training.__main__ import main as training

pytestmark = pytest.mark.xdist_group("learning")
PATIENCE_S = 900
OLD = bundled_model("anomaly").metadata


@pytest.fixture(scope="module")
def wearers(stack, tmp_path_factory):
    """Enough people on each side of the split, whose devices have synced yesterday."""
    sides, yesterday_ms = {False: [], True: []}, wall_ms() // DAY_MS * DAY_MS - DAY_MS
    while min(map(len, sides.values())) < FEWEST_PEOPLE:
        person = stack.wearer()
        if len(side := sides[is_held_out(person.user_id)]) < FEWEST_PEOPLE:
            side.append(person)
    # In the order in which the job reads them, so that it learns the same every time.
    people = [p for side in sides.values() for p in sorted(side, key=lambda p: p.user_id)]
    for seed, person in enumerate(people):
        home = stack.pair(person, tmp_path_factory.mktemp("device"))
        home.settings.write("sharing", Sharing(samples=True, training=True))
        with home.open_store() as store:
            store.record(day_of(seed, yesterday_ms + 8 * HOUR_MS), [])
            sync_once(home, store)
    yield people
    for person in people:
        person.call("PUT", "/users", {"preferences": {"sharing": {"training": False}}})


@pytest.fixture
def registry(stack):
    return Registry(stack.client("s3"), stack.output("ModelBucket"))


def on_the_stack(stack, command, *arguments):
    return CliRunner().invoke(command, [*arguments, "--local", "--folder", str(stack.folder)])


def fire_weekly_schedule(stack):
    """Send the rule's target the event that the rule would, and wait for that run to end."""
    events = stack.client("events")
    (rule,) = [
        r for r in events.list_rules()["Rules"] if "2 ? * SUN" in r.get("ScheduleExpression", "")
    ]
    (target,) = events.list_targets_by_rule(Rule=rule["Name"])["Targets"]
    event = {"source": "aws.events", "time": datetime.now(UTC).isoformat(), "detail": {}}
    reply = stack.client("lambda").invoke(FunctionName=target["Arn"], Payload=json.dumps(event))
    run_id = json.load(reply["Payload"])[0]
    runs = Runs(stack.client("s3"), stack.output("DataBucket"))
    stack.eventually(lambda: runs.get(run_id).state.is_final, PATIENCE_S)
    return runs.get(run_id)


@contextmanager
def monitoring(home):
    home.settings.write(
        "updates", UpdateSettings(interval_min=0.05, charging_only=False, unmetered_only=False)
    )
    start_ms = (wall_ms() - DAY_MS) // 5000 * 5000
    supply = Playback(
        Origin.SIMULATED, Simulator(start_ms, start_ms + DAY_MS), Placement.WRIST, UTC, 20
    )
    with Monitor(home, supply, demo=True) as monitor:
        jobs = standard_jobs(home, monitor.models, monitor.board, monitor.motion)
        thread = threading.Thread(target=monitor.run, kwargs={"jobs": jobs})
        thread.start()
        try:
            yield monitor
        finally:
            monitor.stop()
            thread.join()


def test_a_model_trained_on_synced_data_reaches_a_running_monitor_and_is_rolled_back(
    stack, wearers, registry, tmp_path
):
    def comes_to_run(sha256):
        stack.eventually(lambda: monitor.models["anomaly"].metadata.sha256 == sha256)
        judged = monitor.sample_count
        stack.eventually(lambda: monitor.sample_count > judged + 6)

    run = fire_weekly_schedule(stack)

    assert run.state is State.RELEASED, run.detail
    new = registry.manifest("anomaly").rollout.release.metadata
    saved = Validation.model_validate_json(registry.validation("anomaly", run.version))
    assert saved.candidate_sha256 == new.sha256 != OLD.sha256 == saved.current_sha256
    accuracy = next(check for check in saved.checks if check.name == "accuracy")
    assert accuracy.candidate > accuracy.current
    assert "sensitivity" in on_the_stack(stack, ops, "models", "show", "anomaly").stdout

    with monitoring(stack.pair(stack.wearer(), tmp_path / "monitor")) as monitor:
        assert on_the_stack(stack, ops, "models", "promote", "anomaly").exit_code == 0
        comes_to_run(new.sha256)
        assert on_the_stack(stack, ops, "models", "rollback", "anomaly").exit_code == 0
        comes_to_run(OLD.sha256)
        assert monitor.problems.current() == []
    listed = " ".join(on_the_stack(stack, ops, "models", "list").stdout.split())
    assert f"anomaly {run.version} withdrawn" in listed


def test_a_bad_model_stops_at_the_gate(stack, wearers, registry, tmp_path):
    bad, before = scrambled_model(), (registry.signed("anomaly"), registry.versions("anomaly"))
    (tmp_path / MODEL_FILE).write_bytes(bad.content)
    (tmp_path / METADATA_FILE).write_text(bad.metadata.model_dump_json())

    result = on_the_stack(stack, training, "launch", "--candidate", str(tmp_path))

    assert result.exit_code == 1
    assert "rejected: " in result.stdout
    assert "accuracy is" in result.stdout
    assert (registry.signed("anomaly"), registry.versions("anomaly")) == before
