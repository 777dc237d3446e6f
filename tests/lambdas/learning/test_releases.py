import pytest

from lambdas.errors import ConflictError
from lambdas.learning import rollouts
from lambdas.learning.releases import Outcome
from tests.lambdas.examples import release


def test_a_newer_release_becomes_current(loop):
    assert [loop.ship("1.9.0"), loop.ship("1.10.0", b"better")] == [Outcome.CURRENT] * 2
    assert loop.manifest.stable == release("1.10.0", b"better")


def test_a_deploy_does_not_undo_a_newer_promoted_version(loop):
    loop.change(lambda manifest: rollouts.promoted(manifest, release("1.2.0")))
    assert [loop.ship("1.0.0"), loop.ship("1.1.0")] == [Outcome.KNOWN, Outcome.SUPERSEDED]
    assert loop.manifest.stable.version == "1.2.0"


@pytest.mark.parametrize(
    "back",
    [
        lambda m: rollouts.rolled_back(m, release("1.0.0"), "bad"),
        lambda m: rollouts.promoted(m, release("1.0.0")),
    ],
)
def test_a_deploy_does_not_undo_a_way_back(loop, back):
    loop.ship("2.0.0")
    loop.change(back)
    loop.ship("2.0.0")
    assert loop.manifest.stable.version == "1.0.0"


def test_a_version_is_never_overwritten(loop):
    assert loop.ship("1.0.0", b"other") is Outcome.CLASH
    with pytest.raises(ConflictError):
        loop.registry.add(release("1.0.0", b"other"), b"other", b"{}")
    assert loop.registry.objects.get("anomaly/v1.0.0/model.tflite").content == b"weights"


def test_a_deploy_that_was_cut_short_is_completed(loop):
    loop.registry.add(release("1.1.0"), b"weights", b"{}")
    loop.ship("1.1.0")
    assert loop.manifest.stable.version == "1.1.0"


def test_of_two_changes_at_once_neither_is_lost_and_the_serial_grows(loop):
    before, raced = loop.manifest.serial, []

    def slow(manifest):
        if not raced:
            raced.append(loop.ship("1.1.0"))
        return rollouts.promoted(manifest, release("1.2.0"))

    loop.change(slow)
    assert loop.manifest.earlier == ["1.0.0", "1.1.0"]
    assert loop.manifest.serial >= before + 2
