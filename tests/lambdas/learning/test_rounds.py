import pytest

from health_protocol.federated import Update, decode_change
from lambdas.backend import backend
from lambdas.learning.records import State
from lambdas.storage.updates import Spending, Waiting


def ten_updates_wait(loop):
    model_sha256 = loop.manifest.stable.metadata.sha256
    for number in range(10):
        user_id, _ = loop.wearer(samples=False, training=False, federated=True)
        update = Update(model_sha256=model_sha256, sample_count=9, change=[number % 2 / 8])
        backend().updates.put(
            Waiting(user_id=user_id, received_at_ms=loop.cloud.now_ms, update=update)
        )


def test_the_schedules_event_gives_the_job_the_average_and_no_single_update(loop):
    loop.enough_people()
    ten_updates_wait(loop)

    run = loop.send({"action": "federate"})

    assert (run.state, len(loop.jobs)) == (State.TRAINING, 1)
    assert decode_change(run.plan.parameters["change"]) == [0.0625]
    assert run.plan.channels.keys() == {"source", "current", "people"}
    assert loop.send({"action": "federate"}) is None


@pytest.mark.parametrize("minutes", [[], [90], [20, 20]])
def test_a_round_that_nobody_could_judge_costs_nothing_and_keeps_its_updates(loop, minutes):
    for worn in minutes:
        loop.wear(*loop.wearer(held_out=True), minutes=worn)
    loop.wear(*loop.wearer(held_out=True, training=False), minutes=90)
    loop.wear(*loop.wearer(), minutes=90)
    ten_updates_wait(loop)
    waiting = backend().updates.everyone()

    run = loop.send({"action": "federate"})

    assert run.state is State.SKIPPED
    assert f"the held-out side has {len(minutes)} consenting wearers" in run.detail
    assert backend().updates.everyone() == waiting
    assert all(backend().updates.spending(each.user_id) == Spending() for each in waiting)

    loop.enough_people()
    loop.cloud.now_ms += 1000
    assert loop.send({"action": "federate"}).state is State.TRAINING
