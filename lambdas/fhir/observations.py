"""Finds a wearer's Observations. They are made from samples and summaries when asked for."""

import heapq
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from health_protocol.fhir import measures
from health_protocol.fhir.measures import Measure
from health_protocol.fhir.observations import Observation, latest_state, of_sample, of_summary
from health_protocol.messages import LATEST_MS
from health_protocol.summaries import Period
from health_protocol.times import HOUR_MS
from lambdas.backend import Backend
from lambdas.errors import RefusedError
from lambdas.fhir.criteria import DateCriterion
from lambdas.storage.samples import Hour
from lambdas.storage.totals import Span

# After this many hours without the wanted signal, further hours are chosen by their roll-ups,
# so that a search for a signal that is rare or absent need not unpack 90 days of samples.
_MOST_BARREN_HOURS = 3
_ID = re.compile(r"([a-z0-9]+)\.(\d{1,13})\.([A-Za-z0-9-]{1,64})", re.ASCII)

Position = tuple[int, str]


@dataclass(frozen=True)
class Search:
    """`after` is the position of the last observation that the client has."""

    user_id: str
    wanted: Sequence[Measure] = measures.MEASURES
    dates: Sequence[DateCriterion] = ()
    device_id: str | None = None
    descending: bool = True
    after: Position | None = None

    def admits(self, observation: Observation) -> bool:
        here, after = position_of(observation), self.after
        return (
            observation.measure in self.wanted
            and self.device_id in (None, observation.device_id)
            and (after is None or (here < after if self.descending else here > after))
            and all(date.matches(observation.start_ms, observation.end_ms) for date in self.dates)
        )


def position_of(observation: Observation) -> Position:
    """Where an observation stands in every list: by time, then by id."""
    return observation.start_ms, observation.id


def write_cursor(observation: Observation) -> str:
    return "{}_{}".format(*position_of(observation))


def read_cursor(cursor: str) -> Position:
    if not (match := re.fullmatch(r"(\d{1,13})_(.{1,99})", cursor, re.ASCII)):
        raise RefusedError("must come from a bundle's next link", "_cursor")
    return int(match[1]), match[2]


def search(backend: Backend, terms: Search) -> Iterator[Observation]:
    """The matches in order, read only as they are needed."""
    few = sorted(
        filter(terms.admits, _of_days_and_now(backend, terms)),
        key=position_of,
        reverse=terms.descending,
    )
    many = filter(terms.admits, _of_samples(backend, terms))
    return iter(heapq.merge(few, many, key=position_of, reverse=terms.descending))


def last_of_each(backend: Backend, terms: Search, most: int) -> list[Observation]:
    """The newest matches of each code."""
    each = (replace(terms, wanted=(measure,), descending=True) for measure in terms.wanted)
    return [found for one in each for found in islice(search(backend, one), most)]


def device_in(observation_id: str) -> str | None:
    """The device that an id names, which tells whose the observation is."""
    return match[3] if (match := _ID.fullmatch(observation_id)) else None


def read(backend: Backend, user_id: str, observation_id: str) -> Observation | None:
    if not (match := _ID.fullmatch(observation_id)):
        return None
    key, start_ms, device_id = match[1], int(match[2]), match[3]
    wanted = [measure for measure in measures.MEASURES if measure.key == key]
    is_instant = any(measure in measures.OF_SAMPLES for measure in wanted)
    dates = [DateCriterion("eq", start_ms, start_ms + 1)] if is_instant else []
    found = search(backend, Search(user_id, wanted, dates, device_id))
    return next((one for one in found if one.id == observation_id), None)


def _of_days_and_now(backend: Backend, terms: Search) -> Iterator[Observation]:
    if any(measure in terms.wanted for measure in measures.OF_DAYS):
        for summary in backend.summaries.overlapping(terms.user_id, Period.DAY, 0, LATEST_MS):
            yield from of_summary(summary, summary.device_id)
    if measures.LATEST_STATE in terms.wanted:
        for device in backend.devices.owned_by(terms.user_id):
            hours = backend.samples.hours(
                terms.user_id, 0, LATEST_MS, device_id=device.device_id, descending=True
            )
            if newest := next((hour.samples[-1] for hour in hours if hour.samples), None):
                yield from latest_state(newest.sample, device.device_id)


def _of_samples(backend: Backend, terms: Search) -> Iterator[Observation]:
    for hour in _hours(backend, terms):
        found = [one for kept in hour.samples for one in of_sample(kept.sample, kept.device_id)]
        yield from sorted(found, key=position_of, reverse=terms.descending)


def _hours(backend: Backend, terms: Search) -> Iterator[Hour]:
    from_ms, to_ms = _range_of(terms)
    rate, spo2 = measures.HEART_RATE in terms.wanted, measures.SPO2 in terms.wanted
    if from_ms >= to_ms or not (rate or spo2):
        return
    user_id, descending = terms.user_id, terms.descending
    hours = backend.samples.hours(
        user_id, from_ms, to_ms, device_id=terms.device_id, descending=descending
    )
    barren = 0
    for hour in hours:
        yield hour
        samples = (kept.sample for kept in hour.samples)
        barren += not any((rate and s.heart_rate) or (spo2 and s.spo2) for s in samples)
        if barren == _MOST_BARREN_HOURS:
            break
    else:
        return
    from_ms, to_ms = (
        (from_ms // HOUR_MS * HOUR_MS, hour.start_ms)
        if descending
        else (hour.start_ms + HOUR_MS, to_ms)
    )
    if from_ms < to_ms:
        for sums in backend.totals.between(
            user_id, Span.HOUR, from_ms, to_ms, descending=descending
        ):
            if (rate and sums.rollup.heart_rate) or (spo2 and sums.rollup.spo2):
                yield backend.samples.hour(user_id, sums.rollup.start_ms, terms.device_id)


def _range_of(terms: Search) -> tuple[int, int]:
    from_ms, to_ms = 0, LATEST_MS
    for date in terms.dates:
        from_ms, to_ms = date.narrowed(from_ms, to_ms)
    if terms.after and terms.descending:
        return from_ms, min(to_ms, terms.after[0] + 1)
    return max(from_ms, terms.after[0] if terms.after else 0), to_ms
