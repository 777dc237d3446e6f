"""One row for each sample, as CSV or JSON lines. Both read back in as recordings."""

import csv
import json
from collections.abc import Iterable
from typing import TextIO

from health_protocol.samples import Sample
from health_protocol.times import iso_time

_COLUMNS = (
    "timestamp",
    "heartRate",
    "spO2",
    "steps",
    "activityState",
    "anomalyScore",
    "isAnomalous",
)
_CHEST_COLUMNS = (*_COLUMNS, "posture", "breathing")
# A spreadsheet runs a cell that starts with one of these.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")
_CSV_FLAGS = {None: None, True: "true", False: "false"}


class CsvRows:
    """Writes the header at once, then rows as they come. Open `stream` with `newline=""`."""

    def __init__(self, stream: TextIO, *, chest: bool = False) -> None:
        self._writer = csv.writer(stream, lineterminator="\n")
        self._chest = chest
        self._writer.writerow(_CHEST_COLUMNS if chest else _COLUMNS)

    def write(self, samples: Iterable[Sample]) -> None:
        width = len(_CHEST_COLUMNS if self._chest else _COLUMNS)
        self._writer.writerows(_row(s, _CSV_FLAGS[s.is_anomalous])[:width] for s in samples)


class JsonRows:
    """Writes an object a line, with the CSV's column names. What was not measured is left out."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, samples: Iterable[Sample]) -> None:
        for sample in samples:
            cells = zip(_CHEST_COLUMNS, _row(sample, sample.is_anomalous), strict=True)
            self._stream.write(json.dumps({k: v for k, v in cells if v is not None}) + "\n")


def spreadsheet_text(text: str) -> str:
    """`text` as a CSV cell that a spreadsheet shows and does not run."""
    is_formula = text.startswith(_FORMULA_STARTS) or text.lstrip().startswith(_FORMULA_STARTS)
    return f"'{text}" if is_formula else text


def _row(sample: Sample, is_anomalous: object) -> tuple[object, ...]:
    # Only times, numbers and our own fixed words: nothing here needs `spreadsheet_text`.
    return (
        iso_time(sample.timestamp_ms, sample.utc_offset_s),
        sample.heart_rate,
        sample.spo2,
        sample.steps,
        sample.activity,
        sample.anomaly_score,
        is_anomalous,
        sample.posture,
        sample.breathing,
    )
