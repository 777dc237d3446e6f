"""`vitaledge export`."""

import logging
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

import click

from edge_client.commands._file_options import parse_moment

if TYPE_CHECKING:
    from edge_client.export.stored import Content

_log = logging.getLogger(__name__)
_FORMAT_OF_SUFFIX = {".jsonl": "jsonl", ".ndjson": "jsonl", ".json": "fhir"}
# Such a name promises another format, and may well be the recording that was just imported.
_FOREIGN_SUFFIXES = {".fit", ".gz", ".html", ".pdf", ".tcx", ".xls", ".xlsx", ".xml", ".zip"}


@click.command("export")
@click.argument(
    "out", default="-", type=click.Path(path_type=Path, dir_okay=False, allow_dash=True)
)
@click.option(
    "--format",
    "form",
    type=click.Choice(["csv", "jsonl", "fhir"], case_sensitive=False),
    help="[default: jsonl for OUT.jsonl, fhir for OUT.json, else csv]",
)
@click.option(
    "--what",
    type=click.Choice(["samples", "alerts", "summaries"], case_sensitive=False),
    help="For csv and jsonl; a FHIR bundle has samples and summaries.  [default: samples]",
)
@click.option(
    "--from", "start", metavar="TIME", callback=parse_moment, help="From this date or time."
)
@click.option(
    "--to", "end", metavar="TIME", callback=parse_moment, help="Up to, but without, this one."
)
def command(
    out: Path,
    form: str | None,
    what: "Content | None",
    start: datetime | None,
    end: datetime | None,
) -> None:
    """Write what is stored to OUT, or to standard output.

    \b
    Examples:
      vitaledge export samples.csv
      vitaledge export alerts.jsonl --what alerts --from 2025-03-01 --to 2025-04-01
      vitaledge export bundle.json --format fhir
    """
    from edge_client.errors import InputError
    from edge_client.export.destination import destination
    from edge_client.export.stored import export_fhir, export_table
    from edge_client.files.faults import counted
    from edge_client.files.local_clock import unix_ms
    from edge_client.home import Home
    from edge_client.live.origin import demo_origin
    from edge_client.summaries.nightly import refresh_summaries
    from edge_client.sync.link import find_link
    from health_protocol.messages import LATEST_MS

    if not form and out.suffix.lower() in _FOREIGN_SUFFIXES:
        raise click.UsageError(
            f"export writes no {out.suffix} file; end the name in .csv, .jsonl or .json. "
            "To read a watch's export, use `vitaledge import` or `vitaledge analyze`."
        )
    form = form or _FORMAT_OF_SUFFIX.get(out.suffix.lower(), "csv")
    if form == "fhir" and what:
        raise click.UsageError("--what does not apply to a FHIR bundle; add --format jsonl or csv")
    home = Home.default()
    zone = home.settings.zone()
    span_ms = (unix_ms(start, zone) if start else 0, unix_ms(end, zone) if end else LATEST_MS)
    if span_ms[0] >= span_ms[1]:
        raise click.UsageError("--from must come before --to")
    if not home.store_file.exists():
        raise InputError("nothing is stored yet; start with `vitaledge monitor` or `import`")
    own_files = (home.store_file, home.settings.path, home.secrets.path)
    if out.resolve() in [file.resolve() for file in own_files]:
        raise click.UsageError(f"{click.format_filename(out)} is one of vitaledge's own files")
    with home.open_store() as store, destination(out) as stream:
        if origin := demo_origin(store):
            _log.warning("This is demonstration data (%s), not a wearer's own.", origin)
        if form == "fhir" or what == "summaries":
            refresh_summaries(store, zone)
        if form == "fhir":
            count = export_fhir(stream, store, span_ms, find_link(home))
        else:
            content = what or "samples"
            count = export_table(stream, store, content, span_ms, zone, as_csv=form == "csv")
    click.echo(f"Exported {counted(count, 'resource' if form == 'fhir' else 'row')}.", err=True)
