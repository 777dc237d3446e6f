"""Samples and daily summaries as Observations."""

from dataclasses import dataclass
from typing import Any

from health_protocol.fhir import measures
from health_protocol.fhir.measures import CATEGORIES, OWN_CODES, UCUM, Measure
from health_protocol.samples import Sample
from health_protocol.summaries import Period, Summary
from health_protocol.times import DAY_MS, EPOCH, iso_time

Json = dict[str, Any]


@dataclass(frozen=True)
class Observation:
    """One finding, about `start_ms` up to `end_ms`. `content` holds its value and components."""

    measure: Measure
    device_id: str
    start_ms: int
    end_ms: int
    utc_offset_s: int
    content: Json

    @property
    def id(self) -> str:
        """Says where to look the observation up. A device has one latest state, under one id."""
        start_ms = 0 if self.measure is measures.LATEST_STATE else self.start_ms
        return f"{self.measure.key}.{start_ms}.{self.device_id}"

    def resource(self, patient: str, device: str) -> Json:
        """The FHIR resource, given the references to its patient and device."""
        measure = self.measure
        resource: Json = {"resourceType": "Observation", "id": self.id}
        if measure.category == "vital-signs":
            profile = f"http://hl7.org/fhir/StructureDefinition/{measure.profile or 'vitalsigns'}"
            resource["meta"] = {"profile": [profile]}
        codings = [{"system": measure.system, "code": code} for code in measure.codes]
        return resource | {
            "status": "final",
            "category": [{"coding": [{"system": CATEGORIES, "code": measure.category}]}],
            "code": {"coding": codings, "text": measure.text},
            "subject": {"reference": patient},
            **self._effective(),
            "device": {"reference": device},
            **self.content,
        }

    def _effective(self) -> Json:
        start = instant(self.start_ms, self.utc_offset_s)
        if self.measure not in measures.OF_DAYS:
            return {"effectiveDateTime": start}
        # A FHIR period includes its end.
        end = instant(self.end_ms - 1000, self.utc_offset_s)
        return {"effectivePeriod": {"start": start, "end": end}}


def instant(time_ms: int, utc_offset_s: int = 0) -> str:
    """A FHIR dateTime. FHIR's offsets are whole minutes up to 14 hours; others become UTC."""
    writable = utc_offset_s % 60 == 0 and abs(utc_offset_s) <= 14 * 3600
    return iso_time(time_ms, utc_offset_s if writable else 0)


def of_sample(sample: Sample, device_id: str) -> list[Observation]:
    """A sample's heart rate and SpO2, where it has them."""
    values = {measures.HEART_RATE: sample.heart_rate, measures.SPO2: sample.spo2}
    return [
        _at(sample, device_id, measure, _quantity(value, measure.ucum, measure.unit))
        for measure, value in values.items()
        if value
    ]


def latest_state(sample: Sample, device_id: str) -> list[Observation]:
    """What a device's newest sample says the wearer is doing, and for how long they have sat."""
    state = sample.movement or sample.activity
    if state is None:
        return []
    parts = []
    if sample.activity:
        parts.append(_part("activity", "Activity", _coded(sample.activity)))
    if sample.sitting_s is not None:
        parts.append(_part("sitting-timer", "Sitting timer", _quantity(sample.sitting_s, "s")))
    content = _coded(state) | ({"component": parts} if parts else {})
    return [_at(sample, device_id, measures.LATEST_STATE, content)]


def of_summary(summary: Summary, device_id: str) -> list[Observation]:
    """A day's resting rate, steps, sleep and sedentary time, with how much data they rest on."""
    if summary.period is not Period.DAY:
        return []
    sat_min = summary.sedentary_minutes
    values = {
        measures.RESTING_RATE: summary.resting_bpm,
        measures.STEPS: summary.steps,
        measures.SLEEP: summary.sleep_minutes,
        measures.SEDENTARY: None if sat_min is None else sat_min / 60,
    }
    offset_ms = (summary.first_day - EPOCH.date()).days * DAY_MS - summary.start_ms
    note = {"note": [{"text": f"From {summary.measured_minutes:.0f} minutes of data."}]}
    return [
        Observation(
            measure,
            device_id,
            summary.start_ms,
            max(summary.end_ms, summary.start_ms + 1000),
            offset_ms // 1000,
            _quantity(value, measure.ucum, measure.unit)
            | note
            | ({"component": _sitting_parts(summary)} if measure is measures.SEDENTARY else {}),
        )
        for measure, value in values.items()
        if value is not None
    ]


def _at(sample: Sample, device_id: str, measure: Measure, content: Json) -> Observation:
    start_ms = sample.timestamp_ms
    return Observation(
        measure, device_id, start_ms, start_ms + 1, sample.utc_offset_s or 0, content
    )


def _sitting_parts(summary: Summary) -> list[Json]:
    parts = []
    if summary.activity_score is not None:
        score = _quantity(summary.activity_score, "{score}", "of 100")
        parts.append(_part("activity-score", "Activity score", score))
    if summary.dominant_state:
        parts.append(_part("dominant-state", "Dominant state", _coded(summary.dominant_state)))
    reminders = _quantity(summary.reminders, "{count}", "reminders")
    return [*parts, _part("reminder-count", "Sitting reminders", reminders)]


def _part(code: str, text: str, value: Json) -> Json:
    return {"code": {"coding": [{"system": OWN_CODES, "code": code}], "text": text}, **value}


def _coded(code: str) -> Json:
    coding = {"system": OWN_CODES, "code": str(code)}
    return {"valueCodeableConcept": {"coding": [coding], "text": code.capitalize()}}


def _quantity(value: float, ucum: str | None, unit: str | None = None) -> Json:
    quantity = {"value": round(value, 2), "unit": unit or ucum, "system": UCUM, "code": ucum}
    return {"valueQuantity": quantity}
