"""Device keys: their making, rotation and overlap."""

import secrets

from health_protocol.devices import DeviceKey
from health_protocol.times import DAY_MS
from lambdas.backend import Backend
from lambdas.errors import ConflictError
from lambdas.storage.devices import DeviceRecord, SealedKey

ROTATE_AFTER_MS = 30 * DAY_MS
# A device that goes offline on the day that it should have rotated has five months to come back.
KEY_LIFE_MS = 180 * DAY_MS
# Once the new key is in use, for requests in flight and for a second process on the device.
OVERLAP_MS = DAY_MS


def new_key(backend: Backend, device_id: str) -> SealedKey:
    now_ms = backend.now_ms()
    return SealedKey(
        key_id=f"k{secrets.token_hex(4)}",
        sealed=backend.vault.seal(device_id, secrets.token_urlsafe(32)),
        rotate_after_ms=now_ms + ROTATE_AFTER_MS,
        expires_at_ms=now_ms + KEY_LIFE_MS,
    )


def opened(backend: Backend, device_id: str, key: SealedKey) -> DeviceKey:
    secret = backend.vault.unseal(device_id, key.sealed)
    return DeviceKey(key_id=key.key_id, secret=secret, rotate_after_ms=key.rotate_after_ms)


def rotate(backend: Backend, device_id: str, key_id: str) -> DeviceKey:
    """The key that follows `key_id`: the same one, until it is used, in case a reply is lost."""

    def with_successor(record: DeviceRecord) -> DeviceRecord:
        newest = record.keys[-1]
        if newest.key_id != key_id:
            return record
        return record.model_copy(update={"keys": [newest, new_key(backend, device_id)]})

    record = backend.devices.modify(device_id, with_successor)
    if record is None or record.keys[-1].used:
        raise ConflictError("this key has been replaced; sign with the newer one")
    return opened(backend, device_id, record.keys[-1])


def note_first_use(backend: Backend, device_id: str, key_id: str) -> None:
    """The device evidently holds this key, so the one before it can run out."""
    ends_at_ms = backend.now_ms() + OVERLAP_MS

    def settled(record: DeviceRecord) -> DeviceRecord:
        *older, newest = record.keys
        if newest.key_id != key_id:
            return record
        kept = [
            key.model_copy(update={"expires_at_ms": min(key.expires_at_ms, ends_at_ms)})
            for key in older
        ]
        return record.model_copy(update={"keys": [*kept, newest.model_copy(update={"used": True})]})

    backend.devices.modify(device_id, settled)
