"""What a column's name means, whatever its case, spacing and unit."""

import re
import unicodedata
from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache


class Meaning(StrEnum):
    """What a column can hold. The values are the words of `--columns`."""

    TIMESTAMP = "timestamp"
    DATE = "date"
    END = "end"
    UTC_OFFSET_S = "utc_offset_s"
    DEVICE = "device"
    HEART_RATE = "heart_rate"
    RR_MS = "rr_ms"
    BLOCKER = "blocker"
    SPO2 = "spo2"
    STEPS = "steps"
    ACTIVITY_COUNTS = "activity_counts"
    CONTACT = "contact"
    PIR = "pir"
    ACCEL_CHANGE_G = "accel_change_g"
    ACCEL_X = "accel_x"
    ACCEL_Y = "accel_y"
    ACCEL_Z = "accel_z"
    GYRO_X = "gyro_x"
    GYRO_Y = "gyro_y"
    GYRO_Z = "gyro_z"
    GRAVITY_X = "gravity_x"
    GRAVITY_Y = "gravity_y"
    GRAVITY_Z = "gravity_z"
    LINEAR_X = "linear_x"
    LINEAR_Y = "linear_y"
    LINEAR_Z = "linear_z"
    IGNORE = "ignore"


@dataclass(frozen=True)
class Term:
    """Of two columns with one meaning, the lower `rank` is read."""

    meaning: Meaning
    unit: str | None = None
    rank: int = 0


def axes(sensor: str) -> tuple[Meaning, ...]:
    return tuple(Meaning(f"{sensor}_{axis}") for axis in "xyz")


# Names as `_words` leaves them, run together, the most trusted first.
_NAMES = {
    Meaning.TIMESTAMP: "phonetimestamp timestamp datetime dateandtime time ts starttime startdate "
    "start startdatetime starttimestamp timestamplocal localtime timelocal localtimestamp "
    "unixtime unixtimestamp timestampunix epoch epochtime unix isotime recordedat measuredat "
    "sampletime activityminute timeofday zeitstempel uhrzeit zeit heure hora t secondselapsed "
    "elapsedtime elapsed seconds",
    Meaning.DATE: "date day datum fecha",
    Meaning.END: "end endtime enddate enddatetime endtimestamp",
    Meaning.UTC_OFFSET_S: "utcoffset",
    Meaning.DEVICE: "sourcename source device devicename deviceid datasource",
    Meaning.HEART_RATE: "heartrate hr bpm pulse pulserate pr heart heartratevalue beatsperminute "
    "avgheartrate averageheartrate heartrateavg meanheartrate avghr hravg herzfrequenz puls "
    "frequencecardiaque frecuenciacardiaca",
    Meaning.RR_MS: "rr rrinterval rrintervals rri ibi ppinterval ppi interbeatinterval",
    Meaning.BLOCKER: "blocker",
    Meaning.SPO2: "spo2 sp02 oxygenlevel oxygensaturation bloodoxygen bloodoxygensaturation "
    "oxygen o2 o2sat o2saturation sao2 saturation",
    Meaning.STEPS: "steps stepcount step stepscount numberofsteps totalsteps schritte pasos",
    Meaning.ACTIVITY_COUNTS: "activitycounts activitycount",
    Meaning.CONTACT: "contact sensorcontact skincontact",
    Meaning.PIR: "pir",
    Meaning.ACCEL_CHANGE_G: "accelchange acc",
}
_SENSORS = {
    "accel": "a acc accel acceleration accelerometer totalacceleration totalacc gf gforce",
    "gyro": "g w gyr gyro gyroscope rotationrate angularvelocity",
    "gravity": "gravity grav",
    "linear": "linear linearacceleration linearaccel linearacc linacc useracceleration useraccel",
}
_UNITS = {
    "s": "s sec secs seconds",
    "ms": "ms msec millis milliseconds",
    "us": "us μs micros microseconds",
    "ns": "ns nanos nanoseconds",
    "min": "min minutes",
    "utc": "utc gmt",
    "g": "g gs",
    "mg": "mg millig",
    "m/s2": "ms2 mss mps2 msec2",
    "deg/s": "degs dps degsec degreess degreespersecond",
    "rad/s": "rads radsec radianss",
    "other": "bpm pct percent count counts countmin 1min beatsmin",
}
_UNIT_OF = {spelling: unit for unit, spellings in _UNITS.items() for spelling in spellings.split()}
_BARE_AXES = {None: "accel", "g": "accel", "mg": "accel", "m/s2": "accel"} | dict.fromkeys(
    ("deg/s", "rad/s"), "gyro"
)
_TERMS = {
    name: Term(meaning, "s" if "seconds" in name or "elapsed" in name else None, rank)
    for meaning, names in _NAMES.items()
    for rank, name in enumerate(names.split())
} | {
    name: Term(meaning)
    for sensor, prefixes in _SENSORS.items()
    for prefix in prefixes.split()
    for axis, meaning in zip("xyz", axes(sensor), strict=True)
    for name in (prefix + axis, axis + prefix)
}
# A clock column is better than one that counts seconds, whatever they are called.
_COUNTING_RANK = 100
# `heart_rate_count` says how many readings there were.
_NEVER_COUNTED = (Meaning.HEART_RATE, Meaning.SPO2)
_BRACKETED = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")
_LONGEST_NAME = 100


@lru_cache(maxsize=512)
def term_for(name: str) -> Term | None:
    """What a column called `name` holds, if we can tell."""
    words = _words(_BRACKETED.sub(" ", name[:_LONGEST_NAME]))
    unit = unit_in(name)
    if "".join(words) in ("x", "y", "z") and _BRACKETED.search(name) and unit is None:
        return None  # a magnetometer's, say
    # Trailing words may be a unit: heart_rate_bpm, accel_x_m_s2.
    for kept in range(len(words), max(len(words) - 4, 0), -1):
        key, suffix = "".join(words[:kept]), "".join(words[kept:])
        if suffix and suffix not in _UNIT_OF:
            continue
        if term := _term(key, unit or _UNIT_OF.get(suffix)):
            is_tally = suffix in ("count", "counts") and term.meaning in _NEVER_COUNTED
            return None if is_tally else term
    return _term("timestamp", "utc") if words in (["utc"], ["utc", "time"]) else None


def unit_in(name: str) -> str | None:
    """The unit that a name gives in brackets."""
    for inside in _BRACKETED.findall(name[:_LONGEST_NAME]):
        if unit := _UNIT_OF.get("".join(_words(inside.replace("°", "deg")))):
            return unit
    return None


def same_name(one: str, other: str) -> bool:
    """Whether two names differ at most in case, spacing and punctuation."""
    return ("".join(_words(one)) or one) == ("".join(_words(other)) or other)


def _term(key: str, unit: str | None) -> Term | None:
    if key in ("x", "y", "z"):
        return Term(Meaning(f"{_BARE_AXES[unit]}_{key}"), unit, 1) if unit in _BARE_AXES else None
    term = _TERMS.get(key)
    if term is None or (
        term.meaning is Meaning.RR_MS and unit in ("min", "other")
    ):  # breaths a minute
        return None
    unit = unit or term.unit
    is_counting = term.meaning is Meaning.TIMESTAMP and unit in ("s", "min")
    return Term(term.meaning, unit, term.rank + _COUNTING_RANK * is_counting)


def _words(name: str) -> list[str]:
    plain = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain)
    return re.findall(r"[^\W_]+", spaced.casefold())
