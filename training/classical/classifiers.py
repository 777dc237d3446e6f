"""One classifier for every class, or a hierarchy that first tells resting from moving."""

import io
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import joblib
import numpy as np
import sklearn
from numpy.typing import NDArray

from edge_client.errors import InputError
from health_protocol.samples import Activity
from training.activity.labels import CLASSES
from training.activity.scoring import Verdict
from training.activity.windows import cut_windows
from training.classical.features import features_of
from training.classical.search import Choice, search
from training.motion import Segment

_FILE = "classifier.joblib"
# A pickle is only good for the code and the library that wrote it.
_STAMP_FILE = "classifier.version"
_STAMP = f"1 scikit-learn {sklearn.__version__}"
_REST = CLASSES.index(Activity.REST)


@dataclass(frozen=True)
class Classical:
    """Judges each window alone. With `is_moving`, `which` is asked only of windows that move."""

    which: Choice
    is_moving: Choice | None = None

    @classmethod
    def fitted(cls, segments: Sequence[Segment], seed: int, *, hierarchy: bool) -> Self:
        windows = cut_windows(segments)
        features, classes = features_of(windows.motion), windows.classes
        people = np.char.add(windows.datasets, windows.people)
        moves = classes != _REST
        if not (hierarchy and moves.any()):
            return cls(search(features, classes, people, seed))
        which = search(features[moves], classes[moves], people[moves], seed)
        return cls(which, search(features, moves, people, seed))

    @classmethod
    def load(cls, folder: Path) -> "Classical":
        """It is a pickle, which can run code: load only what you saved."""
        try:
            if (stamp := (folder / _STAMP_FILE).read_text()) != _STAMP:
                raise InputError(f"{folder} was saved as {stamp!r}, not {_STAMP!r}; train it anew")
            # Unpacked first, for zlib's checksum: a damaged pickle can raise almost anything.
            pickled = zlib.decompress((folder / _FILE).read_bytes())
        except (OSError, UnicodeError, zlib.error) as error:
            raise InputError(
                f"cannot load the classifier in {folder}: {error}; train it anew"
            ) from error
        loaded: Classical = joblib.load(io.BytesIO(pickled))
        return loaded

    @property
    def description(self) -> str:
        if self.is_moving is None:
            return self.which.description
        return f"resting or moving: {self.is_moving.description}; then: {self.which.description}"

    def predict(self, motion: NDArray[np.float32]) -> NDArray[np.int64]:
        """For each window, a position in `CLASSES`."""
        features = features_of(motion)
        if self.is_moving is None:
            return self.which.predict(features)
        classes = np.full(len(features), _REST)
        if (moves := self.is_moving.predict(features).astype(bool)).any():
            classes[moves] = self.which.predict(features[moves])
        return classes

    def verdicts(self, segments: Sequence[Segment]) -> list[Verdict]:
        windows = cut_windows(segments)
        rows = zip(
            windows.people.tolist(), windows.classes, self.predict(windows.motion), strict=True
        )
        return [Verdict(person, CLASSES[truth], CLASSES[named]) for person, truth, named in rows]

    def save(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        joblib.dump(self, folder / _FILE, compress=("zlib", 3))
        (folder / _STAMP_FILE).write_text(_STAMP)
