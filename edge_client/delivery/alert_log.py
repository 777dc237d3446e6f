"""Appends each alert to a file, as the JSON line that `vitaledge analyze --alerts` writes."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import tzinfo
from pathlib import Path

from edge_client.analysis.result import TimedAlert
from edge_client.delivery.courier import Courier, drain
from edge_client.errors import InputError
from edge_client.live.problems import Problems
from edge_client.zones import offset_s_at
from health_protocol.alerts import Alert, Event
from health_protocol.times import iso_time


def alert_line(alert: Alert, zone: tzinfo) -> str:
    when = iso_time(alert.timestamp_ms, offset_s_at(alert.timestamp_ms, zone))
    return json.dumps(TimedAlert(**dict(alert), timestamp=when).to_line())


@contextmanager
def alert_log(path: Path, zone: tzinfo, problems: Problems) -> Iterator[Callable[[Event], None]]:
    """The file is opened for each line, so that it can be rotated while the monitor runs."""

    def append(text: str) -> None:
        with path.open("a", encoding="utf-8") as file:
            file.write(text)

    def post(event: Event) -> None:
        if isinstance(event, Alert):
            courier.post(f"{alert_line(event, zone)}\n")

    try:
        append("")
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from error
    courier = Courier(str(path), append, problems)
    try:
        yield post
    finally:
        drain([courier])
