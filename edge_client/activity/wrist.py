"""Activity from the motion of a wrist."""

from collections.abc import Sequence

from edge_client.activity.classifier import ClassifierSlot
from edge_client.activity.context import Context
from edge_client.activity.features import INPUT_SHAPES
from edge_client.activity.gravity import GravityCheck
from edge_client.activity.looks import Look, Looks
from edge_client.inference import Models
from edge_client.stage import Stage
from edge_client.windows import Window
from health_protocol.alerts import Event
from health_protocol.samples import Activity, Sample

MODEL_NAME = "activity"
_BY_NAME = {activity.value: activity for activity in Activity}

_TOO_SLOW = "Some motion was too sparse to name the activity: it takes about 10 readings a second."


class WristActivity(Stage):
    """Names each window that has motion. With `context` off, each window is judged alone."""

    def __init__(self, models: Models, *, context: bool = True) -> None:
        self._slot = ClassifierSlot(models, MODEL_NAME, INPUT_SHAPES, list(Activity))
        self._uses_context = context
        self._looks = Looks(may_repeat=context)
        self._context = Context()
        self._gravity = GravityCheck()
        self._sparse_windows = 0
        self._was_too_sparse = False

    def process(self, windows: Sequence[Window], samples: Sequence[Sample]) -> list[Event]:
        moving = [pair for pair in zip(windows, samples, strict=True) if pair[0].accel is not None]
        if moving and (classifier := self._slot.get()):
            looks = self._looks.take(classifier, [window for window, _ in moving])
            for (_, sample), look in zip(moving, looks, strict=True):
                best = self._likeliest(look, sample.timestamp_ms)
                sample.activity = None if best is None else _BY_NAME[classifier.classes[best]]
        return []

    def notes(self) -> list[str]:
        sparse = [_TOO_SLOW] if self._was_too_sparse else []
        return [*self._slot.notes(), *self._gravity.notes(), *sparse, *self._looks.notes()]

    def _likeliest(self, look: Look, time_ms: int) -> int | None:
        context = self._context if self._uses_context else Context()
        if look.is_sparse:
            return self._bridge(context, time_ms)
        if not self._gravity.passes(look.mean_length, look.length_of_mean):
            self._context = Context()
            return None
        self._sparse_windows = 0
        return context.update(time_ms, look.evidence)

    def _bridge(self, context: Context, time_ms: int) -> int | None:
        """A scrap at the edge of a gap goes with its neighbour. Nothing but scraps is a fault."""
        self._sparse_windows += 1
        self._was_too_sparse |= self._sparse_windows > 2
        return context.current(time_ms) if self._sparse_windows == 1 else None
