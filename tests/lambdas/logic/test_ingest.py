import pytest
from botocore.exceptions import ClientError

from health_protocol.alerts import Severity
from health_protocol.plain import to_plain
from health_protocol.preferences import PreferencesChange
from health_protocol.samples import Sample
from health_protocol.times import DAY_MS, HOUR_MS
from lambdas.storage import aws
from lambdas.tables import METRICS
from tests.lambdas.examples import alert, moving, resting, summary

METRICS_PATH = "/health/metrics"


def test_a_batch_comes_back_as_it_was_sent(cloud, wearer, device):
    samples = moving(cloud.now_ms - HOUR_MS - 600_000, 360)
    assert device.sync(samples).ok()["stored"] == 360
    expected = [to_plain(sample, device.user_id, device.device_id) for sample in samples]
    assert wearer.all(METRICS_PATH) == device.all(METRICS_PATH) == expected


def test_a_batch_sent_twice_is_stored_once(cloud, wearer, device):
    samples = resting(cloud.now_ms - HOUR_MS, 360)
    device.sync(samples).ok()
    receipt = device.sync(samples).ok()
    assert (receipt["stored"], receipt["duplicates"]) == (0, 360)
    assert len(wearer.all(METRICS_PATH)) == 360


def test_a_plain_sample_comes_back_with_every_field(cloud, wearer, device):
    sample = device.plain(
        cloud.now_ms,
        heartRate=72,
        spO2=98,
        steps=12,
        calories=0.5,
        accelerometer={"x": 0.1, "y": -9.8, "z": 0.3},
        gyroscope={"x": 0.01, "y": 0.02, "z": -0.03},
        activityState="Walk",
        anomalyScore=0.12,
        isAnomalous=False,
    )
    assert device.post(METRICS_PATH, sample).ok()["stored"] == 1
    assert wearer.all(METRICS_PATH) == [sample | {"windowS": 5}]


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"metrics": {"heartRate": 900}}, "metrics.heartRate"),
        ({"metrics": {"heartRate": "72"}}, "metrics.heartRate"),
        ({"metrics": {"spO2": float("nan")}}, "metrics.spO2"),
        ({"metrics": {"steps": 10**400}}, "metrics.steps"),
        ({"metrics": {"activityState": "Flying"}}, "metrics.activityState"),
        ({"timestamp": 1_700_000_000}, "timestamp"),
        ({"timestamp": 7_000_000_000_000}, "timestamp"),
    ],
)
def test_an_invalid_sample_is_a_400_alone_and_is_listed_in_a_batch(cloud, device, change, field):
    good = device.plain(cloud.now_ms, heartRate=70)
    assert device.post(METRICS_PATH, good | change).problem == (400, "invalid_sample", field)

    receipt = device.post(METRICS_PATH, [good | change, good]).ok()
    assert receipt["stored"] == 1
    assert [(r["index"], r["field"]) for r in receipt["rejected"]] == [(0, field)]


def test_a_receipt_accounts_for_every_sample(cloud, device):
    now = cloud.now_ms
    batch = [Sample(now), Sample(now), Sample(now - 91 * DAY_MS), Sample(now + 5, heart_rate=999)]
    receipt = device.sync(batch).ok()
    assert [receipt[name] for name in ("stored", "duplicates", "expired")] == [1, 1, 1]
    assert [(r["index"], r["field"]) for r in receipt["rejected"]] == [(3, "metrics.heartRate")]


@pytest.mark.parametrize(("name", "field"), [("user_id", "userId"), ("device_id", "deviceId")])
def test_a_device_cannot_write_as_another(cloud, device, name, field):
    mine = device.plain(cloud.now_ms, heartRate=70)
    refusal = (403, "forbidden", field)
    assert device.post(METRICS_PATH, [mine, mine | {field: "other"}]).problem == refusal
    assert device.sync(resting(cloud.now_ms, 1), **{name: "other"}).problem == refusal
    assert cloud.items(METRICS) == []


def test_by_default_only_summaries_and_critical_alerts_are_kept(cloud):
    wearer, now = cloud.person(), cloud.now_ms
    alerts = [alert(now - 1, Severity.WARNING), alert(now)]
    receipt = wearer.pair().sync(resting(now, 9), alerts=alerts, summaries=[summary(now)]).ok()

    assert (receipt["stored"], receipt["withheld"]) == (0, 9)
    assert wearer.all(METRICS_PATH) == []
    assert [kept["severity"] for kept in wearer.all("/health/alerts")] == ["CRITICAL"]
    assert len(wearer.all("/health/summaries")) == 1


def test_consent_given_on_the_device_covers_the_batch_that_carries_it(cloud):
    wearer = cloud.person()
    wearer.put("/health/baselines", {"lowBpm": 44}).ok()
    change = PreferencesChange.model_validate({"sharing": {"samples": True}})
    receipt = wearer.pair().sync(resting(cloud.now_ms, 3), preferences=change).ok()
    assert receipt["stored"] == 3
    assert receipt["preferences"]["limits"]["lowBpm"] == 44


def test_a_change_that_is_sent_again_does_not_undo_a_later_withdrawal(cloud):
    wearer = cloud.person()
    device, other = wearer.pair(), wearer.pair()
    consent = {"sharing": {"samples": True, "training": True}}
    device.sync(preferences=consent, preferences_id="a").ok()
    wearer.share(samples=False)
    other.sync(preferences={"falls": {"countdownS": 60}}, preferences_id="b").ok()

    edited = {"sharing": {"samples": True, "training": False}, "limits": {"lowBpm": 44}}
    for change in (consent, edited):
        receipt = device.sync(resting(cloud.now_ms, 3), preferences=change, preferences_id="a").ok()
        assert receipt["withheld"] == 3
    agreed = receipt["preferences"]
    assert (agreed["sharing"]["training"], agreed["limits"]["lowBpm"]) == (False, 44)

    given_anew = device.sync(resting(cloud.now_ms, 3), preferences=consent, preferences_id="c")
    assert given_anew.ok()["stored"] == 3


def test_a_delayed_summary_does_not_replace_a_fuller_one(cloud, wearer, device):
    for minutes in (100, 900, 500):
        device.sync(summaries=[summary(cloud.now_ms, measured_minutes=minutes)]).ok()
    assert [s["measuredMinutes"] for s in wearer.all("/health/summaries")] == [900]
    assert wearer.all("/health/summaries", to=cloud.now_ms) == []


def test_nothing_is_acknowledged_that_was_not_stored(cloud, wearer, device):
    samples = resting(cloud.now_ms - HOUR_MS - 50_000, 20)

    def throttle_second_hour(params, **_):
        if params["Item"].get("deviceHourMs") == cloud.now_ms - HOUR_MS:
            raise ClientError({"Error": {"Code": "ThrottlingException"}}, "PutItem")

    with cloud.hooked(aws.dynamodb().meta.client, "PutItem", throttle_second_hour):
        reply = device.sync(samples)
    assert (reply.problem, reply.headers["Retry-After"]) == ((503, "busy", None), "2")

    receipt = device.sync(samples).ok()
    assert (receipt["stored"], receipt["duplicates"]) == (10, 10)
    assert len(wearer.all(METRICS_PATH)) == 20


def test_a_batch_over_too_many_hours_is_refused_before_anything_is_stored(cloud, device):
    sparse = resting(cloud.now_ms - 500 * HOUR_MS, 401, step_ms=HOUR_MS)
    assert device.sync(sparse).problem == (413, "too_large", None)
    assert cloud.items(METRICS) == []


def test_an_import_of_years_ago_leaves_nothing_behind(cloud, device):
    then_ms = cloud.now_ms - 3000 * DAY_MS
    device.sync(resting(then_ms, 3), alerts=[alert(then_ms)], summaries=[summary(then_ms)]).ok()
    assert cloud.items(METRICS) == []
