"""Takes in what a device sends. A receipt is made only when everything is stored."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from health_protocol.alerts import Severity
from health_protocol.batch import Batch, Envelope, Receipt, Rejection
from health_protocol.blocks import MAX_BLOCK_SAMPLES
from health_protocol.errors import InvalidSampleError, ProtocolError, TooLargeError
from health_protocol.fields import check_sample
from health_protocol.plain import parse_plain
from health_protocol.samples import Sample
from health_protocol.times import DAY_MS, HOUR_MS
from lambdas.backend import Backend
from lambdas.errors import ForbiddenError
from lambdas.logic import alerts, devices, episodes, profiles, silence
from lambdas.logic.callers import Device
from lambdas.storage.people import Account, DeviceChange
from lambdas.storage.samples import MAX_HOUR_SAMPLES
from lambdas.storage.summaries import DeviceSummary
from lambdas.times import RETENTION_MS

# Each costs a read and a write within API Gateway's 29 s. A batch of 360 samples always fits.
MAX_BATCH_HOURS = 400
# Further ahead than any time zone mistaken for UTC.
_MAX_AHEAD_MS = DAY_MS
# March 1973 in milliseconds, and the year 5138 in seconds.
_SURELY_SECONDS = 100_000_000_000


@dataclass
class _Sorted:
    """A batch's samples by their fate. `accepted` is keyed by position in the batch."""

    now_ms: int
    accepted: dict[int, Sample] = field(default_factory=dict)
    rejected: list[Rejection] = field(default_factory=list)
    expired: int = 0

    def add(self, index: int, sample: Sample) -> None:
        if sample.timestamp_ms > self.now_ms + _MAX_AHEAD_MS:
            raise InvalidSampleError("is in the future; check the device's clock", "timestamp")
        if sample.timestamp_ms < self.now_ms - RETENTION_MS:
            self.expired += 1
        else:
            self.accepted[index] = sample

    def reject(self, index: int, error: InvalidSampleError) -> None:
        self.rejected.append(Rejection(index=index, field=error.field, message=error.message))

    def check_spread(self) -> None:
        if len({s.timestamp_ms // HOUR_MS for s in self.accepted.values()}) > MAX_BATCH_HOURS:
            raise TooLargeError(f"a batch has samples in at most {MAX_BATCH_HOURS} different hours")


def take_batch(backend: Backend, device: Device, batch: Batch) -> Receipt:
    """A whole sync of the edge client."""
    envelope, account = batch.envelope, device.account
    _require_own(device, envelope.user_id, envelope.device_id)
    samples = _Sorted(backend.now_ms())
    for index, sample in enumerate(batch.samples):
        try:
            check_sample(sample)
            samples.add(index, sample)
        except InvalidSampleError as error:
            samples.reject(index, error)
    samples.check_spread()
    # A change that clashes with one made in the cloud must not block the device's queue.
    with suppress(ProtocolError):
        account = _take_preferences(backend, account, envelope)
    for alert in envelope.alerts:
        if account.preferences.sharing.samples or alert.severity is Severity.CRITICAL:
            alerts.receive(backend, device, alert)
    for summary in envelope.summaries:
        tagged = DeviceSummary(**dict(summary), device_id=device.device_id)
        backend.summaries.save(account.user_id, tagged)
    receipt = _store(backend, account, device.device_id, samples)
    silence.heard_from_client(backend, device.device_id, envelope.status)
    responses, until_ms = alerts.responses_for(backend, device, envelope.responses_after_ms)
    return receipt.model_copy(update={"responses": responses, "responses_until_ms": until_ms})


def take_plain(backend: Backend, device: Device, document: object) -> Receipt:
    """One sample in plain JSON, or a list of them. Alone, an invalid one is an error."""
    alone = not isinstance(document, list)
    documents: Sequence[object] = document if isinstance(document, list) else [document]
    if len(documents) > MAX_BLOCK_SAMPLES:
        raise TooLargeError(f"a batch holds at most {MAX_BLOCK_SAMPLES} samples")
    samples = _Sorted(backend.now_ms())
    for index, one in enumerate(documents):
        try:
            samples.add(index, _own_plain(device, one))
        except InvalidSampleError as error:
            if alone:
                raise
            samples.reject(index, error)
    samples.check_spread()
    episodes.raise_alerts(backend, device, samples.accepted.values())
    receipt = _store(backend, device.account, device.device_id, samples)
    if alone and receipt.rejected:
        raise InvalidSampleError(receipt.rejected[0].message, receipt.rejected[0].field)
    silence.heard_from_app(backend, device.device_id)
    return receipt


def _take_preferences(backend: Backend, account: Account, envelope: Envelope) -> Account:
    if (change := envelope.preferences) is None:
        return account
    if envelope.preferences_id is None:
        return profiles.change_preferences(backend, account, change)
    sent = DeviceChange(device_id=envelope.device_id, id=envelope.preferences_id, change=change)
    return profiles.change_preferences_once(backend, account, sent)


def _own_plain(device: Device, document: object) -> Sample:
    user_id, device_id, sample = parse_plain(document)
    _require_own(device, user_id, device_id)
    if sample.timestamp_ms < _SURELY_SECONDS:
        raise InvalidSampleError("must be in milliseconds, not seconds", "timestamp")
    return sample


def _require_own(device: Device, user_id: str, device_id: str) -> None:
    if user_id != device.account.user_id:
        raise ForbiddenError("a device writes for its own wearer only", "userId")
    devices.require_itself(device, device_id)


def _store(backend: Backend, account: Account, device_id: str, samples: _Sorted) -> Receipt:
    stored = duplicates = withheld = 0
    if account.preferences.sharing.samples:
        added = backend.samples.add(account.user_id, device_id, samples.accepted.values())
        full = InvalidSampleError(f"its hour has {MAX_HOUR_SAMPLES} samples already", "timestamp")
        unplaced = [i for i, s in samples.accepted.items() if s.timestamp_ms in added.no_room_ms]
        for index in unplaced:
            samples.reject(index, full)
        stored, duplicates = added.new, len(samples.accepted) - added.new - len(unplaced)
    else:
        withheld = len(samples.accepted)
    return Receipt(
        stored=stored,
        duplicates=duplicates,
        withheld=withheld,
        expired=samples.expired,
        rejected=sorted(samples.rejected, key=lambda rejection: rejection.index),
        preferences=account.preferences,
    )
