"""The night resting rate: 00:00 to 06:59 local time, in minutes without a step."""

from collections.abc import Iterable
from statistics import fmean, median

from edge_client.heart.effort import MOVING
from edge_client.heart.quality import stored_bpm
from health_protocol.samples import Sample
from health_protocol.times import DAY_MS, HOUR_MS, MINUTE_MS

NIGHT_ENDS_MS = 7 * HOUR_MS
# A watch that reads every ten minutes gives this many in two hours. The readings must also be
# spread over an hour, since a few minutes say little of a night.
_FEWEST_MINUTES = 12
_SHORTEST_SPAN_MINUTES = 60


class Night:
    """Gathers one night from a day's samples, and passes over those of the daytime."""

    def __init__(self) -> None:
        self._rates: dict[int, list[float]] = {}
        self._stirred: set[int] = set()

    def add(self, sample: Sample) -> None:
        """Take a sample that has been through the pipeline, or has come from the store."""
        if local_ms(sample) % DAY_MS >= NIGHT_ENDS_MS:
            return
        minute = sample.timestamp_ms // MINUTE_MS
        if sample.steps or sample.activity in MOVING:
            self._stirred.add(minute)
        elif (bpm := stored_bpm(sample)) is not None:
            self._rates.setdefault(minute, []).append(bpm)

    def minute_rates_bpm(self) -> list[float]:
        """The mean rate of each still minute; none if the night has too few."""
        minutes = self._rates.keys() - self._stirred
        if len(minutes) < _FEWEST_MINUTES or max(minutes) - min(minutes) < _SHORTEST_SPAN_MINUTES:
            return []
        return [fmean(self._rates[minute]) for minute in sorted(minutes)]

    def resting_bpm(self) -> float | None:
        """The median of the still minutes, which a late evening or an early start cannot move."""
        rates = self.minute_rates_bpm()
        return round(median(rates), 1) if rates else None


def night_resting_bpm(samples: Iterable[Sample]) -> float | None:
    """The resting rate in one local day's samples, or None if its night has too few."""
    night = Night()
    for sample in samples:
        night.add(sample)
    return night.resting_bpm()


def local_ms(sample: Sample) -> int:
    """A sample's start on the wearer's own clock."""
    return sample.timestamp_ms + 1000 * (sample.utc_offset_s or 0)
