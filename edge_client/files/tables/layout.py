"""Which column of a table holds what."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from edge_client.errors import InputError
from edge_client.files.faults import printable, quoted
from edge_client.files.tables.vocabulary import Meaning, Term, axes, same_name, term_for, unit_in
from edge_client.readings import Channel

ACCEL, GYRO, GRAVITY, LINEAR = map(axes, ("accel", "gyro", "gravity", "linear"))
SCALARS: dict[Meaning, Channel] = {
    Meaning(channel): channel
    for channel in Channel
    if channel not in (Channel.ACCEL, Channel.GYRO, Channel.UTC_OFFSET_S)
}
TIME_MEANINGS = (Meaning.TIMESTAMP, Meaning.DATE, Meaning.END)
TEXT_MEANINGS = (*TIME_MEANINGS, Meaning.DEVICE)
# These only qualify readings, so a table with nothing else holds none.
_NOT_READINGS = (Meaning.CONTACT,)
# Our own alerts, summaries and roll-ups have times, rates and steps too, and lie beside the samples
# in a download.
_DERIVED_NAMES = ({"episodeId", "severity"}, {"period", "firstDay"}, {"samples", "anomalies"})
_NAMES_SHOWN = 8
RADIANS, DEGREES = "rad/s", "deg/s"
# A header like the RESpeck's, which means degrees if its acceleration is in g.
DEGREES_IF_G = "deg/s if g"

Assigned = Sequence[tuple[str, Term]]
"""Columns' names, with what the user or a format says that they hold."""


@dataclass(frozen=True)
class Column:
    index: int
    name: str
    unit: str | None


@dataclass(frozen=True)
class Layout:
    """`unread` names the columns that had a meaning, but lost it to another."""

    names: tuple[str, ...]
    columns: dict[Meaning, Column]
    unread: tuple[str, ...] = ()

    def has(self, meanings: Iterable[Meaning]) -> bool:
        return all(meaning in self.columns for meaning in meanings)

    @cached_property
    def has_readings(self) -> bool:
        scalars = (m for m in SCALARS if m in self.columns and m not in _NOT_READINGS)
        return any(scalars) or self.has(ACCEL) or self.has(LINEAR) or self.has(GYRO)

    @property
    def gyro_unit(self) -> str | None:
        column = self.columns[Meaning.GYRO_X]
        if column.unit in (DEGREES, RADIANS):
            return column.unit
        return DEGREES_IF_G if same_name(column.name, "gyro_x") else None

    @cached_property
    def lack(self) -> str | None:
        """Why this is no table of readings, and what to do about it."""
        has_time = Meaning.TIMESTAMP in self.columns
        if has_time and self.has_readings:
            return None
        if is_derived(self.names):
            return "holds vitaledge's alerts or totals, not readings; give the samples"
        names = ", ".join(quoted(name) for name in self.names[:_NAMES_SHOWN] if name)
        names += ", ..." if len(self.names) > _NAMES_SHOWN else ""
        if has_time:
            missing, example = "heart rate, SpO2, steps or x, y and z of motion", "heart_rate=NAME"
        elif self.has_readings:
            missing, example = "time", "timestamp=NAME"
        else:
            missing, example = "time or readings", "timestamp=NAME,heart_rate=NAME"
        return f"no column for {missing} among {names}; name one with --columns {example}"


def assigned_by(pairs: Iterable[tuple[str, str]]) -> Assigned:
    """The pairs of `--columns`, each of which may be written either way round."""
    assigned = []
    for left, right in pairs:
        readings = [(right, _stated(left)), (left, _stated(right))]
        readings += [(right, term_for(left)), (left, term_for(right))]
        name, term = next(((n, t) for n, t in readings if t), (left, None))
        if term is None:
            raise InputError(
                printable(f"--columns: neither {quoted(left)} nor {quoted(right)} is a meaning")
                + f"; the meanings are time_s, time_ms, {', '.join(Meaning)}"
            )
        assigned.append((name, term))
    return assigned


def layout_of(header: Sequence[str], assigned: Assigned = ()) -> Layout:
    names = tuple(name.strip().strip("\ufeff") for name in header)
    if is_derived(names):
        return Layout(names, {})
    terms = [(term, i) for i, name in enumerate(names) if (term := _meaning_of(name, assigned))]
    columns: dict[Meaning, Column] = {}
    unread = []
    for term, index in sorted(terms, key=lambda pair: (pair[0].rank, pair[1])):
        if term.meaning not in columns:
            columns[term.meaning] = Column(index, names[index], term.unit)
        elif term.meaning in SCALARS:
            unread.append(names[index])
    columns.pop(Meaning.IGNORE, None)
    if Meaning.TIMESTAMP not in columns and Meaning.DATE in columns:
        columns[Meaning.TIMESTAMP] = columns.pop(Meaning.DATE)
    if Meaning.STEPS not in columns:  # only steps are counted over a span, and by two devices
        columns.pop(Meaning.END, None)
        columns.pop(Meaning.DEVICE, None)
    return Layout(names, columns, tuple(unread))


def require_columns(pairs: Iterable[tuple[str, str]], names: Collection[str]) -> None:
    """Refuse a name in `--columns` that none of the tables had, since it is a typing error."""
    for given, term in assigned_by(pairs):
        if term.meaning is not Meaning.IGNORE and not any(_is_called(n, given) for n in names):
            raise InputError(printable(f"--columns: no column is called {quoted(given)}"))


def is_derived(names: Collection[str]) -> bool:
    """Whether these are the columns of something that vitaledge made of readings."""
    return any(signature.issubset(names) for signature in _DERIVED_NAMES)


def _is_called(name: str, given: str) -> bool:
    return same_name(given, name) or same_name(given, name.partition("(")[0].partition("[")[0])


def _stated(word: str) -> Term | None:
    if word.lower() in ("time", "time_s", "time_ms"):
        return term_for(word)
    return Term(Meaning(word.lower())) if word.lower() in set(Meaning) else None


def _meaning_of(name: str, assigned: Assigned) -> Term | None:
    for given, term in assigned:
        if _is_called(name, given):
            return Term(term.meaning, term.unit or unit_in(name), rank=-1)
    return term_for(name)
