"""One person's files as a single source of readings."""

import weakref
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from datetime import datetime, tzinfo
from pathlib import Path
from typing import Self

from edge_client.errors import InputError
from edge_client.files.argument import Argument
from edge_client.files.documents import documents_in, files_in
from edge_client.files.faults import FileError, counted
from edge_client.files.gravity import join_gravity
from edge_client.files.intake import Intake
from edge_client.files.options import AccelUnit, DateOrder, ReadOptions
from edge_client.files.progress import Progress
from edge_client.files.spool import Spool
from edge_client.files.steps import WORKOUTS
from edge_client.files.tables.layout import require_columns
from edge_client.files.timeline import timeline
from edge_client.readings import Channel, Readings

# A folder of daily files would otherwise say the same thing a thousand times.
_MAX_NOTES = 20


class Recording:
    """A `Source` over files that have been read and checked whole. It can be iterated again.

    `rows` were read and `skipped_rows` were not; `first_ms` and `last_ms` bound the readings.
    """

    def __init__(
        self, spool: Spool, options: ReadOptions, intakes: list[Intake], notes: list[str]
    ) -> None:
        self.zone = options.zone
        self.rows = sum(intake.rows for intake in intakes)
        self.skipped_rows = sum(intake.skipped for intake in intakes)
        self.channels = frozenset(channel for channel in Channel if spool.tracks(channel))
        self.first_ms, self.last_ms = spool.span_ms() or (0, 0)
        self._spool = spool
        self._low_memory = options.low_memory
        self._notes = notes
        self._release = weakref.finalize(self, spool.close)

    def __iter__(self) -> Iterator[Readings]:
        yield from timeline(self._spool, self.zone, self._low_memory)

    def with_progress(self, progress: Progress) -> Iterator[Readings]:
        """The readings, telling `progress` how much of the recording's time has gone by."""
        for readings in self:
            yield readings
            progress((readings.until_ms - self.first_ms) / (self.last_ms + 1 - self.first_ms))

    def notes(self) -> list[str]:
        """Sentences on what was skipped, converted or assumed."""
        if (more := len(self._notes) - _MAX_NOTES) > 0:
            return [*self._notes[:_MAX_NOTES], f"And {counted(more, 'more note')} on these files."]
        return list(self._notes)

    def close(self) -> None:
        """Remove the temporary file now, and not when the recording is forgotten."""
        self._release()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def open_recording(
    paths: Sequence[Path | str],
    *,
    zone: tzinfo,
    columns: Mapping[str, str] | Iterable[tuple[str, str]] | None = None,
    date_order: DateOrder | None = None,
    accel_unit: AccelUnit | None = None,
    start: datetime | None = None,
    low_memory: bool = False,
    progress: Progress | None = None,
) -> Recording:
    """Read files, folders and archives, recognised by content. `ReadOptions` explains the options.

    Everything is read before this returns, so `InputError` comes before any reading does.
    """
    if not paths:
        raise InputError("Name at least one file to read.")
    pairs = tuple(columns.items() if isinstance(columns, Mapping) else columns or ())
    options = ReadOptions(zone, pairs, date_order, accel_unit, start, low_memory)
    found = {path: files_in(path) for path in map(Path, paths)}
    total_bytes = sum(f.stat().st_size for files in found.values() for f in files if f.is_file())
    read_bytes = 0

    def on_read(count: int) -> None:
        nonlocal read_bytes
        read_bytes += count
        if progress and total_bytes:
            progress(read_bytes / total_bytes)

    with ExitStack() as on_failure:
        spool = Spool()
        on_failure.callback(spool.close)
        arguments = [Argument(path, spool, options) for path in found]
        for argument in arguments:
            for file in found[argument.path]:
                with documents_in(file, file == argument.path, on_read) as documents:
                    for document in documents:
                        argument.read(document)
            argument.refuse_if_useless()
        join_gravity([part for argument in arguments for part in argument.motion_parts], spool)
        for argument in arguments:
            argument.settle_motion_parts()
            argument.refuse_if_useless()
        intakes = [intake for argument in arguments for intake in argument.used]
        notes = [note for argument in arguments for note in argument.notes()]
        require_columns(pairs, {name for intake in intakes for name in intake.column_names})
        if not any(_has_readings(spool, channel) for channel in Channel):
            raise FileError(
                str(paths[0]),
                "; ".join(["holds no heart rate, SpO2, steps or acceleration", *notes[-1:]]),
            )
        spool.slices()  # refuses impossibly dense readings
        on_failure.pop_all()
    return Recording(spool, options, intakes, notes)


def _has_readings(spool: Spool, channel: Channel) -> bool:
    """Rotation, contact, the zone and workouts say nothing on their own."""
    is_auxiliary = channel in (Channel.GYRO, Channel.CONTACT, Channel.UTC_OFFSET_S)
    return not is_auxiliary and any(track.device != WORKOUTS for track in spool.tracks(channel))
