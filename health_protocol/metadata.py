"""What is said of a model file: the `metadata.json` beside each `model.tflite`."""

from typing import Annotated, Any

from pydantic import AwareDatetime, Field

from health_protocol.messages import Identifier, Message, Sha256

METADATA_VERSION = 1

SemVer = Annotated[str, Field(pattern=r"^\d{1,6}\.\d{1,6}\.\d{1,6}$")]


class ModelMetadata(Message):
    """Shapes are listed for each input and output, without the batch dimension.

    `normalisation` and `thresholds` belong to the stage that runs the model, and travel with the
    weights because they are only right for those.
    """

    format_version: int = METADATA_VERSION
    name: Identifier
    version: SemVer
    created_at: AwareDatetime
    framework: str
    framework_version: str
    architecture: str
    input_shapes: list[list[int]]
    output_shapes: list[list[int]]
    quantisation: str
    size_bytes: int
    sha256: Sha256
    labels: dict[str, list[str]] = Field(default_factory=dict)
    metrics: dict[str, float] = Field(default_factory=dict)
    normalisation: dict[str, Any] = Field(default_factory=dict)
    thresholds: dict[str, float] = Field(default_factory=dict)
    min_client_version: SemVer = "0.1.0"
