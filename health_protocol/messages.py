"""The base of every JSON message: snake_case in Python, camelCase on the wire."""

from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field
from pydantic.alias_generators import to_camel

# The last millisecond of 2199: far enough for any clock, and safe for every date library.
LATEST_MS = 7_258_118_399_999

Identifier = Annotated[str, Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$")]
Sha256 = Annotated[str, Field(pattern=r"^[0-9a-f]{64}$")]
UnixMs = Annotated[int, Field(ge=0, le=LATEST_MS)]


class Message(BaseModel):
    """An immutable record. Unknown fields are passed over, so that either end can be the newer."""

    model_config = ConfigDict(
        alias_generator=to_camel,
        validate_by_name=True,
        serialize_by_alias=True,
        allow_inf_nan=False,
        frozen=True,
        defer_build=True,
    )

    def to_json(self) -> dict[str, Any]:
        """The wire form, without the fields that are unset."""
        return self.model_dump(mode="json", exclude_none=True)
