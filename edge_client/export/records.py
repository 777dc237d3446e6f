"""Alerts and daily summaries as CSV or JSON lines."""

import csv
import json
from collections.abc import Iterable
from datetime import tzinfo
from typing import TextIO

from edge_client.export.rows import spreadsheet_text
from edge_client.zones import offset_s_at
from health_protocol.alerts import Alert
from health_protocol.messages import Message
from health_protocol.times import iso_time


def write_records(
    stream: TextIO, kind: type[Message], records: Iterable[Message], zone: tzinfo, *, as_csv: bool
) -> int:
    """Write every field under its JSON name, and return how many records there were."""
    names = [field.alias or name for name, field in kind.model_fields.items()]
    names = ["timestamp", *names] if kind is Alert else names
    writer = csv.writer(stream, lineterminator="\n")
    if as_csv:
        writer.writerow(names)
    count = 0
    for record in records:
        document = record.to_json()
        if isinstance(record, Alert):
            offset_s = offset_s_at(record.timestamp_ms, zone)
            document = {"timestamp": iso_time(record.timestamp_ms, offset_s), **document}
        if as_csv:
            writer.writerow(_cell(document.get(name)) for name in names)
        else:
            stream.write(json.dumps(document) + "\n")
        count += 1
    return count


def _cell(value: object) -> str:
    if value is None:
        return ""
    return spreadsheet_text(value) if isinstance(value, str) else json.dumps(value)
