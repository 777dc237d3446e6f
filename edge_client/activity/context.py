"""Steadies the class of a window with those just before it. Looks only backwards."""

from collections.abc import Sequence
from math import exp

# A hidden Markov filter. Set on the development people for the best accuracy at which nine changes
# in ten still show by the third window.
_SWITCH_CHANCE = 0.05
_LEAST_CHANCE = 0.004
# However sure the past was, a class that leads this many windows running is shown.
_OVERRULING_WINDOWS = 3
# After a longer gap, what went before says nothing.
_MEMORY_MS = 15_000


def evidence_of(logits: Sequence[float], weight: float) -> list[float]:
    """How well a window fits each class. `weight` is the share of it that had readings."""
    top = max(logits)
    return [(exp(logit - top) + _LEAST_CHANCE) ** weight for logit in logits]


class Context:
    """A belief in each class, carried from window to window. Only the ratios count."""

    def __init__(self) -> None:
        self._belief: list[float] = []
        self._updated_ms = 0
        self._leader = -1
        self._lead_windows = 0

    def update(self, time_ms: int, evidence: list[float]) -> int:
        """The likeliest class, given the next window's `evidence_of`."""
        classes = len(evidence)
        if time_ms - self._updated_ms > _MEMORY_MS or len(self._belief) != classes:
            self._belief, self._leader = [1 / classes] * classes, -1
        leader = evidence.index(max(evidence))
        self._lead_windows = self._lead_windows + 1 if leader == self._leader else 1
        self._leader, self._updated_ms = leader, time_ms
        belief, switch = self._belief, _SWITCH_CHANCE / classes
        stay = (1 - _SWITCH_CHANCE) / sum(belief)
        for place, fit in enumerate(evidence):
            belief[place] = (belief[place] * stay + switch) * fit
        best = belief.index(max(belief))
        if best != leader and self._lead_windows >= _OVERRULING_WINDOWS:
            belief[best], belief[leader], best = belief[leader], belief[best], leader
        return best

    def current(self, time_ms: int) -> int | None:
        """The likeliest class, if a window was classified a moment ago."""
        if not self._belief or time_ms - self._updated_ms > _MEMORY_MS:
            return None
        return self._belief.index(max(self._belief))
