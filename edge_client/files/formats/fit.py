"""Garmin's FIT: heart rate from workouts and from all-day monitoring, and SpO2."""

import struct
from collections.abc import Iterator
from datetime import datetime
from typing import Any

import numpy as np

from edge_client.files.documents import Document
from edge_client.files.intake import Intake, Times
from edge_client.files.local_clock import unix_ms
from edge_client.readings import Channel
from edge_client.zones import QUARTER_HOUR_MS

# FIT counts seconds from 1989-12-31T00:00:00Z; below this count, from the device's power-on.
_FIT_EPOCH_S = 631_065_600
_FIRST_DATED_S = 0x10000000
# From midnight, a workout would be judged as a racing heart in the night.
_UNDATED_START = datetime.fromisoformat("1970-01-01T12:00")
_FIELDS = {
    "record": ("heart_rate", Channel.HEART_RATE),
    "monitoring": ("heart_rate", Channel.HEART_RATE),
    "spo2_data": ("reading_spo2", Channel.SPO2),
}
_READINGS_A_BATCH = 8192
_LONGEST_OFFSET_S = 15 * 3600
# What fitdecode raises, beside its own errors, on a file that contradicts its definitions.
_CONFUSION = (ValueError, TypeError, LookupError, AssertionError, ArithmeticError, struct.error)


def recognises(document: Document) -> bool:
    return document.head[8:12] == b".FIT" and document.head[0] in (12, 14)


def read(document: Document, intake: Intake) -> None:
    intake.place = "message"
    readings = _Readings(intake)
    time_s: int | None = None
    for name, fields in _messages(document, intake):
        if "timestamp" in fields:
            time_s = fields["timestamp"]
        elif "timestamp_16" in fields and time_s is not None:
            time_s += (fields["timestamp_16"] - time_s) & 0xFFFF
        if time_s is None:
            continue
        if "local_timestamp" in fields and "timestamp" in fields:
            readings.note_offset(fields["local_timestamp"] - time_s)
        if name in _FIELDS and _FIELDS[name][0] in fields:
            field, channel = _FIELDS[name]
            readings.add(channel, time_s, fields[field])
    readings.finish()


def _messages(document: Document, intake: Intake) -> Iterator[tuple[str, dict[str, Any]]]:
    import fitdecode

    count = 0
    with document.open() as stream:
        reader = fitdecode.FitReader(
            stream,
            processor=None,
            check_crc=fitdecode.CrcCheck.RAISE,
            error_handling=fitdecode.ErrorHandling.IGNORE,
        )
        try:
            for frame in reader:
                if isinstance(frame, fitdecode.FitDataMessage):
                    count += 1
                    yield frame.name, {f.name: f.value for f in frame if isinstance(f.value, int)}
        except fitdecode.FitEOFError as error:
            # A watch whose battery dies leaves such a file, and what it holds is sound.
            if not intake.rows:
                raise intake.error("is cut short", count + 1) from error
            intake.remark(f"is cut short after message {count:,}; what came before was read")
        except fitdecode.FitCRCError as error:
            raise intake.error("is damaged: its checksum is wrong; copy it again") from error
        except (fitdecode.FitError, *_CONFUSION) as error:
            raise intake.error("is damaged; copy it again", count + 1) from error


class _Readings:
    def __init__(self, intake: Intake) -> None:
        self._intake = intake
        self._pending: dict[Channel, list[tuple[int, int]]] = {}
        self._is_dated: bool | None = None
        self._first_s = self._last_s = 0
        self._offset_s: int | None = None

    def note_offset(self, offset_s: int) -> None:
        if abs(offset_s) <= _LONGEST_OFFSET_S and offset_s * 1000 % QUARTER_HOUR_MS == 0:
            self._offset_s = offset_s

    def add(self, channel: Channel, time_s: int, value: int) -> None:
        if self._is_dated is None:
            self._is_dated, self._first_s = time_s >= _FIRST_DATED_S, time_s
        is_other_clock = self._is_dated != (time_s >= _FIRST_DATED_S) or time_s >> 32
        if is_other_clock or (not self._is_dated and time_s < self._first_s):
            self._intake.remark("its clock was set midway; readings after that were left out")
            return
        self._intake.rows += 1
        self._last_s = max(self._last_s, time_s)
        self._pending.setdefault(channel, []).append((time_s, value))
        if len(self._pending[channel]) >= _READINGS_A_BATCH:
            self._flush()

    def finish(self) -> None:
        self._flush()
        if self._is_dated is False:
            self._intake.undated("its times count from the device's power-on")
        elif self._is_dated and self._offset_s is not None:
            time_s = np.arange(self._first_s, self._last_s + 1, 3600) + _FIT_EPOCH_S
            self._intake.add_offsets(
                Times(time_s * 1000, np.full(len(time_s), self._offset_s, float))
            )

    def _flush(self) -> None:
        noon_s = max(unix_ms(_UNDATED_START, self._intake.options.zone) // 1000, 0)
        origin_s = _FIT_EPOCH_S if self._is_dated else noon_s - self._first_s
        for channel, pairs in self._pending.items():
            time_s, values = np.array(pairs, np.float64).T
            self._intake.add(channel, Times((time_s + origin_s).astype(np.int64) * 1000), values)
        self._pending.clear()
