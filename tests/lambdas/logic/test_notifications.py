import os

import pytest
from aws_lambda_powertools.utilities.batch.exceptions import BatchProcessingError
from botocore.exceptions import ClientError

from health_protocol.alerts import AlertKind, AlertResponse, Severity
from health_protocol.times import HOUR_MS
from lambdas.storage import aws
from tests.lambdas.examples import alert, resting


def subjects(person):
    return [notice["Subject"].removeprefix("vitaledge: ") for notice in person.notices]


def send(cloud, device, *alerts):
    device.sync(alerts=list(alerts)).ok()
    cloud.run_stream()


def test_an_alert_reaches_the_wearers_carers_and_nobody_else(cloud, wearer, device, carer):
    revoked, others_carer = wearer.invite(), cloud.person().invite()
    wearer.delete(f"/users/carers/{revoked.user_id}").ok()

    send(cloud, device, alert(cloud.now_ms, Severity.WARNING))
    cloud.wait(60)

    assert subjects(carer) == ["WARNING alert"]
    assert revoked.notices == others_carer.notices == wearer.notices == []
    assert [(e["type"], e["severity"], e["late"]) for e in cloud.feed] == [
        ("alert", "WARNING", False)
    ]


def test_values_are_left_out_unless_the_wearer_opts_in(cloud, wearer, device, carer):
    wearer.post("/users", {"name": "Ada"}).ok()
    send(cloud, device, alert(cloud.now_ms, Severity.WARNING))
    wearer.share(valuesInNotifications=True)
    send(cloud, device, alert(cloud.now_ms + 1, Severity.WARNING))

    private, full = (notice["Message"] for notice in carer.notices)
    assert "Ada" in private
    assert ("187" in private, "187 bpm" in full) == (False, True)
    assert "bpm" not in str(cloud.feed)


def test_records_delivered_again_send_nothing_again(cloud, device, carer):
    device.sync(alerts=[alert(cloud.now_ms), alert(cloud.now_ms + 1, Severity.WARNING)]).ok()
    event = {"Records": cloud.stream_records()}
    for _ in range(3):
        cloud.invoke("stream", event)
    assert subjects(carer) == ["CRITICAL alert", "WARNING alert"]
    assert len(cloud.feed) == 2


def test_a_critical_alert_repeats_and_widens_until_it_is_acknowledged(cloud, wearer, device, carer):
    backup, raised = wearer.invite(backup=True), alert(cloud.now_ms)
    send(cloud, device, raised)
    cloud.wait(4)
    assert (subjects(carer), subjects(backup)) == (["CRITICAL alert"], [])

    cloud.wait(1)
    cloud.wait(5)
    assert subjects(backup) == subjects(carer)[1:] == ["CRITICAL alert, still unanswered"] * 2

    backup.post(f"/health/alerts/{raised.id}/acknowledge", userId=wearer.user_id).ok()
    cloud.wait(60)
    send(cloud, device, alert(cloud.now_ms, episode_id=raised.episode_id))
    assert len(carer.notices) == 3


def test_acknowledging_on_the_device_stops_the_pages(cloud, device, carer):
    raised = alert(cloud.now_ms)
    send(cloud, device, raised)
    send(cloud, device, raised.answered(AlertResponse(acknowledged_at_ms=cloud.now_ms)))
    cloud.wait(10)
    assert subjects(carer) == ["CRITICAL alert"]


def test_a_snooze_only_puts_the_next_page_off(cloud, wearer, device, carer):
    raised = alert(cloud.now_ms)
    send(cloud, device, raised)
    wearer.post(f"/health/alerts/{raised.id}/snooze", {"minutes": 30}).ok()
    cloud.wait(29)
    assert len(carer.notices) == 1
    cloud.wait(2)
    assert len(carer.notices) == 2


@pytest.mark.parametrize(
    ("kind", "then"),
    [
        (AlertKind.SPO2, ["an alert has ended", "an ended alert, still unanswered"]),
        (AlertKind.FALL, ["CRITICAL alert, still unanswered"]),
    ],
)
def test_an_all_clear_is_told_but_only_an_answer_ends_the_pages(cloud, device, carer, kind, then):
    raised = alert(cloud.now_ms, kind=kind)
    send(cloud, device, raised)
    send(cloud, device, raised.model_copy(update={"cleared_at_ms": cloud.now_ms + 1}))
    cloud.wait(6)
    carer.post(f"/health/alerts/{raised.id}/acknowledge", userId=device.user_id).ok()
    cloud.wait(60)
    assert subjects(carer) == ["CRITICAL alert", *then]


def test_a_backlog_is_one_message_that_says_when_and_is_not_repeated(cloud, device, carer):
    send(cloud, device, *(alert(cloud.now_ms - hours * HOUR_MS) for hours in (9, 8, 7)))
    cloud.wait(90)
    assert subjects(carer) == ["an earlier alert"]
    assert "9 hours ago" in carer.notices[0]["Message"]
    assert [event["late"] for event in cloud.feed] == [True] * 3


def test_an_old_episode_that_is_still_going_does_page(cloud, device, carer):
    old = alert(cloud.now_ms - HOUR_MS)
    send(cloud, device, old, alert(cloud.now_ms, episode_id=old.episode_id))
    assert subjects(carer) == ["an earlier alert", "CRITICAL alert"]


def test_reminders_and_a_falls_countdown_disturb_no_carer(cloud, device, carer):
    now = cloud.now_ms
    countdown = alert(now, Severity.WARNING, AlertKind.FALL, respond_by_ms=now + 30_000)
    sitting = alert(now, Severity.WARNING, AlertKind.SEDENTARY)
    send(cloud, device, countdown, sitting, alert(now, Severity.INFO))
    assert carer.notices == []


def test_a_failure_for_one_carer_delays_no_other_and_is_made_good(cloud, wearer, device, carer):
    first, second = sorted([carer, wearer.invite()], key=lambda person: person.user_id)
    device.sync(alerts=[alert(cloud.now_ms)]).ok()
    event = {"Records": cloud.stream_records()}

    def fail_first(params, **_):
        if params["TopicArn"].endswith(first.user_id):
            raise ClientError({"Error": {"Code": "InternalError"}}, "Publish")

    with (
        cloud.hooked(aws.client("sns"), "Publish", fail_first),
        pytest.raises(BatchProcessingError),
    ):
        cloud.invoke("stream", event)
    assert (len(first.notices), len(second.notices)) == (0, 1)

    cloud.invoke("stream", event)
    assert (len(first.notices), len(second.notices)) == (1, 1)


def test_anomalous_samples_without_an_alert_reach_only_the_feed_once(cloud, device, carer):
    for start_ms in (cloud.now_ms, cloud.now_ms + 60_000):
        device.sync(resting(start_ms, 12, is_anomalous=True)).ok()
        cloud.run_stream()
    assert [event["type"] for event in cloud.feed] == ["anomaly"]
    assert carer.notices == []


def test_a_carer_is_subscribed_where_their_settings_say(carer):
    def subscribed():
        arn = f"{os.environ['ALERT_TOPIC_ARN']}-{carer.user_id}"
        found = aws.client("sns").list_subscriptions_by_topic(TopicArn=arn)["Subscriptions"]
        return [(one["Protocol"], one["Endpoint"]) for one in found]

    assert subscribed() == [("email", carer.email)]
    carer.put("/users", {"contact": {"email": False, "phone": "+447700900123"}}).ok()
    assert subscribed() == [("sms", "+447700900123")]
