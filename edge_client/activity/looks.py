"""What the wrist model makes of each window. A wrist that keeps still is not looked at again."""

from dataclasses import dataclass
from math import hypot

import numpy as np

from edge_client.activity.classifier import Classifier
from edge_client.activity.context import evidence_of
from edge_client.activity.features import LENGTH, RATE_HZ, model_input
from edge_client.activity.resampling import Resampled, resample
from edge_client.readings import Series
from edge_client.windows import Window

# A stride and a half: less than this shows no rhythm.
_LEAST_COVERED_S = 1.5
# A running step comes three times a second, and needs more than two readings to be seen.
_LEAST_RATE_HZ = 7.0
# A gyroscope that misses more of the window than this is out of step with the accelerometer.
_GYRO_SLACK_S = 1.0
# No wrist in the recordings averaged over 8 rad/s for a window, so this is degrees a second. Slow
# movements in degrees look like quick ones in radians, so the distrust lasts.
_FASTEST_MEAN_RAD_S = 15.0
_GYRO_DISTRUST_MS = 24 * 3_600_000
# m/s². Of the development people's 1,960 windows under this deviation, the model called all but one
# Rest. It still looks once a minute, so that no single look stands for long.
_MOTIONLESS_DEVIATION = 0.1
_LOOK_STANDS_MS = 60_000
# A window with this share more or fewer readings has a gap, or follows one.
_READINGS_SLACK = 0.1
# Small enough for the arrays to stay in the processor's cache.
_BATCH_WINDOWS = 32
# Products are several times quicker than sums along a short axis.
_SUM_AXES = np.ones(3, np.float32)
_MEAN = np.full(LENGTH, 1 / LENGTH, np.float32)

_IN_DEGREES = "The gyroscope was not used, because its readings are too large for rad/s."


@dataclass(slots=True)
class Look:
    """The evidence for each class, and what tells whether the window was fit to give any."""

    evidence: list[float]
    is_sparse: bool
    mean_length: float
    length_of_mean: float


class Looks:
    """Goes forward through windows that have acceleration."""

    def __init__(self, *, may_repeat: bool) -> None:
        self._may_repeat = may_repeat
        self._classifier: Classifier | None = None
        self._seen: Window | None = None
        self._latest: list[Look] = []
        self._gyro_distrusted_until_ms = 0

    def take(self, classifier: Classifier, windows: list[Window]) -> list[Look]:
        """A look for each window: its own, or the last one's if nothing has moved since."""
        if classifier is not self._classifier:
            self._classifier, self._seen = classifier, None
        fresh: list[Window] = []
        looks, places = self._latest, []
        for window in windows:
            if self._seen is None or not (self._may_repeat and _is_as_still(window, self._seen)):
                self._seen = window
                fresh.append(window)
            places.append(len(looks) + len(fresh) - 1)
        for first in range(0, len(fresh), _BATCH_WINDOWS):
            looks += self._look(classifier, fresh[first : first + _BATCH_WINDOWS])
        self._latest = looks[-1:]
        return [looks[place] for place in places]

    def notes(self) -> list[str]:
        """Why the gyroscope was set aside, if it was."""
        return [_IN_DEGREES] if self._gyro_distrusted_until_ms else []

    def _look(self, classifier: Classifier, windows: list[Window]) -> list[Look]:
        # A gyroscope follows its accelerometer, so that together they are six axes. Where only
        # some windows have one, the accelerometer holds its place.
        has_gyro = any(window.gyro is not None for window in windows)
        sensors: list[Series] = []
        for window in windows:
            if (accel := window.accel) is not None:
                gyro = accel if window.gyro is None else window.gyro
                sensors += (accel, gyro) if has_gyro else (accel,)
        resampled, each = resample(sensors, RATE_HZ, LENGTH), 1 + has_gyro
        values = resampled.values.mT
        mean_lengths = np.vecdot(np.sqrt(_SUM_AXES @ (values * values)), _MEAN).tolist()
        means = np.vecdot(values, _MEAN).tolist()
        if has_gyro:
            motion = values.reshape(-1, 6, LENGTH)
            for row, window in enumerate(windows):
                if not self._can_use_gyro(window, resampled, 2 * row + 1, mean_lengths):
                    motion[row, 3:] = 0
        else:
            motion = np.concatenate((values, np.zeros_like(values)), axis=1)
        inputs = model_input(motion.mT, classifier.model.metadata.input_shapes[0])
        looks = []
        for place, logits in enumerate((classifier.logits(inputs) + classifier.log_odds).tolist()):
            row = place * each
            covered_s = resampled.covered_s[row]
            is_sparse = covered_s < _LEAST_COVERED_S or resampled.source_hz[row] < _LEAST_RATE_HZ
            evidence = evidence_of(logits, covered_s * RATE_HZ / LENGTH)
            looks.append(Look(evidence, is_sparse, mean_lengths[row], hypot(*means[row])))
        return looks

    def _can_use_gyro(
        self, window: Window, resampled: Resampled, row: int, mean_lengths: list[float]
    ) -> bool:
        """`row` is the gyroscope's, and the accelerometer's is the one before."""
        if window.gyro is None:
            return False
        if not mean_lengths[row] <= _FASTEST_MEAN_RAD_S:
            self._gyro_distrusted_until_ms = window.start_ms + _GYRO_DISTRUST_MS
        return (
            window.start_ms >= self._gyro_distrusted_until_ms
            and resampled.source_hz[row] >= _LEAST_RATE_HZ
            and abs(resampled.covered_s[row] - resampled.covered_s[row - 1]) <= _GYRO_SLACK_S
        )


def _is_as_still(window: Window, seen: Window) -> bool:
    """Whether both are motionless, close in time, and from a sensor that works as it did."""
    now, then = window.accel_summary, seen.accel_summary
    return (
        now is not None
        and then is not None
        and now.deviation < _MOTIONLESS_DEVIATION
        and then.deviation < _MOTIONLESS_DEVIATION
        and 0 < window.start_ms - seen.start_ms < _LOOK_STANDS_MS
        and abs(now.gravity - then.gravity) < _MOTIONLESS_DEVIATION
        and abs(now.readings - then.readings) <= _READINGS_SLACK * then.readings
    )
