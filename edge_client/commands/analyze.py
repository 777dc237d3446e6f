"""`vitaledge analyze`."""

import gc
from contextlib import ExitStack
from pathlib import Path

import click

from edge_client.commands._file_options import (
    FileOptions,
    file_options,
    files_argument,
    placement_option,
)

_OUT = click.Path(path_type=Path, dir_okay=False, allow_dash=True)
# An analysis makes millions of short-lived objects and hardly a cycle. Looking for cycles after
# every 700, as Python does by default, takes a twentieth of its time.
_OBJECTS_A_COLLECTION = 50_000


@click.command("analyze")
@files_argument
@placement_option
@click.option("--samples", type=_OUT, metavar="OUT.csv", help="Write a row for each window.")
@click.option("--alerts", type=_OUT, metavar="OUT.jsonl", help="Write a line for each alert.")
@click.option("--report", type=_OUT, metavar="OUT.html", help="Write a page that prints well.")
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
@file_options
def command(
    files: tuple[Path, ...],
    placement: str,
    as_json: bool,
    reading: FileOptions,
    **asked: Path | None,
) -> None:
    """Go through one person's recordings as a monitor would have.

    Needs no account, network or earlier state, and leaves none.

    \b
    Examples:
      vitaledge analyze export.zip --report report.html
      vitaledge analyze strap.csv watch.csv --tz Europe/Oslo --alerts alerts.jsonl
      vitaledge analyze respeck.csv --placement chest --samples windows.csv
    """
    gc.set_threshold(_OBJECTS_A_COLLECTION)
    from edge_client.analysis.run import analyse
    from edge_client.analysis.text import describe
    from edge_client.export.destination import destination
    from edge_client.files.progress import progress_bar
    from edge_client.readings import Placement

    outputs = {name: path for name, path in asked.items() if path}
    _refuse_clashes(files, outputs)
    with ExitStack() as stack:
        streams = {name: stack.enter_context(destination(path)) for name, path in outputs.items()}
        recording = stack.enter_context(reading.open(files))
        result = analyse(
            recording,
            [click.format_filename(file.name or file) for file in files],
            Placement(placement),
            progress=stack.enter_context(progress_bar("Analysing")),
            **streams,
        )
    # The notes on the files have just been shown as warnings.
    others = result.model_copy(update={"notes": result.notes[len(recording.notes()) :]})
    click.echo(
        result.model_dump_json(indent=2) if as_json else describe(others),
        err=Path("-") in outputs.values(),
    )


def _refuse_clashes(files: tuple[Path, ...], outputs: dict[str, Path]) -> None:
    taken = {file.resolve(): "an input" for file in files}
    for name, path in outputs.items():
        if path.is_char_device():
            continue
        if path.resolve() in taken:
            raise click.UsageError(f"--{name} would overwrite {taken[path.resolve()]}")
        taken[path.resolve()] = f"the file of --{name}"
