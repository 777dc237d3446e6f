"""The reference design's detector: an LSTM autoencoder over one minute, run as it specifies.

It is kept to be measured against. `autoencoder_network` trains it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from edge_client.heart.features import SLOT_MS, Floats
from edge_client.heart.quality import stored_bpm
from edge_client.inference import Model
from health_protocol.samples import Activity, Sample
from health_protocol.times import MINUTE_MS

STEPS = 12
# Heart rate, SpO2, acceleration and the activity, one-hot. No data set here has the second or the
# third together with the first, so they stay at their resting value of 0.
FEATURES = 3 + len(Activity)
ERROR_THRESHOLD = "error"
_FEWEST_READINGS = 3
_CENTRE_BPM, _SCALE_BPM = 80.0, 30.0
_PLACES: dict[Activity | None, int] = {
    activity: 3 + place for place, activity in enumerate(Activity)
}


class Minutes(NamedTuple):
    """Each minute of the clock that has a heart rate: when it ends, and the network's input."""

    end_ms: NDArray[np.int64]
    inputs: Floats


def minutes_of(samples: Sequence[Sample]) -> Minutes:
    """A slot without a reading repeats the one before it."""
    read = [
        (s.timestamp_ms, rate, _PLACES.get(s.activity, 1))
        for s in samples
        if (rate := stored_bpm(s))
    ]
    times_ms, bpm, places = np.array(read, np.float64).reshape(-1, 3).T
    minutes, counts = np.unique(times_ms.astype(np.int64) // MINUTE_MS, return_counts=True)
    starts_ms = minutes[counts >= _FEWEST_READINGS] * MINUTE_MS
    latest = times_ms.searchsorted(starts_ms[:, None] + SLOT_MS * np.arange(STEPS), "right") - 1
    latest = np.maximum(latest, times_ms.searchsorted(starts_ms)[:, None])
    inputs = np.eye(FEATURES, dtype=np.float32)[places[latest].astype(int)]
    inputs[..., 0], inputs[..., 1] = (bpm[latest] - _CENTRE_BPM) / _SCALE_BPM, 0
    return Minutes(starts_ms + MINUTE_MS, inputs)


def errors_of(model: Model, inputs: Floats) -> Floats:
    """The mean squared error with which each minute is reconstructed."""
    errors: Floats = ((model.predict(inputs)[0] - inputs) ** 2).mean((1, 2))
    return errors
