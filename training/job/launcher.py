"""Takes a run of a deployment from its request to its end, for `python -m training launch`."""

import json
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from edge_client.errors import InputError
from edge_client.inference import METADATA_FILE, MODEL_FILE, Model
from lambdas.learning.records import (
    LONGEST_RUN_MS,
    JobPlan,
    Run,
    RunRequest,
    Runs,
    State,
    candidate_prefix,
)
from ops.deployment import Deployment
from ops.errors import OpsError
from training.job.local import run_plan
from training.job.sdk import launch_with_sdk


class Launcher:
    """The backend exports and publishes, just as it does each week. Only the job starts here."""

    def __init__(self, deployment: Deployment) -> None:
        self._deployment = deployment
        self._s3 = deployment.client("s3")
        self._bucket = deployment.output("DataBucket")
        self._runs = Runs(self._s3, self._bucket)

    def upload(self, candidate: Model) -> None:
        described = json.dumps(candidate.metadata.to_json()).encode()
        for name, body in ((MODEL_FILE, candidate.content), (METADATA_FILE, described)):
            key = candidate_prefix(candidate.metadata.sha256) + name
            self._s3.put_object(Bucket=self._bucket, Key=key, Body=body)

    def prepare(self, request: RunRequest) -> Run:
        """Have the data exported. The run is then ready, unless it has ended."""
        (run_id,) = self._call(request.to_json() | {"action": "start", "launch": False})
        return self.wait(run_id, lambda state: state is not State.EXPORTING)

    def launch(self, run: Run) -> None:
        """On the local stack this returns when the run has ended; in AWS, when the job is made."""
        if run.plan is None or run.state.is_final:
            return
        self._runs.save(run.but(state=State.TRAINING))
        if self._deployment.emulator is None:
            self._start_in_aws(run.plan)
        else:
            self._run_here(run.plan)

    def wait(self, run_id: str, is_reached: Callable[[State], bool]) -> Run:
        deadline_s = time.monotonic() + LONGEST_RUN_MS / 1000
        while (run := self._runs.get(run_id)) and time.monotonic() < deadline_s:
            if is_reached(run.state):
                return run
            time.sleep(0.5 if self._deployment.emulator else 10)
        if run is None:
            raise InputError(f"there is no run {run_id!r}; see `python -m ops models runs`")
        raise OpsError(f"{run}, after a day; see the log of the Retrain function")

    def _start_in_aws(self, plan: JobPlan) -> None:
        is_started = False
        try:
            launch_with_sdk(plan, self._bucket)
            is_started = True
        finally:
            if not is_started:
                self._report_end(plan, "its launcher could not start it")

    def _run_here(self, plan: JobPlan) -> None:
        failure: str | None = "its launcher was interrupted"
        try:
            with TemporaryDirectory() as root:
                failure = run_plan(self._s3, plan, Path(root))
        finally:
            self._report_end(plan, failure)

    def _report_end(self, plan: JobPlan, failure: str | None) -> None:
        """Send the event that SageMaker would, or the run would stand as training for a day."""
        status = "Failed" if failure else "Completed"
        job = {"TrainingJobName": plan.name, "TrainingJobStatus": status, "FailureReason": failure}
        self._call({"detail": job})

    def _call(self, event: dict[str, object]) -> list[str]:
        reply = self._deployment.client("lambda").invoke(
            FunctionName=self._deployment.output("RetrainFunctionName"), Payload=json.dumps(event)
        )
        result = json.load(reply["Payload"])
        if reply.get("FunctionError"):
            raise OpsError(f"the Retrain function failed: {result.get('errorMessage')}")
        return list(result)
