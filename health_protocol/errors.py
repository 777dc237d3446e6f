"""The ways in which a message or a stored format can be unusable."""

from pydantic import ValidationError


class ProtocolError(ValueError):
    """Unusable data. `code` is stable, for programs; `field` names the culprit, if there is one."""

    code = "invalid_request"

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(f"{field}: {message}" if field else message)
        self.message = message
        self.field = field

    @classmethod
    def from_validation(cls, error: ValidationError) -> "ProtocolError":
        """The first fault that pydantic found, without the value, which may be health data."""
        first = error.errors(include_input=False, include_url=False)[0]
        # Our own validators' messages are whole sentences, and are shown to people.
        message = first["msg"].removeprefix("Value error, ")
        return cls(message, ".".join(str(part) for part in first["loc"]) or None)


class InvalidSampleError(ProtocolError):
    """A sample has a field that is missing, of the wrong type or out of range."""

    code = "invalid_sample"


class TooLargeError(ProtocolError):
    """Data goes past a documented limit."""

    code = "too_large"


class UnsupportedVersionError(ProtocolError):
    """Data was written by a newer release."""

    code = "unsupported_version"

    def __init__(self, what: str, found: int, newest: int) -> None:
        super().__init__(
            f"this {what} has format version {found}, and this release reads up to {newest}; "
            "upgrade vitaledge"
        )
