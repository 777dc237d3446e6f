"""What carers are told. No measurement appears unless the wearer has opted into that."""

from datetime import UTC, datetime
from enum import Enum, auto

from health_protocol.alerts import Alert, AlertKind, Severity
from health_protocol.times import MINUTE_MS
from lambdas.storage.people import Account
from lambdas.storage.topics import Notice

_WHAT = {
    AlertKind.FALL: "a possible fall",
    AlertKind.NO_SIGNAL: "a device that has gone silent",
}
# Even which signal it was is health information, and mail and SMS are not private.
_WHAT_ELSE = "an unusual reading"


class Occasion(Enum):
    NOW = auto()
    UNANSWERED = auto()
    EARLIER = auto()
    ENDED = auto()
    ENDED_UNANSWERED = auto()


def notice(
    occasion: Occasion, wearer: Account, alert: Alert, now_ms: int, dashboard_url: str | None
) -> Notice:
    what = _WHAT.get(alert.kind, _WHAT_ELSE)
    event = (
        f"{alert.severity} alert for {wearer.name}: {what}, {_when(alert.timestamp_ms, now_ms)}."
    )
    urgent = alert.severity is Severity.CRITICAL
    plea = "Please check on them" + (", and acknowledge the alert." if urgent else ".")
    subject, lines = {
        Occasion.NOW: (f"{alert.severity} alert", [event, plea]),
        Occasion.UNANSWERED: (f"{alert.severity} alert, still unanswered", [event, plea]),
        Occasion.EARLIER: (
            "an earlier alert",
            [f"Earlier {event}", "This is not a live alert. The dashboard lists any others."],
        ),
        Occasion.ENDED: ("an alert has ended", [f"Ended: {event}", plea]),
        Occasion.ENDED_UNANSWERED: ("an ended alert, still unanswered", [f"Ended: {event}", plea]),
    }[occasion]
    if wearer.preferences.sharing.values_in_notifications:
        lines.insert(1, alert.message)
    if dashboard_url:
        lines.append(dashboard_url)
    return Notice(subject=f"vitaledge: {subject}", text="\n".join(map(_printable, lines)))


def _when(time_ms: int, now_ms: int) -> str:
    minutes = max(now_ms - time_ms, 0) // MINUTE_MS
    if minutes < 2:
        ago = "just now"
    elif minutes < 120:
        ago = f"{minutes} minutes ago"
    elif minutes < 48 * 60:
        ago = f"{minutes // 60} hours ago"
    else:
        ago = f"{minutes // (24 * 60)} days ago"
    return f"{ago} ({datetime.fromtimestamp(time_ms // 1000, UTC):%d %b %H:%M} UTC)"


def _printable(line: str) -> str:
    return "".join(character if character.isprintable() else " " for character in line)
