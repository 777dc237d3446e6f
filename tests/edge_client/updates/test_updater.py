import json

import pytest
from cryptography.hazmat.primitives.asymmetric import ec

from benchmarks.model_offers import later_copy
from edge_client.errors import InputError
from edge_client.updates import updater
from edge_client.updates.fit import release_of
from edge_client.updates.shelf import bundled_model
from edge_client.updates.updater import Result, go_back, review_new_models
from health_protocol.alerts import Alert, AlertKind, AlertResponse, Severity
from health_protocol.manifest import Rollout
from health_protocol.times import DAY_MS
from tests.edge_client.updates.backend import BUNDLED, START_MS, resting, with_thresholds


def described(model, **changes):
    """The model's release, with other things said of it."""
    release = release_of(model)
    return release.model_copy(update={"metadata": release.metadata.model_copy(update=changes)})


def truncated(backend, model):
    backend.files[model.metadata.version] = model.content[:-100]


def padded(backend, model):
    backend.files[model.metadata.version] = model.content + b"more"


def altered_file(backend, model):
    backend.files[model.metadata.version] = model.content[:-1] + b"?"


def altered_manifest(backend, model):
    signed = backend.offers["anomaly"]
    document = signed.document.replace('"int8"', '"int9"')
    backend.offers["anomaly"] = signed.model_copy(update={"document": document})


def another_key(backend, model):
    backend.key = ec.generate_private_key(ec.SECP256R1())
    backend.offer(model)


def garbled_signature(backend, model):
    backend.offers["anomaly"] = backend.offers["anomaly"].model_copy(update={"signature": "é!"})


def another_models_file(backend, model):
    other = bundled_model("falls")
    stated = other.metadata.model_dump(include={"sha256", "size_bytes"}, by_alias=False)
    backend.offer(model, described(model, **stated))
    backend.files[model.metadata.version] = other.content


def other_outputs(backend, model):
    release = release_of(model)
    vectors = [v.model_copy(update={"seed": v.seed + 100}) for v in release.vectors]
    backend.offer(model, release.model_copy(update={"vectors": vectors}))


def newer_manifest(backend, model):
    backend.offers["anomaly"] = backend.sign(json.dumps({"formatVersion": 2, "other": 1}))


def plain_http(backend, model):
    backend.download_url = "http://files.example/"


def saying(**changes):
    return lambda backend, model: backend.offer(model, described(model, **changes))


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (truncated, "bytes, not"),
        (padded, "more than"),
        (altered_file, "checksum"),
        (altered_manifest, "not signed"),
        (another_key, "not signed"),
        (garbled_signature, "not signed"),
        (another_models_file, "shapes are not its metadata's"),
        (other_outputs, "test vectors"),
        (newer_manifest, "format version 2"),
        (plain_http, "not https"),
        (saying(input_shapes=[[3]]), "its input shapes"),
        (saying(thresholds={}), "its thresholds"),
        (saying(name="falls"), "its name"),
        (saying(format_version=2), "format version 2"),
        (saying(min_client_version="999.0.0"), "needs vitaledge 999.0.0"),
        (saying(size_bytes=10**9), "larger than"),
        (lambda backend, model: backend.offer(model, user_id="other"), "another wearer"),
        (
            lambda backend, model: backend.offer_personal(model, BUNDLED, user_id="x"),
            "another wearer",
        ),
        (lambda backend, model: backend.offer(model, name="falls"), "another model"),
        (lambda backend, model: backend.offer(model, serial=0), "older than one"),
    ],
)
def test_a_bad_update_is_refused_and_the_current_model_stays(backend, first, second, spoil, reason):
    backend.offer(second)
    spoil(backend, second)

    outcome = backend.update()

    assert outcome.result is Result.REFUSED
    assert reason in outcome.detail
    assert backend.running() == outcome.version == first.metadata.version


def test_what_already_runs_is_not_fetched(backend):
    backend.offer(bundled_model("anomaly"))
    assert (backend.update().result, backend.paths) == (Result.UNCHANGED, ["/models"])


def test_a_broken_download_is_tried_again(backend, second):
    backend.offer(second)
    truncated(backend, second)
    backend.update()
    backend.offer(second)
    assert backend.update().result is Result.UPDATED


def test_a_rollback_needs_no_download_and_cannot_be_undone_by_a_replay(backend, first, second):
    bad = backend.offer(second)
    backend.update()
    backend.offer(first, withdrawn={second.metadata.version: "bad"})
    backend.files.clear()

    assert backend.update().detail == f"rolled back from {second.metadata.version}"
    backend.offers["anomaly"] = bad
    assert "older than one" in backend.update().detail
    assert backend.running() == first.metadata.version


@pytest.mark.parametrize("percent", [1, 100])
def test_a_device_takes_a_rollout_only_if_it_is_in_the_share(backend, first, second, percent):
    rollout = Rollout(release=release_of(second), percent=percent, started_at_ms=0, changed_at_ms=0)
    backend.offer(second)
    backend.offer(first, rollout=rollout)
    assert backend.update().version == (second if percent == 100 else first).metadata.version


def test_a_backend_that_is_behind_the_client_does_not_downgrade_it(backend):
    older = later_copy("anomaly", 1)
    backend.offer(older, described(older, version="0.0.1"))
    assert (backend.update().result, backend.running()) == (Result.UNCHANGED, BUNDLED)


def test_a_wearers_own_model_cannot_be_replayed_once_it_is_rolled_back(backend, first, second):
    own = backend.offer_personal(second, first.metadata.version)
    assert backend.update().version == second.metadata.version
    backend.offer_personal(second, first.metadata.version, stable=None)
    assert backend.update().version == first.metadata.version
    backend.personal = own
    assert "older than one" in backend.update().detail


def test_a_wearers_own_model_goes_with_the_version_that_it_was_tuned_from(backend, first, second):
    backend.offer_personal(second, first.metadata.version)
    backend.update()
    backend.offer(bundled_model("anomaly"), withdrawn={first.metadata.version: "bad"})
    assert backend.update().version == BUNDLED


def test_going_back_holds_until_another_version_comes(backend, home, first, second):
    backend.offer(second)
    backend.update()

    assert go_back(home, "anomaly").version == first.metadata.version
    assert (backend.update().result, backend.running()) == (Result.WAITING, first.metadata.version)
    backend.offer(later_copy("anomaly", 3))
    assert backend.update().result is Result.UPDATED


def test_going_back_twice_does_not_bring_the_first_one_back(backend, home, first, second):
    backend.offer(second)
    backend.update()
    go_back(home, "anomaly")
    go_back(home, "anomaly")
    assert (backend.update().result, backend.running()) == (Result.WAITING, BUNDLED)
    assert backend.update(insist=True).version == second.metadata.version


@pytest.mark.parametrize("name", ["anomaly", "../anomaly"])
def test_there_is_no_going_back_from_a_bundled_or_unknown_model(home, name):
    with pytest.raises(InputError):
        go_back(home, name)


def stirring(start_ms=START_MS):
    """Rises too small for the released model to tell of."""
    return resting(3, start_ms, lambda minute: 11 * (minute % 40 >= 35))


def jumpy():
    return later_copy("anomaly", 1, thresholds=with_thresholds(bundled_model("anomaly"), -60))


def test_a_model_that_alerts_more_on_the_wearers_data_waits_a_day(backend, store, monkeypatch):
    store.record(stirring(), [])
    backend.offer(jumpy())

    assert "on this wearer's recent data" in backend.update().detail
    assert backend.update().result is Result.WAITING
    tomorrow_ms = updater.wall_ms() + DAY_MS
    monkeypatch.setattr(updater, "wall_ms", lambda: tomorrow_ms)
    assert (backend.update().result, backend.running()) == (Result.REFUSED, BUNDLED)


def test_a_model_that_misses_what_the_wearer_confirmed_is_refused(backend, store):
    onset_ms = START_MS + 90 * 60_000
    confirmed = Alert.raised(
        onset_ms + 120_000,
        AlertKind.HEART_RATE,
        Severity.WARNING,
        "Fast",
        started_at_ms=onset_ms,
        response=AlertResponse(genuine=True),
    )
    store.record(resting(2, raised=lambda minute: 35 * (90 <= minute < 95)), [confirmed])
    deaf = with_thresholds(bundled_model("anomaly"), 99)
    backend.offer(later_copy("anomaly", 1, thresholds=deaf))
    assert "misses an episode" in backend.update().detail
    backend.offer(later_copy("anomaly", 2))
    assert backend.update().result is Result.UPDATED


@pytest.mark.parametrize("is_jumpy", [True, False])
def test_a_new_model_is_taken_back_if_its_alerts_are_its_own(backend, home, store, is_jumpy):
    model = jumpy() if is_jumpy else later_copy("anomaly", 1)
    backend.offer(model)
    backend.update()
    now_ms = updater.wall_ms()
    alerts = [Alert.raised(now_ms + n, AlertKind.HEART_RATE, Severity.WARNING, "") for n in (1, 2)]
    store.record(stirring(now_ms // 5000 * 5000), alerts)

    review_new_models(home, store, None)

    assert backend.running() == (BUNDLED if is_jumpy else model.metadata.version)
