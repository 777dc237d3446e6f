import pytest

from health_protocol.alerts import AlertResponse, Severity
from tests.lambdas.examples import alert


def test_an_invitation_makes_one_carer_and_not_of_the_wearer(cloud, wearer):
    code = {"code": wearer.post("/users/invitations", {}).ok()["code"]}
    first, second = cloud.person(), cloud.person()
    statuses = [one.post("/users/wearers", code).status for one in (wearer, first, second)]
    assert statuses == [409, 201, 400]
    assert [carer["email"] for carer in wearer.all("/users/carers")] == [first.email]


def test_an_invitation_makes_one_account_and_can_still_be_accepted(cloud, wearer):
    code = {"code": wearer.post("/users/invitations", {}).ok()["code"]}
    addresses = ("one@example.com", "two@example.com")
    statuses = [cloud.nobody.post("/auth/invited", code | {"email": to}).status for to in addresses]
    assert statuses == [204, 409]
    assert cloud.person().post("/users/wearers", code).status == 201


def test_a_carer_sees_the_most_urgent_wearer_first(cloud):
    carer = cloud.person()
    for name, severity in (
        ("Al", Severity.INFO),
        ("Bo", Severity.CRITICAL),
        ("Cy", Severity.WARNING),
    ):
        wearer = cloud.person()
        wearer.put("/users", {"name": name, "preferences": {"sharing": {"samples": True}}}).ok()
        wearer.invite(carer)
        wearer.pair().sync(alerts=[alert(cloud.now_ms, severity)]).ok()
    seen = [(w["name"], w["openAlerts"], w["lastSeenMs"]) for w in carer.all("/users/wearers")]
    assert seen == [("Bo", 1, cloud.now_ms), ("Cy", 1, cloud.now_ms), ("Al", 0, cloud.now_ms)]


def test_the_wearer_can_read_who_looked(cloud, wearer, device, carer):
    carer.post("/users", {"name": "Grace"}).ok()
    for path in ("/health/metrics", "/health/alerts"):
        cloud.now_ms += 1
        carer.get(path, userId=wearer.user_id).ok()
    device.sync().ok()

    def record(**query):
        entries = wearer.all("/users/audit", limit=1, **query)
        return [(entry["actorName"], entry["role"], entry["action"]) for entry in entries]

    actions = ("GET /health/alerts", "GET /health/metrics", "POST /users/wearers")
    assert record() == [("Grace", "carer", action) for action in actions]
    assert record(by="devices") == [("Pi", "device", "POST /health/metrics")]
    assert carer.all("/users/audit") == []


def test_the_wearer_sees_when_alerts_cannot_reach_a_carer(wearer, carer):
    def reachable():
        return [one["reachable"] for one in wearer.all("/users/carers")]

    carer.put("/users", {"contact": {"email": False}}).ok()
    assert reachable() == [False]
    carer.put("/users", {"contact": {"email": False, "phone": "+447700900123"}}).ok()
    assert reachable() == [True]


def overview(device, carer, *alerts):
    device.sync(alerts=list(alerts)).ok()
    (seen,) = carer.all("/users/wearers")
    return seen["openAlerts"], seen.get("worstSeverity"), seen["latestAlert"]["id"]


def test_snoozed_and_false_alerts_are_not_open_and_an_ended_critical_one_is(cloud, device, carer):
    now_ms = cloud.now_ms
    ended = alert(now_ms - 3, cleared_at_ms=now_ms)
    false = alert(now_ms - 2, response=AlertResponse(genuine=False))
    snoozed = alert(now_ms - 1, response=AlertResponse(snoozed_until_ms=now_ms + 1000))

    assert overview(device, carer, ended, false, snoozed) == (1, "CRITICAL", ended.id)
    cloud.now_ms += 1000
    assert overview(device, carer) == (2, "CRITICAL", snoozed.id)


@pytest.mark.parametrize("newer", [{"severity": Severity.WARNING}, {"cleared_at_ms": 1}])
def test_a_newer_alert_that_is_milder_or_over_hides_no_critical_one(cloud, device, carer, newer):
    critical = alert(cloud.now_ms - 1)
    seen = overview(device, carer, critical, alert(cloud.now_ms, **newer))
    assert seen == (2, "CRITICAL", critical.id)


def test_an_episode_counts_once_and_is_answered_through_its_worst_alert(cloud, device, carer):
    warning = alert(cloud.now_ms - 1, Severity.WARNING)
    critical = alert(cloud.now_ms, episode_id=warning.episode_id)
    assert overview(device, carer, warning, critical) == (1, "CRITICAL", critical.id)

    carer.post(f"/health/alerts/{critical.id}/acknowledge", userId=device.user_id).ok()
    assert overview(device, carer) == (0, None, critical.id)


def test_a_critical_alert_marked_real_stays_open_since_its_pages_go_on(cloud, device, carer):
    real = alert(cloud.now_ms, response=AlertResponse(genuine=True))
    assert overview(device, carer, real) == (1, "CRITICAL", real.id)
    cloud.run_stream()
    cloud.wait(5)
    assert len(carer.notices) == 2
