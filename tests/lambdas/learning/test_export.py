from health_protocol.alerts import AlertResponse
from health_protocol.training_data import Piece
from lambdas.backend import backend
from lambdas.learning import export
from lambdas.learning.records import State
from lambdas.storage import aws
from lambdas.storage.alerts import AlertRecord, DeviceAlert, alert_key
from lambdas.storage.audit import Actors
from tests.lambdas.examples import alert


def test_only_those_who_consent_are_exported_and_they_can_see_it(loop):
    people = [loop.wearer(), loop.wearer(training=False), loop.wearer(samples=False)]
    worn = [loop.wear(*person) for person in people]

    loop.sunday()

    ((key, content),) = loop.files("training/").items()
    assert key.startswith(f"training/{people[0][0]}/")
    assert Piece.decode(content).samples == worn[0]
    audits = [list(backend().audit.newest_first(user_id, Actors.PEOPLE)) for user_id, _ in people]
    assert [[entry.role for _, entry in audit] for audit in audits] == [["training"], [], []]


def test_what_a_wearer_said_of_an_alert_goes_with_it(loop):
    user_id, device_id = loop.wearer()
    raised = alert(loop.wear(user_id, device_id)[5].timestamp_ms)
    marked = DeviceAlert(**dict(raised.answered(AlertResponse(genuine=False))), device_id=device_id)
    key = alert_key(marked.timestamp_ms, marked.id)
    backend().alerts.modify(user_id, key, lambda _: AlertRecord(alert=marked))

    loop.sunday()

    (piece,) = map(Piece.decode, loop.files("training/").values())
    assert [(a.id, a.response.genuine) for a in piece.alerts] == [(marked.id, False)]


def test_someone_with_two_devices_counts_once_with_the_fuller_one(loop):
    user_id, watch, strap = loop.wearer(devices=2)
    loop.wear(user_id, watch, 10)
    loop.wear(user_id, strap, 30)
    side = loop.sunday().progress.training
    assert (side.people, side.minutes) == (1, 30)


def test_an_export_that_is_out_of_time_at_every_step_still_ends_whole(loop):
    loop.enough_people()
    loop.cloud.remaining_ms = 0

    run = loop.sunday()

    assert loop.invocations > 4 * export.EXPORT_DAYS
    assert (run.state, len(loop.files("training/")), len(loop.jobs)) == (State.TRAINING, 4, 1)
    sides = (run.progress.training, run.progress.held_out)
    assert [(side.people, side.minutes) for side in sides] == [(2, 80), (2, 80)]


def test_consent_that_ends_during_the_export_ends_it_and_removes_what_was_written(loop):
    person = loop.wearer()
    for days_ago in (2, 1):
        loop.wear(*person, days_ago=days_ago)

    def withdraw(params, **_):
        if params["Key"].startswith("training/"):
            loop.share(person[0], samples=True)

    with loop.cloud.hooked(aws.client("s3"), "PutObject", withdraw):
        run = loop.sunday()

    assert (len(loop.files("training/")), run.progress.training.people) == (1, 0)
    loop.cloud.run_jobs()
    assert loop.files("training/") == {}


def test_a_large_fleet_gives_another_sample_each_week(loop, monkeypatch):
    monkeypatch.setattr(export, "_MOST_PEOPLE", 4)
    for _ in range(12):
        loop.wear(*loop.wearer(), minutes=1)

    weeks = [loop.send({"time": f"2026-01-{day}T02:00:00Z"}) for day in (11, 18)]

    keys = loop.files("training/")
    first, second = ({key.split("/")[1] for key in keys if run.id in key} for run in weeks)
    assert [run.progress.share for run in weeks] == [1 / 3] * 2
    assert [0 < len(drawn) < 12 for drawn in (first, second)] == [True] * 2
    assert first != second


def test_a_task_that_only_judges_exports_only_the_held_out(loop):
    held_out = loop.enough_people()[2:]
    run = loop.send({"action": "start", "task": "given", "candidate": "0" * 64})
    assert run.state is State.TRAINING
    assert sorted(key.split("/")[1] for key in loop.files("training/")) == sorted(held_out)
