"""The anomaly score, from 0 to 1, and each signal's share of it."""

from collections.abc import Mapping
from math import exp, log1p

# The reference design's marks. A window reaches the first only inside an episode.
WARNING_SCORE = 0.75
CRITICAL_SCORE = 0.9
_BELOW_A_MARK = 0.01
# The model's score falls by a factor of e for this many log-odds short of its threshold, which
# keeps the ordinary range of evidence apart in two decimals.
_EVIDENCE_SCALE = 3.5
# Oxygen starts to count this many points above the limit.
_OXYGEN_SPAN = 5.0


def model_score(margin: float) -> float:
    """From the model's log-odds less its threshold."""
    if margin < 0:
        return WARNING_SCORE * exp(margin / _EVIDENCE_SCALE)
    return CRITICAL_SCORE - (CRITICAL_SCORE - WARNING_SCORE) * exp(-margin / _EVIDENCE_SCALE)


def range_score(excess: float) -> float:
    """From how far a rate is outside the usual range, where 1 is far enough to alert."""
    return WARNING_SCORE * min(excess, 1.0) ** 2


def oxygen_score(percent: float, limit: float) -> float:
    """From how near a reading is to the limit, before it has lasted."""
    nearness = 1 - (percent - limit) / _OXYGEN_SPAN
    if nearness <= 0:
        return 0.0
    return round((WARNING_SCORE - _BELOW_A_MARK) * min(nearness, 1.0) ** 2, 2)


def combined(model: float, outside: float, is_anomalous: bool, is_critical: bool) -> float:
    """Two scores as independent evidence, kept on the side of each mark that the verdict is on."""
    score = 1 - (1 - model) * (1 - outside)
    if is_critical:
        score = max(score, CRITICAL_SCORE)
    elif is_anomalous:
        score = min(max(score, WARNING_SCORE), CRITICAL_SCORE - _BELOW_A_MARK)
    elif score > WARNING_SCORE - _BELOW_A_MARK:
        score = WARNING_SCORE - _BELOW_A_MARK
    return int(100 * score + 0.5) / 100


def weight_of(score: float) -> float:
    """A score on the scale on which `combined` adds them up."""
    return -log1p(-score)


def shares_of(weights: Mapping[str, float]) -> dict[str, float]:
    """Whole percentages that add up to 1, the largest first, without those that round to 0."""
    total = sum(weights.values())
    ordered = sorted(weights, key=lambda signal: -weights[signal])
    shares = {signal: round(weights[signal] / total, 2) for signal in ordered}
    shares[ordered[0]] = round(1 - sum(shares[signal] for signal in ordered[1:]), 2)
    return {signal: share for signal, share in shares.items() if share}
