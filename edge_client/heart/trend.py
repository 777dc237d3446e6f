"""Watches the night resting rate for a rise that lasts, an early sign of strain or illness."""

from collections.abc import Mapping
from statistics import median
from typing import NamedTuple

from edge_client.heart.episodes import Episode, Finding
from edge_client.heart.resting import NIGHT_ENDS_MS, Night, local_ms
from health_protocol.alerts import AlertKind, Event, Severity
from health_protocol.samples import Sample
from health_protocol.times import DAY_MS

# Four weeks even out a menstrual cycle, and fit in what the store keeps.
TREND_NIGHTS = 28
_FEWEST_EARLIER_NIGHTS = 3
# The published rule: this far above the wearer's median on two nights running.
PUBLISHED_RISE_BPM = 4.0
# Twice the published rise is about what a fever of one degree brings.
_WARNING_RISE_BPM = 8.0


class Rise(NamedTuple):
    """The last two nights against the median of those before."""

    previous_bpm: float
    latest_bpm: float
    median_bpm: float

    @property
    def least_bpm(self) -> float:
        return min(self.previous_bpm, self.latest_bpm) - self.median_bpm


def rise_on(day: int, nights: Mapping[int, float]) -> Rise | None:
    """From the resting rates by day number; None without two nights running and enough before."""
    earlier = [bpm for night, bpm in nights.items() if day - TREND_NIGHTS <= night < day - 1]
    if day not in nights or day - 1 not in nights or len(earlier) < _FEWEST_EARLIER_NIGHTS:
        return None
    return Rise(nights[day - 1], nights[day], median(earlier))


class RestingTrend:
    """Judges each night at the first window from 07:00 on."""

    def __init__(self) -> None:
        self.episode = Episode(AlertKind.RESTING_TREND)
        self.nights: dict[int, float] = {}
        self.has_compared = False
        self._night: Night | None = None
        self._day = 0

    def gather(self, sample: Sample) -> int | None:
        """Take a sample. If it ends a measured night, give that night's day."""
        day, time_ms = divmod(local_ms(sample), DAY_MS)
        is_night = time_ms < NIGHT_ENDS_MS
        ended = None
        if self._night is not None and (day != self._day or not is_night):
            bpm, self._night = self._night.resting_bpm(), None
            # Flying west brings the end of a night round a second time.
            if bpm is not None and self._day not in self.nights:
                ended = self._day
                kept = {n: b for n, b in self.nights.items() if n >= ended - TREND_NIGHTS}
                self.nights = kept | {ended: bpm}
        if is_night:
            if self._night is None:
                self._night, self._day = Night(), day
            self._night.add(sample)
        return ended

    def compare(self, day: int, end_ms: int, extra_bpm: float) -> list[Event]:
        """Judge the night that has just ended. `extra_bpm` is added to the rise that counts."""
        rise = rise_on(day, self.nights)
        self.has_compared |= rise is not None
        if rise is not None and rise.least_bpm >= PUBLISHED_RISE_BPM + extra_bpm:
            finding = _finding(rise, end_ms)
            if self.episode.is_news(finding.severity):
                return [self.episode.tell(end_ms, finding, shares={"resting_rate": 1.0})]
            return []
        bpm = self.nights[day]
        if bpm - median(self.nights.values()) < PUBLISHED_RISE_BPM / 2:
            return self.episode.clear(end_ms, f"Your night resting rate is usual: {bpm:.0f} bpm.")
        return []


def _finding(rise: Rise, end_ms: int) -> Finding:
    message = (
        f"Your resting heart rate was {rise.previous_bpm:.0f} and {rise.latest_bpm:.0f} bpm on the "
        f"last two nights; your usual is {rise.median_bpm:.0f}. Strain, alcohol, short sleep or "
        "the start of an illness can each do this."
    )
    values = {
        "resting_bpm": rise.latest_bpm,
        "previous_resting_bpm": rise.previous_bpm,
        "usual_resting_bpm": round(rise.median_bpm, 1),
    }
    severity = Severity.WARNING if rise.least_bpm >= _WARNING_RISE_BPM else Severity.INFO
    since_ms = end_ms - DAY_MS - NIGHT_ENDS_MS
    return Finding(AlertKind.RESTING_TREND, severity, since_ms, message, values)
