"""A study's plan, and a take: one participant's labelled motion for one activity and placement."""

import hashlib
import math
import struct
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, ConfigDict, Field, ValidationError, model_validator

from health_protocol.errors import ProtocolError
from health_protocol.framing import frame, unframe
from health_protocol.messages import Message, Sha256, UnixMs

STUDY_VERSION = 1
TAKE_VERSION = 1
TAKE_SUFFIX = ".take"
TAKE_MEDIA_TYPE = "application/vnd.vitaledge.take"
# Lower case and without dots, so that names can be joined into a file name on any system.
NAME_PATTERN = r"^[a-z0-9][a-z0-9_-]{0,39}$"
# A take keeps under twice its planned rate, and must unpack within the protocol's 2 MB.
MAX_PLANNED_READINGS = 30_000
# Far beyond any sensor, in m/s² or rad/s.
_LARGEST_VALUE = 10_000
# Shorter than a window, so that none is empty.
_LONGEST_GAP_MS = 4000
_LONGEST_S = 1800
_TAG = b"VEK"
# Milliseconds since the start, acceleration in m/s² with gravity, then rotation in rad/s.
READING = struct.Struct("<I6f")


def _plain_text(text: str) -> str:
    if not text.replace("\n", "").isprintable():
        raise ValueError("must hold no control characters")
    return text.strip()


Name = Annotated[str, Field(pattern=NAME_PATTERN)]
_Text = Annotated[str, Field(min_length=1, max_length=8000), AfterValidator(_plain_text)]
ActivityClass = Literal["Rest", "Walk", "Run", "Exercise", "Other"]


class Site(StrEnum):
    WRIST = "wrist"
    CHEST = "chest"
    WAIST = "waist"
    ANKLE = "ankle"
    OTHER = "other"


class _Strict(Message):
    """Written by hand, so a misspelt key is an error."""

    model_config = ConfigDict(extra="forbid")


class StudyPlacement(_Strict):
    name: Name
    site: Site
    rate_hz: Annotated[float, Field(ge=10, le=200)]
    instruction: _Text | None = None


class StudyActivity(_Strict):
    name: Name
    counts_as: ActivityClass
    seconds: Annotated[int, Field(ge=10, le=_LONGEST_S)] = 60
    instruction: _Text | None = None


class Study(_Strict):
    """Each participant does each activity with the sensor at each placement."""

    version: Literal[1]
    name: Name
    consent: _Text
    participants: Annotated[list[Name], Field(min_length=1, max_length=2000)]
    placements: Annotated[list[StudyPlacement], Field(min_length=1, max_length=10)]
    activities: Annotated[list[StudyActivity], Field(min_length=1, max_length=30)]
    prepare_s: Annotated[int, Field(ge=0, le=600)] = 10

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        for kind, names in (
            ("participant", self.participants),
            ("placement", [placement.name for placement in self.placements]),
            ("activity", [activity.name for activity in self.activities]),
        ):
            if twice := [a for a, b in pairwise(sorted(names)) if a == b]:
                raise ValueError(f"the {kind} {twice[0]} is listed twice")
        longest_s = int(MAX_PLANNED_READINGS / max(p.rate_hz for p in self.placements))
        if long := [a.name for a in self.activities if a.seconds > longest_s]:
            raise ValueError(
                f"at this rate an activity lasts at most {longest_s} s; split {long[0]}"
            )
        return self

    @property
    def consent_sha256(self) -> str:
        return hashlib.sha256(self.consent.encode()).hexdigest()


class Consent(Message):
    """The text that the participant agreed to, and when."""

    text_sha256: Sha256
    given_at_ms: UnixMs


class TakeHeader(Message):
    """Without `has_gyroscope`, each rotation is zero."""

    study: Name
    participant: Name
    placement: Name
    site: Site
    activity: Name
    counts_as: ActivityClass
    started_at_ms: UnixMs
    has_gyroscope: bool
    consent: Consent

    @property
    def file_name(self) -> str:
        return take_name(self.study, self.participant, self.placement, self.activity)


@dataclass(frozen=True)
class Take:
    """A frame with the header's JSON, then a frame of `READING`s in time order."""

    header: TakeHeader
    packed: bytes

    def readings(self) -> Sequence[tuple[float, ...]]:
        return list(READING.iter_unpack(self.packed))

    def encode(self) -> bytes:
        parts = (self.header.model_dump_json().encode(), self.packed)
        return b"".join(frame(_TAG, TAKE_VERSION, part) for part in parts)

    @classmethod
    def decode(cls, content: bytes) -> Self:
        """A take whose every reading has been checked, or a `ProtocolError`."""
        header, rest = unframe(content, _TAG, TAKE_VERSION, "study take")
        packed, rest = unframe(rest, _TAG, TAKE_VERSION, "study take")
        if rest or len(packed) % READING.size or len(packed) < 2 * READING.size:
            raise ProtocolError("the study take does not hold whole readings")
        try:
            take = cls(TakeHeader.model_validate_json(header), packed)
        except ValidationError as error:
            raise ProtocolError.from_validation(error) from None
        readings = take.readings()
        if not all(math.hypot(*reading[1:]) <= _LARGEST_VALUE for reading in readings):
            raise ProtocolError("the study take holds an impossible reading")
        if not all(0 <= b[0] - a[0] <= _LONGEST_GAP_MS for a, b in pairwise(readings)):
            raise ProtocolError("the study take's readings are out of order, or have a gap")
        if readings[-1][0] > 1000 * _LONGEST_S:
            raise ProtocolError(f"the study take lasts over {_LONGEST_S} s")
        return take


def take_name(study: str, participant: str, placement: str, activity: str) -> str:
    """The same on the device and in the cloud, so that a second take replaces the first."""
    return f"{takes_prefix(study, participant)}{placement}.{activity}{TAKE_SUFFIX}"


def takes_prefix(study: str, participant: str | None = None) -> str:
    """How the names of a study's takes begin; or those of one participant's."""
    return f"{study}.{participant}." if participant else f"{study}."
