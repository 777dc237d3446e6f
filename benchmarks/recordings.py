"""Simulated recordings of any length. They serve speed and size only, never accuracy."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from edge_client.readings import Channel, Readings
from edge_client.sensors.simulated_motion import MOTION_HZ
from edge_client.sensors.simulator import Simulator
from health_protocol.samples import DEFAULT_WINDOW_S
from health_protocol.times import DAY_MS

TO_10_HZ = MOTION_HZ // 10
WINDOW_MS = DEFAULT_WINDOW_S * 1000
START_MS = 1_767_571_200_000  # Monday 2026-01-05, 00:00 UTC
_VITALS = {"heart_rate": Channel.HEART_RATE, "spo2": Channel.SPO2, "steps": Channel.STEPS}


def simulated(days: float, motion: bool = True, start_ms: int = START_MS) -> Simulator:
    return Simulator(start_ms, start_ms + round(days * DAY_MS), motion=motion)


def window_by_window(chunks: Iterable[Readings]) -> Iterator[Readings]:
    """The readings as a live monitor gets them."""
    for chunk in chunks:
        first_ms = min(int(series.time_ms[0]) for series in chunk.series.values())
        for start_ms in range(first_ms, chunk.until_ms, WINDOW_MS):
            span = (start_ms, start_ms + WINDOW_MS)
            parts = {c: s[slice(*s.time_ms.searchsorted(span))] for c, s in chunk.series.items()}
            yield Readings(parts, start_ms + WINDOW_MS)


def write_csv(path: Path, days: float, motion: bool, start_ms: int = START_MS) -> Path:
    """Heart rate, SpO2 and steps every 5 s; with `motion`, on rows of six axes at 10 Hz."""
    with path.open("wb") as file:
        for number, readings in enumerate(simulated(days, motion, start_ms)):
            options = pyarrow.csv.WriteOptions(include_header=number == 0)
            pyarrow.csv.write_csv(_table(readings, motion), file, options)
    return path


def _table(readings: Readings, motion: bool) -> pa.Table:
    sample_ms = readings.series[Channel.STEPS].time_ms
    row_ms = readings.series[Channel.ACCEL].time_ms[::TO_10_HZ] if motion else sample_ms
    columns = {"timestamp": row_ms}
    for name, channel in _VITALS.items():
        series = readings.series[channel]
        values = np.interp(row_ms, series.time_ms, series.values).round()
        columns[name] = pa.array(values, mask=~np.isin(row_ms, sample_ms))
    for prefix, channel in (("a", Channel.ACCEL), ("g", Channel.GYRO)) if motion else ():
        for axis, values in zip("xyz", readings.series[channel].values[::TO_10_HZ].T, strict=True):
            columns[prefix + axis] = values.round(2)
    return pa.table(columns)
