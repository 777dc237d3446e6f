"""Samples, alerts, summaries and models for the backend's tests."""

import hashlib
import random
from datetime import UTC, datetime

from health_protocol.alerts import Alert, AlertKind, Severity
from health_protocol.manifest import Release, Vector
from health_protocol.metadata import ModelMetadata
from health_protocol.samples import Activity, Sample
from health_protocol.summaries import Period, Summary
from health_protocol.times import DAY_MS


def resting(start_ms, count, step_ms=5000, **fields):
    """The same timestamp always gives the same sample."""
    times = range(start_ms, start_ms + count * step_ms, step_ms)
    usual = {"activity": Activity.REST}
    return [Sample(t, **{"heart_rate": 60 + t // 5000 * 7 % 23} | usual | fields) for t in times]


def moving(start_ms, count):
    """With noise in every motion field: 360 of them pack to about 4 KB."""
    samples = resting(start_ms, count)
    for sample in samples:
        noise = random.Random(sample.timestamp_ms % DAY_MS)
        for name in ("accel_x", "accel_y", "accel_z"):
            setattr(sample, name, round(noise.gauss(0, 4), 2))
        for name in ("gyro_x", "gyro_y", "gyro_z", "hjorth_activity"):
            setattr(sample, name, round(abs(noise.gauss(0, 2)), 2))
    return samples


def alert(time_ms, severity=Severity.CRITICAL, kind=AlertKind.HEART_RATE, **details):
    return Alert.raised(time_ms, kind, severity, "Heart rate 187 bpm at rest", **details)


def summary(start_ms, **fields):
    return Summary(
        period=Period.DAY,
        first_day=datetime.fromtimestamp(start_ms / 1000, UTC).date(),
        start_ms=start_ms,
        end_ms=start_ms + DAY_MS,
        **{"measured_minutes": 600} | fields,
    )


def release(version, content=b"weights", name="anomaly", **described):
    """A made-up model of one input and one output, as the registry describes it."""
    metadata = ModelMetadata(
        name=name,
        version=version,
        created_at="2025-01-01T00:00:00Z",
        framework="TensorFlow",
        framework_version="2.21",
        architecture="none",
        input_shapes=[[1]],
        output_shapes=[[1]],
        quantisation="int8",
        size_bytes=len(content),
        **{"sha256": hashlib.sha256(content).hexdigest()} | described,
    )
    return Release(metadata=metadata, vectors=[Vector(seed=0, outputs=[[1.0]])])
