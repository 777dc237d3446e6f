"""One date and time, however it is spelled."""

import re
import unicodedata
from collections.abc import Callable
from datetime import date, datetime, timedelta
from functools import lru_cache

from edge_client.files.local_clock import CLOCK_EPOCH
from edge_client.files.options import DateOrder
from health_protocol.times import DAY_MS

_MONTHS = (
    "january januar janvier enero gennaio januari",
    "february februar fevrier febrero febbraio februari",
    "march marz mrz mars marzo maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio mei",
    "june juni juin junio giugno",
    "july juli juillet julio luglio",
    "august aout agosto augustus",
    "september septembre septiembre settembre",
    "october oktober octobre octubre ottobre",
    "november novembre noviembre",
    "december dezember decembre diciembre dicembre",
)
_FILLER = re.compile(r"(mon|tue|wed|thu|fri|sat|sun)[a-z]*|st|nd|rd|th|t|at|of|de|um|uhr|[年月日]")
_ZONE = r"(?:\s*(?P<utc>z|utc|gmt)(?![a-z]))?"
_ZONE += r"(?:\s*(?P<sign>[+-])(?P<zh>\d\d?):?(?P<zm>\d\d)?(?![\d/.-]))?"
_HALF = r"(?:\s*(?P<half>[ap])\.?\s?m\b\.?)?"
_TIMES = (
    re.compile(
        r"(?<!\d)(?P<h>\d\d?):(?P<m>\d\d)(?::(?P<s>\d\d)(?:[.,:](?P<f>\d+))?)?(?![\d:])"
        + _HALF
        + _ZONE
    ),
    re.compile(
        r"(?<=\d[ t_])(?P<h>\d\d?)[.h-](?P<m>\d\d)(?:[.-](?P<s>\d\d)(?:[.,](?P<f>\d+))?)?"
        + _HALF
        + _ZONE
        + "$"
    ),
    re.compile(r"(?<=^\d{8})[ t_]?(?P<h>\d\d)(?P<m>\d\d)(?P<s>\d\d)?(?P<f>)" + _HALF + _ZONE + "$"),
)
_MILLISECOND = timedelta(milliseconds=1)
_LONGEST_OFFSET_S = 15 * 3600
LONGEST_TIME = 64

Stamp = tuple[int, float | None, bool]
"""The clock's milliseconds since 1970, its offset in seconds if known, and whether that offset
is the wearer's: a Z only says that the time is in UTC."""


class NoDateError(ValueError):
    """A time of day alone."""

    def __init__(self, day_ms: int) -> None:
        super().__init__("has no date; --start gives the first day")
        self.day_ms = day_ms


def parse_time(text: str, order_for: Callable[[str], DateOrder]) -> Stamp:
    """`order_for` is asked about a date like 01/02/2025. `ValueError` completes "the time ..."."""
    if len(text) > LONGEST_TIME:
        raise ValueError("is not a date and time")
    if text[4:5] == "-" and text[10:11] in ("T", " ", "") and text[13:14] in (":", ""):
        try:
            return _iso_stamp(text)
        except ValueError:
            pass
    day_text, day_ms, offset_s, is_local = _split(text)
    if not day_text:
        raise NoDateError(day_ms)
    first, second, third = numbers = _date_numbers(day_text)
    if first > 99:
        order = DateOrder.YEAR_FIRST
    elif first == second and third > 99:
        order = DateOrder.DAY_FIRST
    else:
        order = order_for(text)
    year, month, day = (numbers[order.index(letter)] for letter in "ymd")
    try:
        days = date(_full_year(year), month, day).toordinal() - CLOCK_EPOCH.toordinal()
    except (ValueError, OverflowError):
        raise ValueError("is not a date that exists") from None
    return days * DAY_MS + day_ms, offset_s, is_local


def order_proved_by(text: str) -> DateOrder | None:
    """Day or month first, if only one of them makes `text` a date."""
    try:
        first, second, _ = _date_numbers(_split(text[:LONGEST_TIME])[0])
    except ValueError:
        return None
    if 12 < first <= 31 and 0 < second <= 12:
        return DateOrder.DAY_FIRST
    return DateOrder.MONTH_FIRST if 12 < second <= 31 and 0 < first <= 12 else None


def _iso_stamp(text: str) -> Stamp:
    moment = datetime.fromisoformat(text)
    offset = moment.utcoffset()
    clock_ms = (moment.replace(tzinfo=None) - CLOCK_EPOCH) // _MILLISECOND
    if offset is None:
        return clock_ms, None, False
    return clock_ms, _checked_offset(offset.total_seconds()), not text.endswith("Z")


def _split(text: str) -> tuple[str, int, float | None, bool]:
    """The date's text, the time of day in milliseconds, the offset and whether it is local."""
    text = " ".join(text.lower().replace("−", "-").split())
    match = next(filter(None, (pattern.search(text) for pattern in _TIMES)), None)
    if match is None:
        return text or "?", 0, None, False
    hour, minute, second = int(match["h"]), int(match["m"]), int(match["s"] or 0)
    if hour > (12 if match["half"] else 24) or minute > 59 or second > 60:
        raise ValueError("is not a time of day that exists")
    if hour == 24 and (minute or second):
        raise ValueError("is not a time of day that exists")
    if match["half"]:
        hour = hour % 12 + 12 * (match["half"] == "p")
    day_ms = ((hour * 60 + minute) * 60 + second) * 1000 + int(f"{match['f'] or ''}000"[:3])
    offset_s = 0.0 if match["utc"] else None
    if match["sign"]:
        seconds = int(match["zh"]) * 3600 + int(match["zm"] or 0) * 60
        offset_s = _checked_offset(-seconds if match["sign"] == "-" else seconds)
    rest = f"{text[: match.start()]} {text[match.end() :]}".strip()
    return rest, day_ms, offset_s, bool(match["sign"])


def _checked_offset(offset_s: float) -> float:
    if abs(offset_s) > _LONGEST_OFFSET_S:
        raise ValueError("has an offset that no zone has")
    return offset_s


@lru_cache(maxsize=256)
def _date_numbers(text: str) -> tuple[int, int, int]:
    """Three numbers as written, or year, month and day where the month is named."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    digits = re.findall(r"[0-9]+", plain)
    words = [word for word in re.findall(r"[^\W\d_]+", plain) if not _FILLER.fullmatch(word)]
    if not words and len(digits) == 1 and len(digits[0]) == 8:
        digits = [digits[0][:4], digits[0][4:6], digits[0][6:]]
    numbers = [int(number) for number in digits]
    if not words and len(numbers) == 3:
        return numbers[0], numbers[1], numbers[2]
    if len(words) == 1 and len(numbers) == 2 and (month := _month(words[0])):
        day, year = reversed(numbers) if numbers[0] > 31 else numbers
        return _full_year(year), month, day
    if words and len(numbers) + len(words) == 4 and len(words[-1]) <= 4:
        raise ValueError("is not a date and time, or names its zone; use an offset such as +01:00")
    raise ValueError("is not a date and time")


def _month(word: str) -> int | None:
    months = [
        number
        for number, names in enumerate(_MONTHS, 1)
        if len(word) >= 3 and any(name.startswith(word) for name in names.split())
    ]
    return months[0] if len(months) == 1 else None


def _full_year(year: int) -> int:
    return year if year > 99 else year + (1900 if year >= 69 else 2000)
