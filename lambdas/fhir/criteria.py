"""FHIR's search syntax for dates and codes."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta

from health_protocol.fhir.measures import CATEGORIES, Measure
from health_protocol.times import EPOCH
from lambdas.errors import RefusedError

_DATE = re.compile(
    r"(eq|ne|gt|lt|ge|le|sa|eb)?"
    r"(\d{4})(?:-(\d\d)(?:-(\d\d)(?:T(\d\d:\d\d)(:\d\d)?(\.\d{1,9})?(Z|[+ -]\d\d:\d\d)?)?)?)?",
    re.ASCII,
)

# Each takes an observation's range and the searched one, both without their ends.
_Test = Callable[[int, int, int, int], bool]
_TESTS: dict[str, _Test] = {
    "eq": lambda start, end, low, high: low <= start and end <= high,
    "ne": lambda start, end, low, high: start < low or end > high,
    "gt": lambda start, end, low, high: end > high,
    "lt": lambda start, end, low, high: start < low,
    "ge": lambda start, end, low, high: end > high or start >= low,
    "le": lambda start, end, low, high: start < low or end <= high,
    "sa": lambda start, end, low, high: start >= high,
    "eb": lambda start, end, low, high: end <= low,
}


@dataclass(frozen=True)
class DateCriterion:
    """A prefix, and the range that a date stands for: `2025-03` is all of that month."""

    prefix: str
    low_ms: int
    high_ms: int

    @classmethod
    def parse(cls, text: str) -> "DateCriterion":
        """A date without a zone is in UTC."""
        try:
            if match := _DATE.fullmatch(text):
                low, high = _range_of(*match.groups()[1:])
                return cls(match[1] or "eq", _ms(low), _ms(high))
        except (ValueError, OverflowError):
            pass
        raise RefusedError("must be a date such as ge2025-03-01 or lt2025-03-01T12:00:00Z", "date")

    def matches(self, start_ms: int, end_ms: int) -> bool:
        return _TESTS[self.prefix](start_ms, end_ms, self.low_ms, self.high_ms)

    def narrowed(self, from_ms: int, to_ms: int) -> tuple[int, int]:
        """The part of a range in which instants can match."""
        low, high = self.low_ms, self.high_ms
        earliest = {"eq": low, "ge": low, "gt": high, "sa": high}.get(self.prefix, from_ms)
        latest = {"eq": high, "le": high, "lt": low, "eb": low}.get(self.prefix, to_ms)
        return max(from_ms, earliest), min(to_ms, latest)


def has_code(measure: Measure, tokens: str) -> bool:
    """Whether any of some comma-separated `code`, `system|code` or `system|` names a measure."""
    return _any_token(tokens, measure.system, measure.codes)


def has_category(measure: Measure, tokens: str) -> bool:
    return _any_token(tokens, CATEGORIES, (measure.category,))


def _any_token(tokens: str, system: str, codes: tuple[str, ...]) -> bool:
    accepted = {*codes, f"{system}|", *(f"{system}|{code}" for code in codes)}
    return not accepted.isdisjoint(tokens.split(","))


def _range_of(
    year: str,
    month: str | None,
    day: str | None,
    minute: str | None,
    second: str | None,
    fraction: str | None,
    zone: str | None,
) -> tuple[datetime, datetime]:
    # A plus sign that was not percent-encoded arrives as a space.
    offset = (zone or "Z").replace(" ", "+")
    clock = f"{minute or '00:00'}{second or ':00'}{(fraction or '')[:4]}"
    low = datetime.fromisoformat(f"{year}-{month or '01'}-{day or '01'}T{clock}{offset}")
    if not month:
        return low, low.replace(year=low.year + 1)
    if not day:
        return low, (low + timedelta(days=31)).replace(day=1)
    if fraction:
        return low, low + timedelta(milliseconds=10 ** max(0, 4 - len(fraction)))
    return low, low + timedelta(seconds=1 if second else 60 if minute else 86_400)


def _ms(moment: datetime) -> int:
    return (moment - EPOCH) // timedelta(milliseconds=1)
