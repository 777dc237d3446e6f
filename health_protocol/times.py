"""Lengths of time, and instants as text, the same in every file and reply."""

from datetime import UTC, datetime, timedelta, timezone

MINUTE_MS = 60_000
HOUR_MS = 60 * MINUTE_MS
DAY_MS = 24 * HOUR_MS
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def local_time(time_ms: int, utc_offset_s: int | None) -> datetime:
    """An instant at a known offset from UTC."""
    zone = timezone(timedelta(seconds=utc_offset_s or 0))
    return (EPOCH + timedelta(milliseconds=time_ms)).astimezone(zone)


def iso_time(time_ms: int, utc_offset_s: int | None) -> str:
    """ISO 8601 with the wearer's offset, or UTC's where that is unknown."""
    moment = local_time(time_ms, utc_offset_s)
    return moment.isoformat(timespec="milliseconds" if time_ms % 1000 else "seconds")
