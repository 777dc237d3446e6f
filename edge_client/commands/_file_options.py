"""The options of every command that reads files, and opening the files with them."""

import functools
import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime, tzinfo
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from edge_client.files.options import AccelUnit, DateOrder
from edge_client.zones import find_zone

if TYPE_CHECKING:
    from edge_client.files.recording import Recording

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class FileOptions:
    """What the user said about their files. `tz` is None unless they named a zone."""

    tz: tzinfo | None = None
    columns: tuple[tuple[str, str], ...] = ()
    date_order: DateOrder | None = None
    accel_unit: AccelUnit | None = None
    start: datetime | None = None

    def open(
        self, paths: Sequence[Path], zone: tzinfo | None = None, *, low_memory: bool = False
    ) -> "Recording":
        """Read the files, with a progress bar and their notes on standard error.

        The zone is `--tz`, else `zone`, else the machine's; `Recording.zone` says which.
        """
        from edge_client.files.progress import progress_bar
        from edge_client.files.recording import open_recording

        with progress_bar("Reading") as progress:
            recording = open_recording(
                paths,
                zone=self.tz or zone or find_zone(None),
                columns=self.columns,
                date_order=self.date_order,
                accel_unit=self.accel_unit,
                start=self.start,
                low_memory=low_memory,
                progress=progress,
            )
        for note in recording.notes():
            _log.warning("%s", note)
        return recording


def _parse_zone(
    _context: click.Context, _option: click.Parameter, name: str | None
) -> tzinfo | None:
    return find_zone(name) if name else None


def parse_moment(
    _context: click.Context, _option: click.Parameter, text: str | None
) -> datetime | None:
    """A click callback for an ISO 8601 date or time, with or without an offset."""
    if text is None:
        return None
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise click.BadParameter(f"{text!r} is not a time such as 2025-03-01T07:30") from None
    if not 1970 <= moment.year < 2200:
        raise click.BadParameter(f"{text!r} is not between 1970 and 2199")
    return moment


def _parse_columns(
    _context: click.Context, _option: click.Parameter, texts: tuple[str, ...]
) -> tuple[tuple[str, str], ...]:
    pairs = []
    for text in texts:
        # A single pair may have commas in its column's name.
        for pair in text.split(",") if text.count("=") > 1 else [text]:
            meaning, equals, name = pair.partition("=")
            if not (meaning.strip() and equals and name.strip()):
                raise click.BadParameter(f"{pair!r} is not MEANING=NAME, as in heart_rate=Puls")
            pairs.append((meaning.strip(), name.strip()))
    return tuple(pairs)


files_argument = click.argument(
    "files", nargs=-1, required=True, metavar="FILE...", type=click.Path(path_type=Path)
)
placement_option = click.option(
    "--placement",
    type=click.Choice(["wrist", "chest"], case_sensitive=False),
    default="wrist",
    show_default=True,
    help="Where the motion sensor was worn.",
)
_OPTIONS = (
    click.option(
        "--tz",
        metavar="ZONE",
        callback=_parse_zone,
        help="The zone of times that state none, such as Europe/Berlin.  [default: this "
        "machine's; for import and monitor, the one in the settings]",
    ),
    click.option(
        "--columns",
        metavar="MEANING=NAME,...",
        multiple=True,
        callback=_parse_columns,
        help="What columns with unknown names hold, as in timestamp=Zeit,heart_rate=Puls.",
    ),
    click.option(
        "--date-order",
        type=click.Choice([order.value for order in DateOrder], case_sensitive=False),
        help="Whether 01/02/2025 has the day or the month first.",
    ),
    click.option(
        "--accel-unit",
        type=click.Choice([unit.value for unit in AccelUnit], case_sensitive=False),
        help="The unit of acceleration, where neither header nor data settles it.",
    ),
    click.option(
        "--start",
        metavar="TIME",
        callback=parse_moment,
        help="When a recording without dates began, such as 2025-03-01T07:30.",
    ),
)


def file_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the options to a command, which receives them as one argument, `reading`."""

    @functools.wraps(command)
    def gathered(*args: Any, **given: Any) -> None:
        order, unit = given.pop("date_order"), given.pop("accel_unit")
        reading = FileOptions(
            given.pop("tz"),
            given.pop("columns"),
            DateOrder(order) if order else None,
            AccelUnit(unit) if unit else None,
            given.pop("start"),
        )
        command(*args, reading=reading, **given)

    decorated: Callable[..., None] = gathered
    for option in reversed(_OPTIONS):
        decorated = option(decorated)
    return decorated
