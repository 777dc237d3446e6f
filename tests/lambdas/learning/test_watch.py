import pytest
from botocore.exceptions import ClientError

from health_protocol.alerts import AlertResponse
from health_protocol.batch import DeviceStatus
from health_protocol.manifest import Rollout
from health_protocol.rollups import Rollup
from health_protocol.times import DAY_MS, HOUR_MS
from lambdas.backend import backend
from lambdas.learning import alarms, rollouts
from lambdas.learning.comparison import Arm, Comparison
from lambdas.storage import aws
from lambdas.storage.alerts import AlertRecord, DeviceAlert, alert_key
from lambdas.storage.totals import Span, Totals
from tests.lambdas.examples import alert, release

NEW = release("1.0.1", b"better")


def roll_out(loop, percent=10, held=False):
    loop.change(lambda m: rollouts.tried(m, NEW, percent, loop.cloud.now_ms, held=held))


def device_running(loop, version, **sharing):
    is_new = version == NEW.version
    while loop.manifest.rollout.includes((person := loop.wearer(**sharing))[1]) and not is_new:
        backend().fleet.remove(person[1])
    status = DeviceStatus(client_version="1", models={"anomaly": version})
    backend().fleet.modify(person[1], lambda health: health.model_copy(update={"status": status}))
    return person


def live(person, from_ms, hours, alerts, genuine=None):
    user_id, device_id = person
    for hour in range(hours):
        rollup = Rollup(start_ms=from_ms + hour * HOUR_MS, samples=720)
        backend().totals.save(user_id, Totals(span=Span.HOUR, version=1, rollup=rollup))
    for n in range(alerts):
        raised = alert(from_ms + 60_000 * (n + 1)).answered(AlertResponse(genuine=genuine))
        record = AlertRecord(alert=DeviceAlert(**dict(raised), device_id=device_id))
        backend().alerts.modify(
            user_id, alert_key(raised.timestamp_ms, raised.id), lambda _, r=record: r
        )


def watch(loop, after_ms):
    loop.cloud.now_ms += after_ms
    loop.send({"action": "watch"})
    return loop.manifest


@pytest.mark.parametrize(("alerts", "is_halted"), [(1, False), (8, True)])
def test_a_version_that_alerts_more_than_the_stable_one_is_halted(loop, alerts, is_halted):
    roll_out(loop)
    live(device_running(loop, "1.0.1"), loop.cloud.now_ms, 6, alerts)
    live(device_running(loop, "1.0.1", samples=False), loop.cloud.now_ms, 0, 8)
    for _ in range(2):
        live(device_running(loop, "1.0.0"), loop.cloud.now_ms, 24, 1)

    manifest = watch(loop, DAY_MS)

    assert (manifest.rollout is None, "1.0.1" in manifest.withdrawn) == (is_halted, is_halted)
    assert manifest.stable.version == "1.0.0"
    assert ["32.00 alerts a day" in message for message in loop.alarms] == [True] * is_halted


def test_with_no_other_devices_the_week_before_is_the_control(loop):
    roll_out(loop, 100)
    person = device_running(loop, "1.0.1")
    live(person, loop.cloud.now_ms - DAY_MS, 24, 0)
    live(person, loop.cloud.now_ms, 6, 5)
    assert watch(loop, DAY_MS).rollout is None


def test_a_halt_that_cannot_be_published_holds_is_logged_and_fails_the_handler(loop, monkeypatch):
    """A failed handler sets off `RetrainErrors`, which sends the operator to the log."""
    roll_out(loop, 100)
    person, logged = device_running(loop, "1.0.1"), []
    live(person, loop.cloud.now_ms - DAY_MS, 24, 0)
    live(person, loop.cloud.now_ms, 6, 5)
    monkeypatch.setattr(alarms.logger, "error", lambda _, detail: logged.append(detail))

    def fail(**_):
        raise ClientError({"Error": {"Code": "InternalError"}}, "Publish")

    with loop.cloud.hooked(aws.client("sns"), "Publish", fail), pytest.raises(ClientError):
        watch(loop, DAY_MS)

    assert "1.0.1" in loop.manifest.withdrawn
    assert ["anomaly 1.0.1 is withdrawn" in line for line in logged] == [True]


def test_a_quiet_rollout_widens_every_two_days_and_becomes_stable(loop):
    roll_out(loop)
    shares = [watch(loop, DAY_MS).rollout.percent for _ in range(5)]
    assert shares == [10, 50, 50, 100, 100]
    assert (watch(loop, DAY_MS).stable, loop.manifest.rollout) == (NEW, None)


def test_a_held_rollout_stays_as_it_is(loop):
    roll_out(loop, 30, held=True)
    assert watch(loop, 9 * DAY_MS).rollout.percent == 30


@pytest.mark.parametrize(
    ("trial", "control", "harm"),
    [
        # Half of the days: all of 6 alerts by chance has 1/64, and all of 7 has 1/128.
        (Arm(days=10, episodes=6), Arm(days=10), None),
        (Arm(days=10, episodes=7), Arm(days=10), "alerts more"),
        (Arm(days=10, episodes=7, marked_false=7), Arm(days=10, episodes=7), "marked false"),
        (Arm(days=1e5, episodes=22_000), Arm(days=1e5, episodes=20_000), None),
        (Arm(days=1e5, episodes=30_000), Arm(days=1e5, episodes=20_000), "alerts more"),
        (Arm(days=1, episodes=50), Arm(), None),
    ],
)
def test_harm_is_a_difference_that_is_both_large_and_no_chance(trial, control, harm):
    found = Comparison(
        version="1.0.1", at_ms=0, trial=trial, control=control, is_before_and_after=False
    ).harm
    assert harm in found if harm else found is None


def test_a_share_has_its_size_and_keeps_its_devices_as_it_grows():
    def share(percent):
        rollout = Rollout(release=NEW, percent=percent, started_at_ms=percent, changed_at_ms=0)
        return {n for n in range(2000) if rollout.includes(f"d{n}")}

    assert share(10) < share(50) < share(100) == set(range(2000))
    assert len(share(10)) == pytest.approx(200, abs=40)
