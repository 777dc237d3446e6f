"""Decides, before anything is judged, whether a window's heart rate can be trusted."""

from collections import Counter
from collections.abc import Sequence
from enum import StrEnum
from math import fsum

from edge_client.windows import POSSIBLE_BPM, Window
from health_protocol.samples import Sample
from health_protocol.times import MINUTE_MS

# No chest recording in the development data repeats itself for this long. A sensor that reports
# less often than every 5 s gets more time, since it rounds and smooths more.
_FROZEN_MS = MINUTE_MS
_FROZEN_READINGS = 18
# Exertion raises a rate by 2 bpm a second at most. A sensor that locks on to the cadence of the
# steps leaps further, and mostly lets go within a minute.
_LEAP_BPM = 45.0
_LEAP_WITHIN_MS = 15_000
_ARTEFACT_MS = MINUTE_MS
# A strap that is working loose misses beats and counts noise. It gives itself away with a rate that
# nobody conscious has, and for a while after that only ordinary rates are believed.
LOWEST_CREDIBLE_BPM = 20.0
_LOOSE_MS = 5 * MINUTE_MS
_ORDINARY_BPM = (38.0, 100.0)
# Beat intervals stand in for a sensor's smoothed rate if they fill most of the window and agree
# with it this nearly; a missed or doubled beat does not.
_BEATS_COVER = 0.6
_BEATS_AGREE = 0.2


class Fault(StrEnum):
    """Why a rate was not judged, in words that follow "because"."""

    NO_RATE = "the sensor gave 0 or an impossible rate"
    NO_CONTACT = "the sensor had no skin contact"
    FROZEN = "the value was frozen"
    LOOSE = "the sensor was missing beats"
    ARTEFACT = "movement disturbed the sensor"


class Repeats:
    """Tells when a sensor has given one value for both so long and so many readings."""

    def __init__(self, duration_ms: int, readings: int) -> None:
        self.since_ms = 0
        self._duration_ms = duration_ms
        self._readings = readings
        self._value = 0.0
        self._count = 0

    def is_frozen(self, time_ms: int, values: Sequence[float]) -> bool:
        """Take the next readings."""
        if values.count(self._value) < len(values):
            self._value, self._count, self.since_ms = values[-1], 1, time_ms
            return False
        self._count += len(values)
        return self._count >= self._readings and time_ms - self.since_ms >= self._duration_ms


class SignalQuality:
    """Passes the rates that can be trusted, and counts the windows that cannot."""

    def __init__(self) -> None:
        self.faults: Counter[Fault] = Counter()
        self.latest_fault: Fault | None = None
        self._repeats = Repeats(_FROZEN_MS, _FROZEN_READINGS)
        self._trusted_ms = 0
        self._trusted_bpm = 0.0
        self._leapt_ms: int | None = None
        self._loose_until_ms = 0

    @property
    def changed_ms(self) -> int:
        """The end of the last window in which one reading differed from the one before."""
        return self._repeats.since_ms

    def trusted_bpm(self, window: Window, is_moving: bool) -> float | None:
        """The window's rate, or None if it has none that can be trusted."""
        rates = window.heart_rates
        if not rates:
            return None
        if window.contact is False:
            fault = Fault.NO_CONTACT
        elif window.heart_rate is None:
            fault = Fault.NO_RATE
        else:
            if len(rates) > 1:
                rates = [rate for rate in rates if POSSIBLE_BPM[0] <= rate <= POSSIBLE_BPM[1]]
            if min(rates) < LOWEST_CREDIBLE_BPM:
                self._loose_until_ms = window.end_ms + _LOOSE_MS
            # The middle reading ignores a stray one, and keeps swings that a mean would cancel.
            bpm = sorted(rates)[len(rates) // 2]
            if self._repeats.is_frozen(window.end_ms, rates):
                fault = Fault.FROZEN
            elif window.end_ms < self._loose_until_ms and not (
                _ORDINARY_BPM[0] <= bpm <= _ORDINARY_BPM[1]
            ):
                fault = Fault.LOOSE
            elif is_moving and self._is_artefact(window.end_ms, bpm):
                fault = Fault.ARTEFACT
            else:
                self._trusted_ms, self._trusted_bpm, self._leapt_ms = window.end_ms, bpm, None
                return _from_beats(window, bpm) if window.rr_ms else bpm
        self.faults[fault] += 1
        self.latest_fault = fault
        return None

    def _is_artefact(self, time_ms: int, bpm: float) -> bool:
        if abs(bpm - self._trusted_bpm) < _LEAP_BPM:
            return False
        if self._leapt_ms is None and time_ms - self._trusted_ms <= _LEAP_WITHIN_MS:
            self._leapt_ms = time_ms
        return self._leapt_ms is not None and time_ms - self._leapt_ms < _ARTEFACT_MS


def stored_bpm(sample: Sample) -> float | None:
    """A stored sample's rate, unless it was distrusted: given a verdict, but no usual range."""
    if sample.is_anomalous is not None and sample.usual_low_bpm is None:
        return None
    bpm = sample.heart_rate
    return bpm if bpm is not None and bpm >= LOWEST_CREDIBLE_BPM else None


def _from_beats(window: Window, reported_bpm: float) -> float:
    total_ms = fsum(window.rr_ms)
    if total_ms < _BEATS_COVER * (window.end_ms - window.start_ms):
        return reported_bpm
    bpm = MINUTE_MS * len(window.rr_ms) / total_ms
    agrees = abs(bpm - reported_bpm) <= _BEATS_AGREE * reported_bpm
    return min(bpm, POSSIBLE_BPM[1]) if agrees else reported_bpm
