"""Alerts, with their all-clears and answers. Every change is a new revision, to be sent again."""

from collections.abc import Iterable, Sequence
from typing import TypeVar, cast

from edge_client.store.database import Database
from health_protocol.alerts import Alert, AlertResponse, Event, Severity

_E = TypeVar("_E", bound=Event)


def moved(event: _E, by_ms: int) -> _E:
    """The event with each of its times that much later."""
    times = {name: at for name, at in event if name.endswith("_ms") and at is not None}
    return cast(_E, event.model_copy(update={name: at + by_ms for name, at in times.items()}))


class Alerts:
    def __init__(self, database: Database) -> None:
        self._database = database

    def record(self, events: Sequence[Event]) -> None:
        """Store alerts, and mark the episodes that all-clears end. A repeat changes nothing."""
        if not events:
            return
        with self._database.writing():
            for event in events:
                if isinstance(event, Alert):
                    if self.get(event.id) is None:
                        self._write(event)
                    continue
                for alert in self._select("episode_id = ?", event.episode_id):
                    if alert.cleared_at_ms is None:
                        self._write(alert.model_copy(update={"cleared_at_ms": event.timestamp_ms}))

    def get(self, alert_id: str) -> Alert | None:
        return next(iter(self._select("id = ?", alert_id)), None)

    def between(self, start_ms: int, end_ms: int) -> list[Alert]:
        """Alerts raised from `start_ms` up to `end_ms`, oldest first."""
        return self._select("timestamp_ms >= ? AND timestamp_ms < ?", start_ms, end_ms)

    def respond(self, alert_id: str, response: AlertResponse) -> Alert | None:
        """Add an answer to an alert, and return it; None if there is no such alert."""
        with self._database.writing():
            alert = self.get(alert_id)
            if alert is None:
                return None
            if (answered := alert.answered(response)) != alert:
                self._write(answered)
            return answered

    def revision(self) -> int:
        """A number that grows with every change."""
        return int(self._database.run("SELECT ifnull(max(revision), 0) FROM alerts")[0][0])

    def changed_since(self, revision: int) -> tuple[list[Alert], int]:
        """The alerts that changed after a revision, and the revision to ask with next."""
        with self._database.reading():
            return self._select("revision > ?", revision), max(revision, self.revision())

    def unsent(self, critical_only: bool, limit: int) -> list[Alert]:
        """Alerts whose present state the backend lacks: the critical first, then the newest."""
        rows = self._database.run(
            "SELECT alert FROM alerts WHERE NOT sent AND critical >= ? "
            "ORDER BY critical DESC, timestamp_ms DESC LIMIT ?",
            (critical_only, limit),
        )
        return [Alert.model_validate_json(alert) for (alert,) in rows]

    def mark_sent(self, alerts: Iterable[Alert]) -> None:
        """Note that the backend has these, unless they have changed since they were read."""
        with self._database.writing():
            for alert in alerts:
                if self.get(alert.id) == alert:
                    self._database.run("UPDATE alerts SET sent = 1 WHERE id = ?", (alert.id,))

    def redate(self, start_ms: int, end_ms: int, by_ms: int) -> None:
        """Move the unsent alerts of a range. They keep their ids."""
        in_range = "NOT sent AND timestamp_ms >= ? AND timestamp_ms < ?"
        with self._database.writing():
            for alert in self._select(in_range, start_ms, end_ms):
                self._write(moved(alert, by_ms))

    def _select(self, condition: str, *parameters: object) -> list[Alert]:
        query = f"SELECT alert FROM alerts WHERE {condition} ORDER BY timestamp_ms, id"
        return [Alert.model_validate_json(row) for (row,) in self._database.run(query, parameters)]

    def _write(self, alert: Alert) -> None:
        self._database.run(
            "REPLACE INTO alerts (id, episode_id, timestamp_ms, critical, alert) "
            "VALUES (?, ?, ?, ?, ?)",
            (
                alert.id,
                alert.episode_id,
                alert.timestamp_ms,
                alert.severity is Severity.CRITICAL,
                alert.model_dump_json(exclude_none=True),
            ),
        )
