"""Times that are numbers: counts since 1970, since a recording began, or a spreadsheet's days."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from edge_client.files.tables.numbers import bare, parse_number
from health_protocol.times import DAY_MS

_UNIT_MS = {"min": 60_000.0, "s": 1000.0, "ms": 1.0, "us": 1e-3, "ns": 1e-6}
# 1995 to 2199: narrow enough that no count lies in it in two units, or is a device's uptime.
_DATED_MS = (8e11, 7.3e12)
# A spreadsheet's days from 2000 to 2099, and the day on which 1970 began.
_SERIAL_DAYS = (36_526, 73_051)
_SERIAL_1970 = 25_569
# Seconds that happen to lie in that range step further than the days of any recording do.
_LONGEST_SERIAL_STEP = 1 / 24 + 1e-4
_RUN_TOGETHER = re.compile(r"(19[7-9]|20\d)\d(0[1-9]|1[0-2])[0-3]\d([0-2]\d[0-5]\d([0-5]\d)?)?")
_SCIENTIFIC = re.compile(r"\d[.,]?(\d*)[eE]\+?(\d\d?)")
_WHOLE_SECOND_DIGITS = 9


@dataclass(frozen=True)
class Count:
    """Milliseconds are `(value - origin) * unit_ms`, to the nearest `rounding_ms` if any."""

    unit_ms: float
    origin: float = 0.0
    rounding_ms: int | None = None
    is_elapsed: bool = False
    is_local: bool = False

    def to_ms(self, values: NDArray[np.float64]) -> NDArray[np.int64]:
        """-1 where a value cannot be a time of this kind."""
        time_ms = (values.clip(-1e20, 1e20) - self.origin) * self.unit_ms
        if self.rounding_ms:
            time_ms = (time_ms / self.rounding_ms).round() * self.rounding_ms
        is_time = (time_ms >= (0 if self.is_elapsed else _DATED_MS[0])) & (time_ms < _DATED_MS[1])
        # Fractions of a millisecond are cut off, as in text; 0.05 s must still make 50 ms.
        return np.where(is_time, time_ms + 0.01, -1).astype(np.int64)


def count_for(values: NDArray[np.float64], unit: str | None) -> Count | None:
    """What these numbers count, by the header's `unit` or else by their size."""
    values = values.clip(-1e20, 1e20)
    typical = float(np.median(values))
    for unit_ms in (_UNIT_MS[name] for name in (unit, "s", "ms", "us", "ns") if name in _UNIT_MS):
        if _DATED_MS[0] <= typical * unit_ms < _DATED_MS[1]:
            return Count(unit_ms)
        if unit in _UNIT_MS and typical * unit_ms < _DATED_MS[0]:
            return Count(unit_ms, is_elapsed=True)
    steps = np.diff(np.unique(values))
    step = float(np.median(steps)) if len(steps) else 0.0
    if _SERIAL_DAYS[0] <= typical < _SERIAL_DAYS[1] and step <= _LONGEST_SERIAL_STEP:
        return Count(DAY_MS, _SERIAL_1970, 1000 if step * DAY_MS > 800 else 1, is_local=True)
    return None


def is_count(text: str) -> bool:
    """Whether a cell is a number, and not a date run together like 20250301074759."""
    try:
        parse_number(text)
    except ValueError:
        return False
    return not _RUN_TOGETHER.fullmatch(bare(text))


def starts_with_count(text: str, index: int, delimiter: str) -> bool:
    """Whether a block of CSV begins with a plain count in this column."""
    cell = "".join(text[: text.find("\n")].split(delimiter)[index : index + 1])
    return is_count(cell) and "+" not in cell


def rounded_away(texts: Sequence[str]) -> dict[int, str]:
    """The rows in which a spreadsheet has cut an epoch time down to 1.74082E+12."""
    matches = {row: _SCIENTIFIC.fullmatch(bare(t)) for row, t in enumerate(texts) if "+" in t}
    dated = {row: len(m[1]) for row, m in matches.items() if m and int(m[2]) >= 9}
    if not dated or max(dated.values()) >= _WHOLE_SECOND_DIGITS:
        return {}
    cause = "has lost its last digits; save the column as a number without an exponent"
    return dict.fromkeys(dated, cause)
