"""Pairing, device keys, and the body of every error that the API returns."""

from typing import Annotated

from pydantic import Field

from health_protocol.messages import Identifier, Message, UnixMs
from health_protocol.preferences import Preferences

# Room for a pairing or invitation code however it is spaced, and for a usual host name.
MAX_CODE_LENGTH = 64
MAX_DEVICE_NAME_LENGTH = 80

TypedCode = Annotated[str, Field(min_length=1, max_length=MAX_CODE_LENGTH)]


class PairRequest(Message):
    """The body of POST /devices/pair."""

    code: TypedCode
    name: Annotated[str, Field(min_length=1, max_length=MAX_DEVICE_NAME_LENGTH)]


class DeviceKey(Message):
    """A signing key; also the reply to POST /devices/{deviceId}/rotate."""

    key_id: Identifier
    secret: str = Field(repr=False)
    rotate_after_ms: UnixMs


class Pairing(Message):
    """The reply to POST /devices/pair. `model_public_key` (PEM) verifies model manifests."""

    user_id: Identifier
    device_id: Identifier
    key: DeviceKey
    preferences: Preferences = Preferences()
    model_public_key: str | None = None


class Problem(Message):
    """An error. The code `stale_time` comes with `server_time_ms`, so that a device can recover."""

    code: str
    message: str
    field: str | None = None
    server_time_ms: UnixMs | None = None
