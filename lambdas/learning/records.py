"""The record of each run of the loop: what was asked, how far it is, and how it ended."""

import hashlib
from collections.abc import Iterator
from datetime import UTC, datetime
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, model_validator

from health_protocol.messages import Identifier, Message
from health_protocol.times import DAY_MS
from health_protocol.validation import Validation
from lambdas.learning.tasks import GIVEN, PERSONAL, TASKS
from lambdas.storage.objects import Objects

if TYPE_CHECKING:
    from mypy_boto3_s3 import S3Client

RUNS_PREFIX = "runs/"
JOBS_PREFIX = "jobs/"
RUN_ID_PATTERN = r"\d{8}-\d{6}-[0-9a-f]{6}"
# An export, the wait for a spot instance and the job all fit in this.
LONGEST_RUN_MS = DAY_MS

# Within SageMaker's limits on hyperparameters.
_Parameters = Annotated[
    dict[Identifier, Annotated[str, Field(max_length=2500)]], Field(max_length=50)
]


class RunRequest(Message):
    """`candidate` is the hash of a model under `candidate_prefix`.

    With `launch` false, the run stops at `READY`, and whoever asked starts the job.
    """

    task: str = "anomaly"
    user_id: Identifier | None = None
    candidate: Annotated[str, Field(pattern=r"^[0-9a-f]{64}$")] | None = None
    parameters: _Parameters = Field(default_factory=dict)
    launch: bool = True

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.task not in TASKS:
            raise ValueError(f"there is no task {self.task!r}; there are {', '.join(TASKS)}")
        if (self.task == PERSONAL) != bool(self.user_id):
            raise ValueError(f"the task {PERSONAL}, and no other, takes a wearer")
        if (self.task == GIVEN) != bool(self.candidate):
            raise ValueError(f"the task {GIVEN}, and no other, takes a candidate")
        return self

    def run_id(self, at_ms: int) -> str:
        """The same for an event that is delivered twice."""
        digest = hashlib.sha256(self.model_dump_json().encode()).hexdigest()
        return f"{datetime.fromtimestamp(at_ms / 1000, UTC):%Y%m%d-%H%M%S}-{digest[:6]}"


class Side(Message):
    """How much one side of the split has."""

    people: int = 0
    minutes: int = 0


class Progress(Message):
    """How far an export is. `share` of the wearers are taken.

    The person after `after_device_id` is in hand: `days` of them are done, and gave `minutes`.
    """

    share: float | None = None
    after_device_id: str | None = None
    in_hand: str | None = None
    days: int = 0
    minutes: int = 0
    training: Side = Side()
    held_out: Side = Side()


class JobPlan(Message):
    """All that any launcher needs. `channels` and the `_uri` fields are S3 addresses."""

    name: str
    image: str
    role_arn: str
    channels: dict[str, str]
    parameters: dict[str, str]
    output_uri: str
    checkpoint_uri: str


class State(StrEnum):
    EXPORTING = "exporting"
    READY = "ready"
    TRAINING = "training"
    SKIPPED = "skipped"
    FAILED = "failed"
    REJECTED = "rejected"
    KEPT = "kept"
    RELEASED = "released"

    @property
    def is_final(self) -> bool:
        return self not in (State.EXPORTING, State.READY, State.TRAINING)


class Run(Message):
    """`detail` says why it ended so. `based_on` is the fleet's version that it began from."""

    format_version: Literal[1] = 1
    id: str
    request: RunRequest
    started_at_ms: int
    state: State = State.EXPORTING
    detail: str = ""
    progress: Progress = Progress()
    plan: JobPlan | None = None
    based_on: str | None = None
    validation: Validation | None = None
    version: str | None = None

    @property
    def model(self) -> str:
        return TASKS[self.request.task].model

    def but(self, **changes: object) -> "Run":
        return self.model_copy(update=changes)

    def __str__(self) -> str:
        summary = f"{self.id} {self.request.task}: {self.state}"
        return f"{summary}: {self.detail}" if self.detail else summary


def candidate_prefix(sha256: str) -> str:
    return f"{JOBS_PREFIX}candidates/{sha256}/"


class Runs:
    """They lie outside what a job may write."""

    def __init__(self, s3: "S3Client", bucket: str) -> None:
        self._objects = Objects(s3, bucket, RUNS_PREFIX)

    def get(self, run_id: str) -> Run | None:
        stored = self._objects.get(f"{run_id}.json")
        return Run.model_validate_json(stored.content) if stored else None

    def save(self, run: Run) -> Run:
        self._objects.put(f"{run.id}.json", run.model_dump_json(exclude_none=True).encode())
        return run

    def newest_first(self) -> Iterator[Run]:
        names = reversed(self._objects.children())
        return filter(None, (self.get(name.removesuffix(".json")) for name in names))
