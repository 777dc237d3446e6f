"""Time zones by name, and their offsets."""

import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from edge_client.errors import InputError

_OFFSET = re.compile(r"(?:UTC)?([+-])([01]?\d|2[0-3])(?::?([0-5]\d))?")
# Zones change their offset on the quarter hour only.
QUARTER_HOUR_MS = 900_000


def find_zone(name: str | None) -> tzinfo:
    """A zone such as `Europe/Oslo`, `UTC` or `+05:30`; without a name, the machine's."""
    try:
        if not name:
            import tzlocal

            return tzlocal.get_localzone()
        if match := _OFFSET.fullmatch(name):
            sign, hours, minutes = match.groups()
            offset = timedelta(hours=int(hours), minutes=int(minutes or 0))
            return timezone(-offset if sign == "-" else offset)
        return UTC if name.upper() in ("UTC", "Z") else _named(name)
    except (ZoneInfoNotFoundError, ValueError, OSError) as error:
        what = f"{name!r} is not a time zone" if name else "the machine's time zone is unknown"
        raise InputError(f"{what}; name one such as Europe/Oslo, UTC or +05:30") from error


def _named(name: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except ZoneInfoNotFoundError:
        known = {zone.lower(): zone for zone in available_timezones()}
        return ZoneInfo(known.get(name.lower(), name))


def offset_s_at(time_ms: int, zone: tzinfo) -> int:
    """A zone's offset from UTC at an instant."""
    offset = datetime.fromtimestamp(time_ms / 1000, zone).utcoffset()
    return int(offset.total_seconds()) if offset else 0
