from urllib.parse import parse_qs, urlsplit

import pytest

from health_protocol.fhir.observations import instant
from health_protocol.times import DAY_MS, HOUR_MS
from tests.health_protocol.fhir.validation import assert_valid
from tests.lambdas.examples import resting, summary

PATH = "/fhir/Observation"


@pytest.fixture
def start_ms(cloud, device):
    """Four samples, half an hour apart, and the summary of a day before them."""
    start_ms = cloud.now_ms - 2 * HOUR_MS
    day = summary(start_ms - 2 * DAY_MS, steps=900, resting_bpm=55)
    device.sync(resting(start_ms, 4, HOUR_MS // 2, spo2=97), summaries=[day]).ok()
    return start_ms


def resources(bundle):
    return [entry["resource"] for entry in bundle.get("entry", [])]


def kinds(bundle):
    return [resource["id"].split(".")[0] for resource in resources(bundle)]


def paged(caller, **query):
    found = []
    while query:
        bundle = caller.request("GET", PATH, query=query).ok()
        found += resources(bundle)
        links = {link["relation"]: link["url"] for link in bundle["link"]}
        query = parse_qs(urlsplit(links.get("next", "")).query)
    return found


def test_pages_join_up_in_either_order_and_every_match_can_be_read(wearer, device, start_ms):
    wearer.pair().sync(resting(start_ms, 1)).ok()
    whole = wearer.get(PATH, _sort="date").ok()
    assert whole["total"] == 13
    assert paged(wearer, _count=3, _sort="date") == resources(whole)
    assert paged(wearer, _count=4) == resources(whole)[::-1]
    for resource in resources(whole):
        assert wearer.get(f"{PATH}/{resource['id']}").ok() == resource


def test_code_category_and_date_narrow_a_search(wearer, start_ms):
    def found(**query):
        return kinds(wearer.get(PATH, patient=f"Patient/{wearer.user_id}", **query).ok())

    assert found(code="http://loinc.org|59408-5") == ["o2"] * 4
    assert found(code="41950-7,40443-4") == ["steps", "rest"]
    assert found(code="http://snomed.info/sct|8867-4") == []
    assert found(category="activity") == ["now", "steps"]
    span = [f"gt{instant(start_ms)}", f"le{instant(start_ms + HOUR_MS, 3600)}"]
    assert found(code="8867-4", date=span) == ["hr"] * 2


def test_lastn_gives_the_newest_of_each_code_however_long_ago(cloud, wearer, device):
    long_ago_ms = cloud.now_ms - 9 * HOUR_MS
    device.sync(resting(long_ago_ms, 3, spo2=91) + resting(long_ago_ms + HOUR_MS, 6, HOUR_MS)).ok()
    cloud.run_stream()
    bundle = wearer.get(f"{PATH}/$lastn", category="vital-signs", max=2).ok()
    assert [int(resource["id"].split(".")[1]) - long_ago_ms for resource in resources(bundle)] == [
        6 * HOUR_MS,
        5 * HOUR_MS,
        10_000,
        5000,
    ]


@pytest.mark.xdist_group("fhir")
def test_every_kind_of_answer_is_valid_r4(cloud, wearer, device, start_ms):
    wearer.put("/users", {"name": "<b>Ann</b>"}).ok()
    replies = [
        cloud.nobody.get("/fhir/metadata"),
        wearer.get("/fhir/Patient"),
        wearer.get(f"/fhir/Device/{device.device_id}"),
        wearer.get(PATH, _count=2, colour="red"),
        wearer.get(PATH, code="none"),
        wearer.get(PATH, date="soon"),
    ]
    for reply in replies:
        assert reply.headers["Content-Type"] == "application/fhir+json"
        assert_valid(reply.json)


def test_every_error_is_an_operation_outcome(cloud, wearer, device):
    strict = {"Prefer": "handling=strict"}
    replies = {
        "login": cloud.nobody.get(PATH),
        "forbidden": cloud.person().get(PATH, patient=wearer.user_id),
        "not-found": wearer.get(f"{PATH}/hr.5.{device.device_id}"),
        "not-supported": wearer.post(PATH, {}),
        "invalid": wearer.request("GET", PATH, query={"colour": "red"}, headers=strict),
    }
    assert [reply.status for reply in replies.values()] == [401, 403, 404, 405, 400]
    assert [reply.json["issue"][0]["code"] for reply in replies.values()] == list(replies)
    assert wearer.get("/fhir/Condition").json["resourceType"] == "OperationOutcome"


@pytest.mark.parametrize(
    "query",
    [{"_count": "0"}, {"_sort": "code"}, {"code:not": "x"}, {"_cursor": "?"}, {"patient": "a#b"}],
)
def test_a_parameter_that_cannot_be_honoured_is_named(wearer, query):
    reply = wearer.get(PATH, **query)
    assert reply.status == 400
    assert next(iter(query)) in reply.json["issue"][0]["diagnostics"]


def test_an_unknown_parameter_is_ignored_and_said_to_be(wearer):
    bundle = wearer.get(PATH, colour="red").ok()
    assert "colour" in resources(bundle)[-1]["issue"][0]["diagnostics"]
    assert "colour" not in bundle["link"][0]["url"]


def test_a_carer_finds_their_wearer_and_the_wearer_sees_that_they_looked(wearer, carer, start_ms):
    patients = resources(carer.get("/fhir/Patient").ok())
    assert {patient["id"] for patient in patients} == {wearer.user_id, carer.user_id}
    carer.get(PATH, patient=wearer.user_id).ok()
    looked = {e["action"] for e in wearer.all("/users/audit") if e["actorId"] == carer.user_id}
    assert {"GET /fhir/Patient", "GET /fhir/Observation"} <= looked
