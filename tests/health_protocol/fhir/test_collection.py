import io
import json
from datetime import date

import pytest
from pydantic import ValidationError

from health_protocol.fhir.collection import write_collection
from health_protocol.fhir.observations import instant
from health_protocol.samples import Activity, Movement, Sample
from health_protocol.summaries import Period, Summary
from health_protocol.times import DAY_MS, HOUR_MS
from tests.health_protocol.fhir.validation import assert_valid

pytestmark = pytest.mark.xdist_group("fhir")

MIDNIGHT_MS = 1_740_787_200_000 - HOUR_MS  # 2025-03-01 in Oslo
DAY = Summary(
    period=Period.DAY,
    first_day=date(2025, 3, 1),
    start_ms=MIDNIGHT_MS,
    end_ms=MIDNIGHT_MS + DAY_MS,
    measured_minutes=1300,
    resting_bpm=54.5,
    steps=8000,
    sleep_minutes=420,
    sedentary_minutes=450,
    activity_score=41,
    dominant_state=Movement.SEDENTARY,
    reminders=3,
)
STATE = {"activity": Activity.REST, "movement": Movement.FIDGET, "sitting_s": 300}
SAMPLES = [
    Sample(MIDNIGHT_MS, heart_rate=0),
    Sample(MIDNIGHT_MS + 5000, utc_offset_s=3600, heart_rate=61.5, spo2=97, **STATE),
]


@pytest.fixture(scope="module")
def bundle():
    out = io.StringIO()
    assert write_collection(out, "wearer", "pi", SAMPLES, [DAY]) == 9
    return json.loads(out.getvalue())


def observed(bundle):
    resources = (entry["resource"] for entry in bundle["entry"])
    return {r["code"]["coding"][0]["code"]: r for r in resources if "code" in r}


def test_the_bundle_and_every_resource_in_it_is_valid_r4(bundle):
    assert_valid(bundle)
    for entry in bundle["entry"]:
        assert_valid(entry["resource"])


@pytest.mark.parametrize("fault", [{"status": None}, {"effectiveDateTime": "noon"}, {"value": 1}])
def test_the_validator_notices_a_fault(bundle, fault):
    with pytest.raises(ValidationError):
        assert_valid(observed(bundle)["8867-4"] | fault)


def test_each_measure_has_its_code_value_and_unit(bundle):
    quantities = {
        c: r["valueQuantity"] for c, r in observed(bundle).items() if "valueQuantity" in r
    }
    assert {code: (q["value"], q["code"]) for code, q in quantities.items()} == {
        "8867-4": (61.5, "/min"),
        "2708-6": (97, "%"),
        "40443-4": (54.5, "/min"),
        "41950-7": (8000, "/d"),
        "93832-4": (420, "min"),
        "87705-0": (7.5, "h/d"),
    }


def test_times_are_the_wearers_own(bundle):
    assert observed(bundle)["8867-4"]["effectiveDateTime"] == "2025-03-01T00:00:05+01:00"
    assert observed(bundle)["41950-7"]["effectivePeriod"] == {
        "start": "2025-03-01T00:00:00+01:00",
        "end": "2025-03-01T23:59:59+01:00",
    }
    assert instant(1500, utc_offset_s=86_000) == "1970-01-01T00:00:01.500+00:00"


def test_sitting_has_its_components(bundle):
    def parts(code):
        return [
            part.get("valueQuantity", {}).get("value") or part["valueCodeableConcept"]["text"]
            for part in observed(bundle)[code]["component"]
        ]

    assert parts("87705-0") == [41, "Sedentary", 3]
    assert parts("latest-state") == ["Rest", 300]


def test_every_reference_resolves_inside_the_bundle(bundle):
    types = {entry["fullUrl"]: entry["resource"]["resourceType"] for entry in bundle["entry"]}
    assert len(types) == len(bundle["entry"])
    for observation in observed(bundle).values():
        assert types[observation["subject"]["reference"]] == "Patient"
        assert types[observation["device"]["reference"]] == "Device"
