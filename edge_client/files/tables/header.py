"""Finds a table's header below whatever titles come first."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

from edge_client.files.faults import NotARecordingError
from edge_client.files.intake import Intake
from edge_client.files.tables.layout import Assigned, Layout, assigned_by, is_derived, layout_of

ROWS_SEARCHED = 200
_WIDEST_HEADER = 2000

_How = TypeVar("_How")


def find_header(
    candidates: Iterable[tuple[int, Sequence[str], _How]], intake: Intake, known: Assigned = ()
) -> tuple[int, Layout, _How]:
    """The first row that names a time and a reading. Each comes with how it was split."""
    assigned = [*assigned_by(intake.options.columns), *known]
    nearest: tuple[tuple[int, int], int, Layout] | None = None
    for position, cells, how in candidates:
        layout = layout_of(cells[:_WIDEST_HEADER], assigned)
        if layout.lack is None:
            return position, layout, how
        if is_derived(layout.names):
            raise NotARecordingError(intake.name, layout.lack)
        promise = (len(layout.columns), sum(map(bool, layout.names)))
        if nearest is None or promise > nearest[0]:
            nearest = (promise, position, layout)
    if nearest is None or not any(nearest[2].names):
        raise NotARecordingError(intake.name, "is empty")
    _, position, layout = nearest
    if not layout.columns and all(name[:1].isdigit() for name in layout.names[:2]):
        cause = "has no header; add a first row that names the columns, as in timestamp,heart_rate"
    else:
        cause = str(layout.lack)
    raise NotARecordingError(intake.name, cause, intake.at(position))
