"""Reads a wearer's samples and roll-ups, a page at a time."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import StrEnum

from health_protocol.messages import LATEST_MS
from health_protocol.rollups import Rollup, roll_up_every
from health_protocol.times import HOUR_MS, MINUTE_MS
from lambdas.backend import Backend
from lambdas.errors import RefusedError
from lambdas.pages import Page, first_page
from lambdas.storage.samples import DeviceSample, Hour
from lambdas.storage.totals import Span
from lambdas.times import RETENTION_MS, floor_to

# A filter may find little in many hours; a page ends after this many, well within 29 s.
MAX_PAGE_HOURS = 200
# Minutes are summed on request: enough for a local day across a change of clocks.
MAX_MINUTES_SPAN_MS = 26 * HOUR_MS
_CURSOR = re.compile(r"(\d{1,13})-([\w.-]{0,64})", re.ASCII)

# A time and a device. With no device it lies before every sample of that time.
_Position = tuple[int, str]


class Resolution(StrEnum):
    RAW = "raw"
    MINUTE = "minute"
    HOUR = "hour"
    DAY = "day"


@dataclass(frozen=True)
class Selection:
    """Which of a wearer's samples: from `from_ms` and before `to_ms`."""

    user_id: str
    from_ms: int = 0
    to_ms: int = LATEST_MS + 1
    device_id: str | None = None
    anomalies_only: bool = False
    descending: bool = False


@dataclass(frozen=True)
class SamplePage:
    samples: list[DeviceSample]
    next_cursor: str | None


def samples(backend: Backend, selection: Selection, limit: int, cursor: str | None) -> SamplePage:
    """The next `limit` samples, ordered by time and then by device."""
    after = _position(cursor)
    found: list[DeviceSample] = []
    for count, hour in enumerate(_hours(backend, _narrowed(selection, after)), start=1):
        found += (
            s for s in _chosen(backend, hour, selection) if _is_past(s.position, after, selection)
        )
        if len(found) > limit:
            return SamplePage(found[:limit], _cursor(found[limit - 1].position))
        if count == MAX_PAGE_HOURS:
            edge_ms = hour.start_ms if selection.descending else hour.start_ms + HOUR_MS
            return SamplePage(found, _cursor((edge_ms, "")))
    return SamplePage(found, None)


def rollups(
    backend: Backend, selection: Selection, resolution: Resolution, limit: int, cursor: str | None
) -> Page[Rollup]:
    """The roll-ups that overlap the selection. `anomalies_only` keeps those that hold one."""
    after = _position(cursor)
    if resolution is Resolution.MINUTE:
        found = _minutes(backend, selection)
    elif selection.device_id:
        raise RefusedError("hours and days cover all of a wearer's devices", "deviceId")
    else:
        span, rest = Span[resolution.name], _narrowed(selection, after)
        kept = backend.totals.between(
            rest.user_id, span, floor_to(span, rest.from_ms), rest.to_ms, descending=rest.descending
        )
        found = (totals.rollup for totals in kept)
    return first_page(
        (
            (_cursor((rollup.start_ms, "")), rollup)
            for rollup in found
            if _is_past((rollup.start_ms, ""), after, selection)
            and (rollup.anomalies or not selection.anomalies_only)
        ),
        limit,
    )


def _minutes(backend: Backend, selection: Selection) -> Iterator[Rollup]:
    if selection.to_ms - selection.from_ms > MAX_MINUTES_SPAN_MS:
        most = MAX_MINUTES_SPAN_MS // HOUR_MS
        raise RefusedError(f"minutes need `from` and `to` at most {most} hours apart", "to")
    whole = replace(selection, from_ms=floor_to(MINUTE_MS, selection.from_ms), anomalies_only=False)
    for hour in _hours(backend, whole):
        minutes = roll_up_every(MINUTE_MS, (s.sample for s in _chosen(backend, hour, whole)))
        yield from reversed(minutes) if selection.descending else minutes


def _hours(backend: Backend, selection: Selection) -> Iterator[Hour]:
    return backend.samples.hours(
        selection.user_id,
        selection.from_ms,
        selection.to_ms,
        device_id=selection.device_id,
        with_anomalies=selection.anomalies_only,
        descending=selection.descending,
    )


def _chosen(backend: Backend, hour: Hour, selection: Selection) -> list[DeviceSample]:
    # A block lives until its last sample is too old.
    from_ms = max(selection.from_ms, backend.now_ms() - RETENTION_MS)
    chosen = [
        stored
        for stored in hour.samples
        if from_ms <= stored.sample.timestamp_ms < selection.to_ms
        and (stored.sample.is_anomalous or not selection.anomalies_only)
    ]
    return chosen[::-1] if selection.descending else chosen


def _narrowed(selection: Selection, after: _Position | None) -> Selection:
    if after is None:
        return selection
    time_ms, device_id = after
    if selection.descending:
        return replace(selection, to_ms=min(selection.to_ms, time_ms + bool(device_id)))
    return replace(selection, from_ms=max(selection.from_ms, time_ms))


def _is_past(position: _Position, after: _Position | None, selection: Selection) -> bool:
    return after is None or (position < after if selection.descending else position > after)


def _cursor(position: _Position) -> str:
    return f"{position[0]}-{position[1]}"


def _position(cursor: str | None) -> _Position | None:
    if cursor is None:
        return None
    if not (match := _CURSOR.fullmatch(cursor)):
        raise RefusedError("is not the nextCursor of an earlier page", "cursor")
    return int(match[1]), match[2]
