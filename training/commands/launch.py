"""`python -m training launch`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from ops.commands._target import deployment_options, located
from training.commands._tools import ToolCommand

if TYPE_CHECKING:
    from edge_client.inference import Model
    from lambdas.learning.records import RunRequest

_FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)


@click.command("launch", cls=ToolCommand)
@deployment_options
@click.option("--task", help="What the job is to do.  [default: anomaly]")
@click.option("--wearer", metavar="USER_ID", help="Fine-tune the anomaly model for one wearer.")
@click.option("--candidate", type=_FOLDER, help="Train nothing, and put this model to the gate.")
@click.option("--set", "settings", metavar="NAME=VALUE", multiple=True, help="A hyperparameter.")
@click.option("--inputs", type=_FOLDER, help="Use no backend: a folder for each channel is here.")
@click.option("--out", type=click.Path(file_okay=False, path_type=Path), help="With --inputs.")
@click.option("--run", "run_id", hidden=True, help="Launch the job of a run that has its plan.")
def command(
    stage: str | None,
    local: bool,
    folder: Path,
    task: str | None,
    wearer: str | None,
    candidate: Path | None,
    settings: tuple[str, ...],
    inputs: Path | None,
    out: Path | None,
    run_id: str | None,
) -> None:
    """Run the weekly job now: export, train, convert, gate, and publish what passes.

    The job runs in SageMaker, or with --local as a process beside the local stack. Interrupting
    the wait for SageMaker stops nothing. The exit status is 0 only if a model passed the gate.

    \b
    Examples:
      python -m training launch --stage prod
      python -m training launch --local --wearer USER_ID
      python -m training launch --local --candidate /tmp/anomaly
    """
    from edge_client.inference import Model
    from lambdas.learning.records import State
    from training.job.launcher import Launcher

    model = Model.load(candidate) if candidate else None
    request = _request(task, wearer, model, settings)
    if inputs or out:
        if not (inputs and out and local):
            raise click.UsageError("--inputs, --out and --local go together")
        _run_on_folders(request, inputs, candidate, out)
        return
    with located(stage, local, folder) as deployment:
        launcher = Launcher(deployment)
        if model:
            launcher.upload(model)
        click.echo("Waiting for the export", err=True)
        run = launcher.wait(run_id, lambda _: True) if run_id else launcher.prepare(request)
        if not run.state.is_final:
            click.echo(f"Starting the job of {run.id}", err=True)
            launcher.launch(run)
        run = launcher.wait(run.id, lambda state: state.is_final)
    click.echo(str(run))
    if run.state not in (State.RELEASED, State.KEPT):
        raise click.exceptions.Exit(1)


def _request(
    task: str | None, wearer: str | None, candidate: "Model | None", settings: tuple[str, ...]
) -> "RunRequest":
    from pydantic import ValidationError

    from health_protocol.errors import ProtocolError
    from lambdas.learning.records import RunRequest
    from lambdas.learning.tasks import GIVEN, PERSONAL

    if not all("=" in setting for setting in settings):
        raise click.UsageError("--set takes NAME=VALUE")
    try:
        return RunRequest(
            task=task or (PERSONAL if wearer else GIVEN if candidate else "anomaly"),
            user_id=wearer,
            candidate=candidate.metadata.sha256 if candidate else None,
            parameters=dict(setting.split("=", 1) for setting in settings),
        )
    except ValidationError as error:
        raise click.UsageError(str(ProtocolError.from_validation(error))) from None


def _run_on_folders(request: "RunRequest", inputs: Path, candidate: Path | None, out: Path) -> None:
    from lambdas.learning.tasks import TASKS
    from training.job.folders import run_on_folders

    channels = {path.name: path for path in inputs.iterdir() if path.is_dir()}
    channels |= {"candidate": candidate} if candidate else {}
    parameters = request.parameters | {"task": request.task}
    verdict = run_on_folders(TASKS[request.task].model, parameters, channels, out)
    if isinstance(verdict, str):
        raise click.ClickException(f"skipped: {verdict}")
    if not verdict.passed:
        raise click.ClickException(f"rejected: {'; '.join(verdict.reasons)}")
    click.echo(f"Passed the gate. The model and the comparison are in {out}.")
