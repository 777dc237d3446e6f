from edge_client.sync.link import Link
from edge_client.updates.proof import verified
from health_protocol.manifest import SignedManifest
from lambdas.backend import backend
from lambdas.learning import rollouts
from tests.lambdas.access_rows import release_model
from tests.lambdas.examples import release


def offer(caller, name):
    return next(model for model in caller.all("/models") if model["name"] == name)


def test_a_device_is_told_the_current_version_and_can_fetch_any(device):
    release_model("activity", "1.0.0")
    release_model("activity", "1.1.0")

    assert offer(device, "activity")["version"] == "1.1.0"
    older = device.post("/models", {"name": "activity", "version": "1.0.0"}).ok()
    assert "/activity/v1.0.0/model.tflite?" in older["url"]
    assert device.post("/models", {"name": "nothing"}).problem == (404, "not_found", "name")


def test_the_key_from_pairing_verifies_the_manifest(cloud, wearer):
    release_model("sleep", "1.0.0")
    code = wearer.post("/devices/codes").ok()["code"]
    pairing = cloud.nobody.post("/devices/pair", {"code": code, "name": "Pi"}).ok()
    signed = SignedManifest(**offer(wearer, "sleep")["manifest"])
    assert verified(signed, "sleep", Link(url="", **pairing)).stable.version == "1.0.0"


def test_a_rollout_is_offered_to_its_devices_and_to_no_person(cloud, wearer, device):
    release_model("falls", "1.0.0")
    new = release("1.0.1", name="falls")
    backend().registry.add(new, b"weights", b"{}")
    backend().registry.change(
        "falls", lambda m: rollouts.tried(m, new, 100, 0), backend().signer, 0
    )

    assert [offer(caller, "falls")["version"] for caller in (device, wearer)] == ["1.0.1", "1.0.0"]
    assert device.post("/models", {"name": "falls"}).ok()["metadata"]["version"] == "1.0.1"
