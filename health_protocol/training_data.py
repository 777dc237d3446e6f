"""A person's data as it is exported for training, and the side of the split that they are on."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass

from pydantic import ValidationError

from health_protocol.alerts import Alert
from health_protocol.blocks import MAX_BLOCK_SAMPLES, decode_block, encode_block
from health_protocol.errors import ProtocolError
from health_protocol.framing import frame, unframe
from health_protocol.messages import Message
from health_protocol.samples import Sample

PIECE_VERSION = 1
PIECE_SUFFIX = ".piece"
_TAG = b"VET"
_LENGTH_BYTES = 4
_HELD_OUT_ONE_IN = 3


class _Header(Message):
    alerts: list[Alert]


@dataclass(frozen=True)
class Piece:
    """At most a day of one person: a frame of their alerts, then blocks behind their lengths."""

    samples: Sequence[Sample]
    alerts: Sequence[Alert]

    def encode(self) -> bytes:
        header = _Header(alerts=list(self.alerts)).model_dump_json(exclude_none=True)
        parts = [frame(_TAG, PIECE_VERSION, header.encode())]
        for start in range(0, len(self.samples), MAX_BLOCK_SAMPLES):
            block = encode_block(self.samples[start : start + MAX_BLOCK_SAMPLES])
            parts += [len(block).to_bytes(_LENGTH_BYTES), block]
        return b"".join(parts)

    @classmethod
    def decode(cls, content: bytes) -> "Piece":
        header, rest = unframe(content, _TAG, PIECE_VERSION, "training export")
        samples = []
        while rest:
            end = _LENGTH_BYTES + int.from_bytes(rest[:_LENGTH_BYTES])
            samples += decode_block(rest[_LENGTH_BYTES:end])
            rest = rest[end:]
        try:
            return cls(samples, _Header.model_validate_json(header).alerts)
        except ValidationError as error:
            raise ProtocolError.from_validation(error) from None


def is_held_out(user_id: str) -> bool:
    """Whether a person judges the fleet's models and never trains one. It must never change."""
    digest = hashlib.sha256(f"held-out/{user_id}".encode()).digest()
    return int.from_bytes(digest[:8]) % _HELD_OUT_ONE_IN == 0
