"""The labelled motion recordings, as continuous segments. Parsed once, then read from a cache."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from edge_client.readings import Channel, Readings, Series
from training.cache import cached_arrays
from training.datasets import Split, person, recordings

_AXES = ["ax", "ay", "az", "gx", "gy", "gz"]
_TEXT_COLUMNS = ["label", "side", "breathing"]


@dataclass(frozen=True, slots=True)
class Segment:
    """One unbroken recording of one activity. `motion` is (readings, 6): m/s², then rad/s.

    `side`, `breathing`, `is_fall` and `in_fall` are blank or false in the sets that lack them.
    """

    dataset: str
    person: str
    label: str
    time_ms: NDArray[np.int64]
    motion: NDArray[np.float32]
    side: str
    breathing: str
    is_fall: bool
    in_fall: NDArray[np.bool_]

    @property
    def rate_hz(self) -> float:
        return 1000 * (len(self.time_ms) - 1) / max(int(self.time_ms[-1] - self.time_ms[0]), 1)

    def readings(self, *, gyroscope: bool = True) -> Readings:
        """The segment as a source would give it."""
        motion = self.motion.astype(np.float64)
        series = {Channel.ACCEL: Series(self.time_ms, motion[:, :3])}
        if gyroscope:
            series[Channel.GYRO] = Series(self.time_ms, motion[:, 3:])
        return Readings(series, int(self.time_ms[-1]) + 1)


def load_segments(dataset: str, split: Split) -> list[Segment]:
    """Every segment of a split: person by person, and in time order for each."""
    return [segment for file in recordings(dataset, split) for segment in read_segments(file)]


def by_person(segments: Iterable[Segment]) -> list[list[Segment]]:
    """The segments of each person."""
    people: dict[tuple[str, str], list[Segment]] = {}
    for segment in segments:
        people.setdefault((segment.dataset, segment.person), []).append(segment)
    return list(people.values())


def read_segments(file: Path) -> Iterator[Segment]:
    """The segments in one person's file."""
    table = cached_arrays("motion", [file], lambda: _parsed(file))
    for number, (low, high) in enumerate(pairwise(table["bounds"])):
        yield Segment(
            dataset=file.parent.name,
            person=person(file),
            label=str(table["label"][number]),
            time_ms=table["time_ms"][low:high],
            motion=table["motion"][low:high],
            side=str(table["side"][number]),
            breathing=str(table["breathing"][number]),
            is_fall=bool(table["is_fall"][number]),
            in_fall=table["in_fall"][low:high],
        )


def _parsed(file: Path) -> dict[str, NDArray[np.generic]]:
    import pandas as pd

    rows = pd.read_csv(file).dropna(subset=_AXES)
    texts = rows.reindex(columns=_TEXT_COLUMNS).astype(object).where(pd.notna, "")
    flags = rows.reindex(columns=["is_fall", "in_fall"], fill_value=0) == 1
    changes = (texts != texts.shift()).any(axis=1) | (rows["segment"].diff() != 0)
    firsts = np.flatnonzero(changes)
    return {
        "bounds": np.append(firsts, len(rows)),
        "time_ms": np.rint(rows["time_s"].to_numpy() * 1000).astype(np.int64),
        "motion": rows[_AXES].to_numpy(np.float32),
        "is_fall": flags["is_fall"].to_numpy()[firsts],
        "in_fall": flags["in_fall"].to_numpy(),
        **{column: texts[column].to_numpy()[firsts].astype(str) for column in _TEXT_COLUMNS},
    }
