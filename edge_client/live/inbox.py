"""Gathers the answers to alerts, wherever they were given, so that each counts once."""

import queue
from collections.abc import Sequence

from edge_client.live.recorder import Recorder
from health_protocol.alerts import Alert, AlertResponse

_ANSWERS_KEPT = 2_000


class Inbox:
    """Any thread may `put`; the sensing thread takes."""

    def __init__(self, recorder: Recorder) -> None:
        self._recorder = recorder
        self._given: queue.SimpleQueue[Alert] = queue.SimpleQueue()
        self._known: dict[str, AlertResponse] = {}

    def put(self, alert: Alert, response: AlertResponse) -> None:
        """An answer given at the monitor itself."""
        self._given.put(alert.answered(response))

    def take(self) -> list[Alert]:
        """The alerts with a new answer. Those that were `put` are saved now."""
        given = [self._given.get() for _ in range(self._given.qsize())]
        for alert in given:
            self._recorder.answer(alert)
        return self._news([*given, *self._recorder.answered_elsewhere()])

    def pass_over_stored(self) -> None:
        """For a pipeline that is about to read the store's answers itself."""
        self._news(self._recorder.answered_elsewhere())

    def _news(self, alerts: Sequence[Alert]) -> list[Alert]:
        """An alert also changes when its episode ends, which is no new answer."""
        news = []
        for alert in alerts:
            if self._known.pop(alert.id, None) != alert.response:
                news.append(alert)
            self._known[alert.id] = alert.response
            if len(self._known) > _ANSWERS_KEPT:
                del self._known[next(iter(self._known))]
        return news
