"""The nightly job: writes summaries into the store, and suggests sitting thresholds."""

from datetime import datetime, time, timedelta, tzinfo
from typing import Annotated

from pydantic import Field

from edge_client.settings import Section, Settings
from edge_client.store.store import Store
from edge_client.summaries.days import summarise
from edge_client.summaries.periods import combine_days, first_day_of
from edge_client.summaries.thresholds import keep_suggestion, suggest_thresholds
from health_protocol.messages import LATEST_MS, Message, UnixMs
from health_protocol.summaries import Period, Summary
from health_protocol.times import DAY_MS, HOUR_MS

_STORED_AS = "summaries"
_SUGGEST_FROM_MS = 7 * DAY_MS
# No local day reaches further than this from one of its instants.
_DAY_REACH_MS = 26 * HOUR_MS
_MONTH_REACH_MS = 33 * DAY_MS


class SummarySettings(Section):
    """`nightly_at` is the wearer's clock time, such as "02:00"."""

    nightly_at: Annotated[str, Field(pattern=r"^([01]\d|2[0-3]):[0-5]\d$")] = "02:00"


class _Progress(Message):
    """`until_ms` is the newest sample that the stored summaries hold."""

    ran_at_ms: UnixMs = 0
    until_ms: UnixMs = 0


def run_nightly_if_due(store: Store, settings: Settings, now_ms: int) -> bool:
    """Run the job if its time has come since it last ran, however long ago; say whether it did."""
    nightly_at = time.fromisoformat(settings.section("summaries", SummarySettings).nightly_at)
    if _last_due_ms(nightly_at, settings.zone(), now_ms) <= _progress(store).ran_at_ms <= now_ms:
        return False
    refresh_summaries(store, settings.zone())
    refresh_suggestion(store)
    store.values.put(_STORED_AS, _progress(store).model_copy(update={"ran_at_ms": now_ms}))
    return True


def refresh_summaries(store: Store, zone: tzinfo) -> None:
    """Bring the summaries up to the newest sample, today's unfinished one included."""
    latest_ms, until_ms = store.samples.latest_ms(), _progress(store).until_ms
    if latest_ms is None or latest_ms == until_ms:
        return
    # Progress beyond the newest sample is from a clock that was wrong, and vouches for nothing.
    summarise_range(store, zone, until_ms if until_ms < latest_ms else 0, latest_ms + 1)
    store.values.put(_STORED_AS, _progress(store).model_copy(update={"until_ms": latest_ms}))


def refresh_suggestion(store: Store) -> None:
    """Suggest thresholds from the newest week of samples."""
    if (latest_ms := store.samples.latest_ms()) is not None:
        week = store.samples.between(latest_ms - _SUGGEST_FROM_MS, latest_ms + 1)
        keep_suggestion(store, suggest_thresholds(week))


def summarise_range(store: Store, zone: tzinfo, start_ms: int, end_ms: int) -> None:
    """Write the days that a range touches, and their weeks and months. For after an import."""
    read = (max(0, start_ms - _DAY_REACH_MS), min(end_ms + _DAY_REACH_MS, LATEST_MS))
    summaries = summarise(store.samples.between(*read), store.alerts.between(*read), zone=zone)
    store_days(store, zone, [d for d in summaries if d.end_ms > start_ms and d.start_ms < end_ms])


def store_days(store: Store, zone: tzinfo, days: list[Summary]) -> None:
    """Write days, given oldest first, and add up their weeks and months anew."""
    if not days:
        return
    with store.transaction():
        for day in days:
            _put_unless_poorer(store, day)
        around = (days[0].start_ms - _MONTH_REACH_MS, days[-1].end_ms + _MONTH_REACH_MS)
        stored = store.summaries.between(Period.DAY, *around)
        for period in (Period.WEEK, Period.MONTH):
            touched = {first_day_of(period, day.first_day) for day in days}
            for summary in combine_days(period, stored, zone):
                if summary.first_day in touched:
                    _put_unless_poorer(store, summary)


def _put_unless_poorer(store: Store, summary: Summary) -> None:
    """Summaries outlive their samples, so a new one may rest on less than the one it replaces."""
    stored = store.summaries.get(summary.period, summary.first_day)
    if stored is None or summary.measured_minutes >= stored.measured_minutes:
        store.summaries.put(summary)


def _progress(store: Store) -> _Progress:
    return store.values.get(_STORED_AS, _Progress) or _Progress()


def _last_due_ms(nightly_at: time, zone: tzinfo, now_ms: int) -> int:
    today = datetime.fromtimestamp(now_ms / 1000, zone).date()
    times = (datetime.combine(today - timedelta(days=back), nightly_at, zone) for back in range(3))
    return next(due_ms for due in times if (due_ms := round(due.timestamp() * 1000)) <= now_ms)
