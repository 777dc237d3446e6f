"""The signed statement of which version of a model each device should run."""

import hashlib
import re
from typing import Annotated

from pydantic import Field, ValidationError

from health_protocol.errors import ProtocolError, UnsupportedVersionError
from health_protocol.messages import Identifier, Message, UnixMs
from health_protocol.metadata import ModelMetadata, SemVer

MANIFEST_VERSION = 1
# The signature covers this too, so that nothing else that the key signs can pass for a manifest.
_PURPOSE = b"vitaledge model manifest\n"


class Vector(Message):
    """A test vector: each output, flattened, for the inputs that `seed` stands for."""

    seed: Annotated[int, Field(ge=0, lt=2**32)]
    outputs: list[list[float]]


class Release(Message):
    """One version. `based_on` is the fleet's version from which a personal one was tuned."""

    metadata: ModelMetadata
    vectors: Annotated[list[Vector], Field(min_length=1, max_length=32)]
    based_on: SemVer | None = None

    @property
    def version(self) -> str:
        return self.metadata.version


class Rollout(Message):
    """A version on trial, at `percent` since `changed_at_ms`. Unless `held`, it widens."""

    release: Release
    percent: Annotated[int, Field(ge=1, le=100)]
    started_at_ms: UnixMs
    changed_at_ms: UnixMs
    held: bool = False

    def includes(self, device_id: str) -> bool:
        """A wider share keeps every device of a narrower one. Each version has others go first."""
        name = f"{self.release.metadata.name}/{self.release.version}/{device_id}"
        return int.from_bytes(hashlib.sha256(name.encode()).digest()[:8]) % 100 < self.percent


class Manifest(Message):
    """`serial` grows with every change, a rollback included: that is how a replay is known.

    With a `user_id` it is for that wearer's devices alone. `earlier` lists the former stable
    versions, oldest first, and `withdrawn` gives the reason for each that was taken back.
    """

    format_version: int = MANIFEST_VERSION
    name: Identifier
    serial: Annotated[int, Field(ge=0)]
    user_id: Identifier | None = None
    stable: Release | None = None
    rollout: Rollout | None = None
    earlier: list[SemVer] = Field(default_factory=list)
    withdrawn: dict[SemVer, str] = Field(default_factory=dict)

    def release_for(
        self, device_id: str | None, personal: "Manifest | None" = None
    ) -> Release | None:
        """What a device should run; with no device, the stable version.

        A wearer's own model comes first, unless the version that it was tuned from is withdrawn.
        """
        if personal and personal.stable and personal.stable.based_on not in self.withdrawn:
            return personal.stable
        if self.rollout and device_id and self.rollout.includes(device_id):
            return self.rollout.release
        return self.stable


class _Versioned(Message):
    format_version: int = 1


class SignedManifest(Message):
    """A manifest's JSON, and in base64 a DER ECDSA P-256 signature of `signed_bytes` of it."""

    document: str
    signature: str

    def unverified(self) -> Manifest:
        """What the document says, or a `ProtocolError`. A device checks the signature first."""
        try:
            version = _Versioned.model_validate_json(self.document).format_version
            if version > MANIFEST_VERSION:
                raise UnsupportedVersionError("manifest", version, MANIFEST_VERSION)
            return Manifest.model_validate_json(self.document)
        except ValidationError as error:
            raise ProtocolError.from_validation(error) from None


class ModelOffer(ModelMetadata):
    """An item of GET /models: what the caller should run, with the manifests that prove it."""

    manifest: SignedManifest
    personal_manifest: SignedManifest | None = None


class ModelRequest(Message):
    """The body of POST /models. Without a version, the one that the caller should run."""

    name: Identifier
    version: SemVer | None = None


class ModelDownload(Message):
    metadata: ModelMetadata
    url: str
    expires_at_ms: int


def signed_bytes(document: str) -> bytes:
    """What is signed. It holds a digest, since KMS signs at most 4,096 bytes."""
    return _PURPOSE + hashlib.sha256(document.encode(errors="replace")).digest()


def version_order(version: str) -> tuple[int, ...]:
    """A key by which 1.10.0 comes after 1.9.0. Whatever follows the third number is ignored."""
    return tuple(int(part) for part in re.findall(r"\d+", version)[:3])
