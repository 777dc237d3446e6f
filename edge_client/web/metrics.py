"""Samples, roll-ups, summaries and baselines, from the store."""

from collections.abc import Iterator
from itertools import groupby, islice
from typing import Annotated, Any, Literal

from pydantic import Field

from edge_client.export.stored import LOCAL_DEVICE, LOCAL_USER
from edge_client.pipeline import Pipeline
from edge_client.store.samples import Samples
from edge_client.summaries.nightly import refresh_summaries
from edge_client.web.replies import Call, page, route
from health_protocol.errors import ProtocolError
from health_protocol.messages import LATEST_MS, Message, UnixMs
from health_protocol.plain import to_plain
from health_protocol.rollups import Rollup, combine, roll_up_every
from health_protocol.samples import Sample
from health_protocol.summaries import Period
from health_protocol.times import DAY_MS, HOUR_MS

_STEPS_MS = {"minute": 60_000, "hour": HOUR_MS, "day": DAY_MS}
_MOST_MINUTES_MS = 26 * HOUR_MS  # any local day, as in the backend


class Between(Message):
    """A range of time; `to` is exclusive."""

    from_ms: UnixMs = Field(default=0, alias="from")
    to_ms: UnixMs = Field(default=LATEST_MS, alias="to")


class _MetricsQuery(Between):
    """The cursor is the timestamp of the next sample."""

    resolution: Literal["raw", "minute", "hour", "day"] = "raw"
    order: Literal["asc", "desc"] = "asc"
    anomalies_only: bool = False
    limit: Annotated[int, Field(ge=1, le=5000)] = 1000
    cursor: UnixMs | None = None


class _SummariesQuery(Between):
    period: Period = Period.DAY


def plain(sample: Sample) -> dict[str, Any]:
    return to_plain(sample, LOCAL_USER, LOCAL_DEVICE)


def _metrics(call: Call) -> dict[str, Any]:
    query, samples = call.query(_MetricsQuery), call.store.samples
    if query.resolution != "raw":
        rollups = _rollups(samples, query)[:: -1 if query.order == "desc" else 1]
        return page(r.to_json() for r in rollups if r.anomalies or not query.anomalies_only)
    if query.order == "asc":
        found = samples.between(max(query.from_ms, query.cursor or 0), query.to_ms)
    else:
        end_ms = query.to_ms if query.cursor is None else min(query.to_ms, query.cursor + 1)
        found = _newest_first(samples, query.from_ms, end_ms)
    wanted = (sample for sample in found if sample.is_anomalous or not query.anomalies_only)
    items = [plain(sample) for sample in islice(wanted, query.limit)]
    following = next(wanted, None)
    return page(items, following.timestamp_ms if following else None)


def _rollups(samples: Samples, query: _MetricsQuery) -> list[Rollup]:
    """Those that overlap the range, each of them whole."""
    step_ms = _STEPS_MS[query.resolution]
    start_ms, end_ms = query.from_ms // step_ms * step_ms, -(-query.to_ms // step_ms) * step_ms
    if query.resolution == "minute":
        if query.to_ms - query.from_ms > _MOST_MINUTES_MS:
            raise ProtocolError("minutes are given for at most 26 hours at a time", "to")
        return roll_up_every(step_ms, samples.between(start_ms, end_ms))
    hours = samples.hourly(start_ms, end_ms)
    groups = groupby(hours, lambda hour: hour.start_ms // step_ms * step_ms)
    return [combine(group_ms, list(group)) for group_ms, group in groups]


def _newest_first(samples: Samples, start_ms: int, end_ms: int) -> Iterator[Sample]:
    start_ms = max(start_ms, samples.earliest_ms() or 0)
    end_ms = min(end_ms, (samples.latest_ms() or 0) + 1)
    span_ms = HOUR_MS
    while end_ms > start_ms:
        found = list(samples.between(max(start_ms, end_ms - span_ms), end_ms))
        yield from reversed(found)
        end_ms -= span_ms
        span_ms = HOUR_MS if found else span_ms * 2


def _summaries(call: Call) -> dict[str, Any]:
    query = call.query(_SummariesQuery)
    refresh_summaries(call.store, call.home.settings.zone())
    summaries = call.store.summaries.between(query.period, query.from_ms, query.to_ms)
    return page(summary.to_json() for summary in summaries)


def _baselines(call: Call) -> dict[str, Any]:
    """What a monitor that started just after the newest sample would know."""
    preferences = call.home.settings.preferences()
    pipeline = Pipeline(zone=call.home.settings.zone(), preferences=preferences)
    pipeline.resume(call.store, (call.store.samples.latest_ms() or 0) + 1)
    baselines = page(baseline.to_json() for baseline in pipeline.baselines())
    return baselines | {"limits": preferences.limits.to_json()}


ROUTES = [
    route("GET", "/health/metrics", _metrics),
    route("GET", "/health/summaries", _summaries),
    route("GET", "/health/baselines", _baselines),
]
