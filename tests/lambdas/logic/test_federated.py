"""From a device's upload to the request that starts the gate's job."""

import json

import pytest

from health_protocol.federated import SAMPLE_CAP, decode_change
from health_protocol.training_data import is_held_out
from lambdas.backend import backend
from lambdas.learning import export, rounds, runs
from lambdas.learning.records import State
from tests.lambdas.access_rows import release_model

SHA = "0" * 64


@pytest.fixture(autouse=True)
def _federation(cloud, monkeypatch):
    release_model("anomaly", "1.0.0")
    monkeypatch.setenv("FEDERATION", json.dumps({"fewestDevices": 3}))
    monkeypatch.setattr(runs, "_continue_later", lambda run: None)
    monkeypatch.setattr(export, "foreseen_shortage", lambda backend, run: None)


def join(cloud):
    person = cloud.trainable_person()
    person.share(federated=True)
    return person, person.pair()


def send(device, *change, **fields):
    body = {"modelSha256": SHA, "sampleCount": SAMPLE_CAP, "change": list(change)}
    return device.put("/federated/update", body | fields)


def close(cloud):
    cloud.now_ms += 1000
    return rounds.close_round(backend())


def test_nothing_is_wanted_or_taken_without_consent_or_from_the_held_out(cloud):
    unasked = cloud.trainable_person()
    held_out = next(p for p in iter(cloud.person, None) if is_held_out(p.user_id))
    held_out.share(federated=True)

    for person, reason in ((unasked, "opted in"), (held_out, "held out")):
        standing = (device := person.pair()).get("/federated").ok()
        assert "wantedSha256" not in standing
        assert reason in standing["reason"]
        assert send(device, 0.1).status == 403
    assert backend().updates.everyone() == []


def test_a_malformed_or_outsized_update_is_dropped_and_the_earlier_one_stands(cloud):
    person, device = join(cloud)
    send(device, 0.1).ok()
    not_finite = b'{"modelSha256": "%s", "sampleCount": 1, "change": [NaN]}' % SHA.encode()

    statuses = {
        "unclipped": send(device, 0.15, 0.15).status,
        "vast": send(device, 1e308, 1e308).status,
        "empty": send(device).status,
        "text": send(device, "x").status,
        "not finite": device.put("/federated/update", not_finite).status,
        "no samples": send(device, 0.1, sampleCount=0).status,
        "too long": send(device, *[0] * 1000).status,
        "newer": send(device, 0.1, formatVersion=2).status,
    }

    assert statuses == dict.fromkeys(statuses, 400)
    assert send(device, *[0] * 100_000).status == 413
    assert send(device, 0.1, modelSha256="1" * 64).status == 409
    assert backend().updates.get(person.user_id).update.change == [0.1]


def test_a_round_waits_for_enough_wearers_then_uses_each_update_once(cloud):
    (first, one), (_, two), (_, three), (_, odd) = (join(cloud) for _ in range(4))
    assert close(cloud) is None
    assert one.get("/federated").ok()["wantedSha256"] == SHA
    for device in (first.pair(), one):
        send(device, 0.2, 0).ok()
    send(two, 0, 0.2, sampleCount=10**9).ok()
    send(odd, 0.1, 0.1, 0.1).ok()
    assert "waiting" in one.get("/federated").ok()["reason"]

    early = close(cloud)
    assert (early.state, early.detail) == (
        State.SKIPPED,
        "2 usable updates wait, and a round needs 3",
    )

    send(three, 0.1, 0.1, sampleCount=SAMPLE_CAP // 2).ok()
    request = close(cloud).request
    assert (request.task, request.parameters["base"]) == ("federated", SHA)
    assert decode_change(request.parameters["change"]) == pytest.approx([0.1, 0.1])
    assert close(cloud).state is State.SKIPPED
    standing = first.get("/federated").ok()
    assert (standing["wantedSha256"], standing["plainRounds"]) == (SHA, 1)
    assert "average a federated update" in [e["action"] for e in first.all("/users/audit")]


def test_an_update_is_not_used_once_consent_has_gone_and_is_then_deleted(cloud):
    members = [join(cloud) for _ in range(4)]
    for _, device in members:
        send(device, 0.1).ok()
    members[0][0].share(federated=False)
    members[1][0].delete("/users").ok()

    assert close(cloud).state is State.SKIPPED
    cloud.run_jobs()
    assert {w.user_id for w in backend().updates.everyone()} == {p.user_id for p, _ in members[2:]}


def test_noisy_rounds_stop_when_the_budget_is_spent_and_opting_in_anew_does_not_refill_it(
    cloud, monkeypatch
):
    settings = {"fewestDevices": 3, "budget": {"epsilon": 4, "rounds": 3}}
    monkeypatch.setenv("FEDERATION", json.dumps(settings))
    members = [join(cloud) for _ in range(3)]
    (person, device), spent = members[0], []
    for _ in range(3):
        for _, each in members:
            send(each, 0.0).ok()
        assert decode_change(close(cloud).request.parameters["change"]) != [0]
        spent.append(device.get("/federated").ok()["epsilonSpent"])
    person.share(federated=False)
    cloud.run_jobs()
    person.share(federated=True)

    assert 0 < spent[0] < spent[1] < spent[2] == 4
    assert "budget is spent" in device.get("/federated").ok()["reason"]
    assert send(device, 0.0).status == 403
