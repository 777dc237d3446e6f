"""A run from its start to its job: the export, the check that there is enough, and the launch."""

import json
import os
from collections.abc import Callable
from itertools import takewhile

from lambdas.backend import Backend
from lambdas.learning import export, launching
from lambdas.learning.alarms import alarm
from lambdas.learning.records import (
    JOBS_PREFIX,
    LONGEST_RUN_MS,
    JobPlan,
    Run,
    RunRequest,
    Runs,
    State,
    candidate_prefix,
)
from lambdas.learning.tasks import TASKS
from lambdas.logic import models
from lambdas.storage import aws
from lambdas.storage.objects import Objects
from lambdas.storage.registry import PERSONAL_AREA
from lambdas.telemetry import logger

_LOOKED_BACK_MS = 3 * LONGEST_RUN_MS


def data_bucket() -> Objects:
    return Objects(aws.client("s3"), os.environ["DATA_BUCKET"])


def records() -> Runs:
    return Runs(aws.client("s3"), os.environ["DATA_BUCKET"])


def start(backend: Backend, request: RunRequest, at_ms: int | None = None) -> Run:
    """Begin a run, whose work is done in calls of its own. Asked twice, it begins once."""
    now_ms = backend.now_ms()
    run_id = request.run_id(at_ms or now_ms)
    run = records().get(run_id)
    if run is None:
        run = records().save(Run(id=run_id, request=request, started_at_ms=now_ms))
    if run.state is State.EXPORTING:
        _continue_later(run)
    return run


def carry_on(backend: Backend, run_id: str, has_time: Callable[[], bool]) -> Run | None:
    """Export for as long as there is time; once that is done, start the job or skip it."""
    run = records().get(run_id)
    if run is None or run.state is not State.EXPORTING:
        return run
    if TASKS[run.request.task].exports and not _lacks_areas(run):
        for progress in export.steps(backend, run):
            run = run.but(progress=progress)
            if not has_time():
                _continue_later(records().save(run))
                return run
    run = _planned(backend, run)
    if run.plan is None:
        return run
    if not run.request.launch:
        return records().save(run.but(state=State.READY))
    started = records().save(run.but(state=State.TRAINING))
    try:
        launching.launch(run.id, run.plan)
    except (*aws.AWS_FAILURES, OSError) as error:
        return end(run, State.FAILED, f"the job could not be started: {error}")
    return started


def end(run: Run, state: State, detail: str) -> Run:
    """Record how a run ended. The alarm comes first, so that a retry cannot leave it out."""
    run = run.but(state=state, detail="".join(c if c.isprintable() else " " for c in detail))
    if state is State.FAILED:
        alarm("retraining failed", f"{run}\nEvery device keeps the model that it has.")
    logger.info(str(run))
    return records().save(run)


def fail_overdue(backend: Backend) -> None:
    """Notice a run of which nothing more was heard."""
    now_ms = backend.now_ms()
    recent = takewhile(
        lambda r: now_ms - r.started_at_ms < _LOOKED_BACK_MS, records().newest_first()
    )
    for run in recent:
        if not run.state.is_final and now_ms - run.started_at_ms > LONGEST_RUN_MS:
            end(run, State.FAILED, f"it was still {run.state} after a day")


def _continue_later(run: Run) -> None:
    aws.client("lambda").invoke(
        FunctionName=os.environ["AWS_LAMBDA_FUNCTION_NAME"],
        InvocationType="Event",
        Payload=json.dumps({"action": "continue", "run": run.id}),
    )


def _lacks_areas(run: Run) -> bool:
    return bool(TASKS[run.request.task].areas) and not _area_channels(run)


def _area_channels(run: Run) -> dict[str, str]:
    """SageMaker fails a job that has an empty channel."""
    data, areas = data_bucket(), TASKS[run.request.task].areas
    return {area: data.uri(f"{area}/") for area in areas if data.has_any(f"{area}/")}


def _planned(backend: Backend, run: Run) -> Run:
    """The run with its plan, or else skipped."""
    task, user_id, data = TASKS[run.request.task], run.request.user_id, data_bucket()
    own = backend.personal_registry(user_id) if user_id else None
    if _lacks_areas(run):
        return end(run, State.SKIPPED, f"nobody has sent anything to {' or '.join(task.areas)}")
    if task.exports and (shortage := export.shortage(run)):
        return end(run, State.SKIPPED, shortage)
    if (current := models.current(backend.registry, own, task.model)) is None:
        return end(run, State.FAILED, f"the registry has no {task.model} model to start from")
    registry = own if own and current.based_on else backend.registry
    channels = {
        "source": os.environ["TRAINING_SOURCE_URI"],
        "current": registry.folder_uri(task.model, current.version),
        **_area_channels(run),
    }
    if task.exports:
        channels["people"] = data.uri(f"{export.AREA}/{user_id}/" if user_id else f"{export.AREA}/")
    if run.request.candidate:
        channels["candidate"] = data.uri(candidate_prefix(run.request.candidate))
    # What is learned from one person alone is theirs, and is erased with them.
    home = f"{PERSONAL_AREA}/{user_id}/{JOBS_PREFIX}" if user_id else JOBS_PREFIX
    plan = JobPlan(
        name=f"{os.environ['TRAINING_JOB_PREFIX']}-{run.id}",
        image=os.environ["TRAINING_IMAGE"],
        role_arn=os.environ["TRAINING_ROLE_ARN"],
        channels=channels,
        parameters=run.request.parameters | {"task": run.request.task, "run": run.id},
        output_uri=data.uri(f"{home}{run.id}"),
        checkpoint_uri=data.uri(f"{home}{run.id}/checkpoints"),
    )
    return run.but(plan=plan, based_on=current.based_on or current.version)
