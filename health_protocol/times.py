"""Lengths of time, and instants as text, the same in every file and reply."""

from datetime import UTC, datetime, timedelta, timezone

MINUTE_MS = 60_000
HOUR_MS = 60 * MINUTE_MS
DAY_MS = 24 * HOUR_MS
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def iso_time(time_ms: int, utc_offset_s: int | None) -> str:
    """ISO 8601 with the wearer's offset, or UTC's where that is unknown."""
    zone = timezone(timedelta(seconds=utc_offset_s or 0))
    moment = (EPOCH + timedelta(milliseconds=time_ms)).astimezone(zone)
    return moment.isoformat(timespec="milliseconds" if time_ms % 1000 else "seconds")
