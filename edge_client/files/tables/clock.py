"""A whole column of times, as Unix milliseconds."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from edge_client.files.faults import NotARecordingError, quoted
from edge_client.files.intake import Intake, Times
from edge_client.files.local_clock import CLOCK_EPOCH, LocalClock
from edge_client.files.options import DateOrder
from edge_client.files.tables import epochs
from edge_client.files.tables.numbers import bare, is_blank, parse_numbers
from edge_client.files.tables.spellings import NoDateError, Stamp, order_proved_by, parse_time
from health_protocol.messages import LATEST_MS
from health_protocol.times import DAY_MS

Cells = NDArray[np.float64] | NDArray[np.bytes_] | Sequence[str]
"""A column: numbers, text of one width, or any text."""

_ISO_SHAPE = re.compile(rb"(0000-00-00[T ]00:00:00(?:\.0{1,9})?)(Z| ?[+-]00:?00)?")
_NO_DIGITS = bytes.maketrans(b"123456789", b"0" * 9)
_DOTTED = re.compile(r"\d\d?\. ?\d\d?\. ?\d{2,4}")
_ROWS_SAMPLED = 25


@dataclass
class _Clocks:
    """`offset_s` is NaN where a row's time is local to the default zone."""

    clock_ms: NDArray[np.int64]
    offset_s: NDArray[np.float64]
    is_wearers: NDArray[np.bool_]


class Clock:
    """Reads one document's time column, block by block in the document's order.

    `whole_column` reads the column again from the top, to find out whether days or months come
    first. `unit` is the header's: that of a count, or `utc`.
    """

    def __init__(
        self,
        intake: Intake,
        name: str = "time",
        unit: str | None = None,
        *,
        whole_column: Callable[[], Iterable[str]] = tuple,
        order: DateOrder | None = None,
    ) -> None:
        self._intake = intake
        self._name = name
        self._unit = unit
        self._whole_column = whole_column
        self._order = order or intake.options.date_order
        self._local = LocalClock(intake.options.zone, intake.remark)
        self._count: epochs.Count | None = None
        self._position = 0
        self.has_time_of_day = False
        self._undated_ms: int | None = None

    def read(self, cells: Cells, positions: Sequence[int]) -> tuple[Times, dict[int, str]]:
        """Every row's time, and why some rows have none."""
        faults: dict[int, str] = {}
        self._position = positions[0]
        if isinstance(cells, np.ndarray) and cells.dtype.kind == "f":
            clocks = self._counted(cells.astype(np.float64, copy=False))
        elif (uniform := _uniform_iso(cells)) is not None:
            clocks = uniform
        elif _are_counts(texts := as_texts(cells)):
            clocks = self._counted(parse_numbers(texts)[0])
            faults = epochs.rounded_away(texts)
        else:
            clocks = self._spelled(texts, positions, faults)
        time_ms = self._to_utc(clocks)
        if wrong := np.flatnonzero((time_ms < 0) | (time_ms > LATEST_MS - 2 * DAY_MS)).tolist():
            faults = dict.fromkeys(wrong, "is not a time from 1970 to 2199") | faults
        if faults:
            texts = as_texts(cells)
            faults = {row: _fault(texts[row], cause) for row, cause in faults.items()}
        self.has_time_of_day |= bool(((clocks.clock_ms % DAY_MS > 0) & (time_ms >= 0)).any())
        stated = np.where(clocks.is_wearers, clocks.offset_s, np.nan)
        return Times(time_ms, stated if clocks.is_wearers.any() else None), faults

    def _to_utc(self, clocks: _Clocks) -> NDArray[np.int64]:
        is_local = np.isnan(clocks.offset_s)
        time_ms = clocks.clock_ms - (np.where(is_local, 0, clocks.offset_s) * 1000).astype(np.int64)
        if self._unit != "utc" and is_local.any():
            is_local &= (time_ms > -DAY_MS) & (time_ms < LATEST_MS)
            time_ms[is_local] = self._local.to_utc(time_ms[is_local])
        return time_ms

    def _counted(self, values: NDArray[np.float64]) -> _Clocks:
        if self._count is None and np.isfinite(values).any():
            self._count = self._settle_count(values[np.isfinite(values)])
        count = self._count or epochs.Count(1.0)
        offset_s = np.full(len(values), np.nan if count.is_local else 0.0)
        return _Clocks(count.to_ms(values), offset_s, np.zeros(len(values), bool))

    def _settle_count(self, values: NDArray[np.float64]) -> epochs.Count:
        count = epochs.count_for(values, self._unit)
        if count is None:
            cause = (
                f"{quoted(self._name)} holds numbers such as {values[0]:g}, which are no dates; if "
                f"they count seconds, give --columns time_s={self._name} (or time_ms=)"
            )
            raise NotARecordingError(self._intake.name, cause, self._intake.at(self._position))
        if count.is_elapsed:
            is_expected = self._name.lower() == "time_s"
            self._intake.undated(None if is_expected else "its times count from its own start")
        return count

    def _spelled(
        self, texts: Sequence[str], positions: Sequence[int], faults: dict[int, str]
    ) -> _Clocks:
        stamps: list[Stamp] = []
        for row, text in enumerate(texts):
            self._position = positions[row]
            try:
                stamps.append(self._stamp(bare(text)))
            except ValueError as error:
                faults[row] = str(error)
                stamps.append((-1, 0, False))
        clock_ms, offset_s, is_wearers = zip(*stamps, strict=True)
        return _Clocks(np.array(clock_ms), np.array(offset_s, np.float64), np.array(is_wearers))

    def _stamp(self, text: str) -> Stamp:
        try:
            return parse_time(text, self._order_for)
        except NoDateError as error:
            start = self._intake.options.start
            if start is None:
                raise
            if self._undated_ms is None:
                days = start.toordinal() - CLOCK_EPOCH.toordinal()
                self._undated_ms = days * DAY_MS + error.day_ms
            # The nearest day to the row before, so that midnight moves on to the next.
            days = round((self._undated_ms - error.day_ms) / DAY_MS)
            self._undated_ms = days * DAY_MS + error.day_ms
            return self._undated_ms, None, False

    def _order_for(self, text: str) -> DateOrder:
        if self._order is None:
            proofs = filter(None, map(order_proved_by, self._whole_column()))
            self._order = next(proofs, None) or order_proved_by(text)
        if self._order is None and _DOTTED.search(text.partition(":")[0]):
            self._order = DateOrder.DAY_FIRST
            self._intake.remark("dates with dots were read day first; --date-order changes that")
        if self._order is None:
            raise self._intake.error(
                f"{quoted(text)} is ambiguous: it could have the day or the month first; "
                "give --date-order dmy or --date-order mdy",
                self._position,
            )
        return self._order


def as_texts(cells: Cells) -> Sequence[str]:
    if not isinstance(cells, np.ndarray):
        return cells
    if cells.dtype.kind == "f":
        return [f"{value:.15g}" for value in cells.tolist()]
    return [cell.decode(errors="replace") for cell in cells.tolist()]


def _fault(text: str, cause: str) -> str:
    return "the time is missing" if is_blank(text) else f"the time {quoted(text)} {cause}"


def _are_counts(texts: Sequence[str]) -> bool:
    sample = [text for text in texts[:: len(texts) // _ROWS_SAMPLED + 1] if not is_blank(text)]
    return sum(map(epochs.is_count, sample)) > len(sample) / 2


def _uniform_iso(cells: Cells) -> _Clocks | None:
    """ISO 8601 times that all have one shape, which numpy reads ten times faster."""
    width = len(cells[0])
    if isinstance(cells, np.ndarray):
        raw = cells.tobytes()
    else:
        raw = "".join(cells).encode(errors="replace")
    shape = raw[:width].translate(_NO_DIGITS)
    match = _ISO_SHAPE.fullmatch(shape)
    if not match or raw.translate(_NO_DIGITS) != shape * len(cells):
        return None
    if not isinstance(cells, np.ndarray) and set(map(len, cells)) != {width}:
        return None
    chars = np.frombuffer(raw, np.uint8).reshape(-1, width)
    clock_width = min(match.end(1), len("2025-03-01T07:47:59.000"))
    try:
        clock_ms = chars[:, :clock_width].copy().view(f"S{clock_width}")[:, 0].astype("M8[ms]")
    except ValueError:
        return None
    zone = (match[2] or b"").strip()
    offset_s = np.full(len(cells), 0.0 if zone else np.nan)
    if len(zone) > 1:
        digits = chars[:, [1 - len(zone), 2 - len(zone), -2, -1]] - ord("0")
        offset_s += digits @ np.array([36_000, 3600, 600, 60]) * (-1 if b"-" in zone else 1)
        if abs(offset_s).max() > 15 * 3600:
            return None
    return _Clocks(clock_ms.view(np.int64), offset_s, np.full(len(cells), len(zone) > 1))
