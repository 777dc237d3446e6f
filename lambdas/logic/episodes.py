"""Alerts for a watch app, which marks samples as anomalous and raises none of its own.

A run of such samples is one episode: one alert, and one more each time that it gets worse.
"""

from collections.abc import Iterable, Iterator

from health_protocol.alerts import AlertKind, Severity
from health_protocol.samples import Sample
from health_protocol.times import DAY_MS, MINUTE_MS
from lambdas.backend import Backend
from lambdas.logic.callers import Device
from lambdas.storage.alerts import AlertRecord, DeviceAlert, alert_key

# The scores at which the edge client's own alerts change severity.
_WARNING_SCORE, _CRITICAL_SCORE = 0.75, 0.9
# So long without an anomalous sample ends an episode.
_GAP_MS = 10 * MINUTE_MS
# An episode that lasts longer is worth a new alert.
_LONGEST_MS = DAY_MS


def raise_alerts(backend: Backend, device: Device, samples: Iterable[Sample]) -> None:
    """Without consent to share samples, only CRITICAL ones count."""
    shared = device.account.preferences.sharing.samples
    anomalous = sorted(
        (s for s in samples if s.is_anomalous and (shared or _severity(s) is Severity.CRITICAL)),
        key=lambda sample: sample.timestamp_ms,
    )
    if not anomalous:
        return
    nearby = backend.alerts.newest_first(
        device.account.user_id,
        anomalous[0].timestamp_ms - _LONGEST_MS,
        anomalous[-1].timestamp_ms + _GAP_MS + 1,
    )
    known = [record for _, record in nearby if record.alert.device_id == device.device_id]
    for run in _runs(anomalous):
        _record_run(backend, device, run, [record for record in known if _touches(record, run)])


def _record_run(
    backend: Backend, device: Device, run: list[Sample], episode: list[AlertRecord]
) -> None:
    worst = max(run, key=lambda sample: _severity(sample).rank)
    record = max(episode, key=lambda r: r.alert.severity.rank, default=None)
    if record is None or record.alert.severity.rank < _severity(worst).rank:
        alert = _alert(device, worst, run[0].timestamp_ms, record.alert if record else None)
        record = AlertRecord(alert=alert, raised_in_cloud=True)
    first = record

    def extended(stored: AlertRecord | None) -> AlertRecord:
        current = stored or first
        last_ms = max(current.last_anomaly_ms or 0, run[-1].timestamp_ms)
        return current.model_copy(update={"last_anomaly_ms": last_ms})

    key = alert_key(record.alert.timestamp_ms, record.alert.id)
    backend.alerts.modify(device.account.user_id, key, extended)


def _runs(samples: list[Sample]) -> Iterator[list[Sample]]:
    run = samples[:1]
    for sample in samples[1:]:
        if sample.timestamp_ms - run[-1].timestamp_ms > _GAP_MS:
            yield run
            run = []
        run.append(sample)
    yield run


def _touches(record: AlertRecord, run: list[Sample]) -> bool:
    return (
        record.last_anomaly_ms is not None
        and run[0].timestamp_ms <= record.last_anomaly_ms + _GAP_MS
        and (record.alert.started_at_ms or 0) <= run[-1].timestamp_ms + _GAP_MS
    )


def _severity(sample: Sample) -> Severity:
    if sample.anomaly_score is None:
        return Severity.WARNING
    if sample.anomaly_score > _CRITICAL_SCORE:
        return Severity.CRITICAL
    return Severity.WARNING if sample.anomaly_score > _WARNING_SCORE else Severity.INFO


def _alert(
    device: Device, sample: Sample, start_ms: int, before: DeviceAlert | None
) -> DeviceAlert:
    low_oxygen = bool(sample.spo2 and sample.spo2 < device.account.preferences.limits.low_spo2)
    values, figures = {}, []
    if sample.heart_rate:
        values["heart_rate_bpm"] = sample.heart_rate
        figures.append(f"heart rate {sample.heart_rate:.0f} bpm")
    if sample.spo2:
        values["spo2_percent"] = sample.spo2
        figures.append(f"SpO2 {sample.spo2:.0f}%")
    detail = f": {', '.join(figures)}" if figures else ""
    return DeviceAlert.raised(
        sample.timestamp_ms,
        AlertKind.SPO2 if low_oxygen else AlertKind.HEART_RATE,
        _severity(sample),
        f"The device marked a reading as unusual{detail}.",
        episode_id=before.episode_id if before else None,
        started_at_ms=before.started_at_ms if before else start_ms,
        activity=sample.activity,
        score=sample.anomaly_score,
        values=values,
        device_id=device.device_id,
    )
