"""The development people of the public data sets, as tracks and as training examples."""

from pathlib import Path

import numpy as np

from edge_client.activity.steps import StepActivity
from edge_client.heart.features import Pattern
from edge_client.heart.learning.examples import Examples, examples_of
from edge_client.heart.learning.tracks import UNKNOWN, Mark, Track, track_of
from edge_client.heart.stage import Checks, HeartStage
from edge_client.inference import Models
from edge_client.pipeline import Pipeline
from health_protocol.samples import DEFAULT_WINDOW_S, Sample
from training.cache import cached_arrays
from training.datasets import LABELS_FILE, Split, recordings
from training.heart.vitals import Vitals, labelled_spans

RHYTHM_SETS = ("afdb", "ltafdb")
FIBRILLATION = ("AFIB", "AFL")
# Examples from each person. The free-living sets weigh most; the patients' normal rhythm is often
# not calm, and serves mainly to show what their fibrillation began from.
_EXAMPLES = {
    "fitabase": 60_000,
    "mmash": 9_000,
    "nsrdb": 9_000,
    "walch_sleep": 1_500,
    "afdb": 800,
    "ltafdb": 800,
}
_REAL_EXAMPLES = 700
# Raise the number when the code that makes a track changes its contents.
_CACHE_KIND = "tracks-1"


def development_examples(seed: int) -> Examples:
    """Examples from every development person."""
    rng = np.random.default_rng(seed)
    return Examples.joined(
        examples_of(public_track(recording), count, rng, _REAL_EXAMPLES)
        for dataset, count in _EXAMPLES.items()
        for recording in recordings(dataset, Split.DEVELOPMENT)
    )


def screened_samples(recording: Path) -> list[Sample]:
    """A recording's samples after signal quality, which needs no model."""
    stages = [StepActivity(), HeartStage(Models(), DEFAULT_WINDOW_S, Checks(0))]
    return Vitals.read(recording).through(Pipeline(stages=stages)).samples


def public_track(recording: Path) -> Track:
    """A recording after signal quality, with its rhythm labels if it has some. It is cached."""
    files = [recording]
    if recording.parent.name in RHYTHM_SETS:
        files.append(recording.parent / LABELS_FILE)
    return Track(**cached_arrays(_CACHE_KIND, files, lambda: vars(_track(recording))))


def _track(recording: Path) -> Track:
    marks = []
    if recording.parent.name in RHYTHM_SETS:
        marks = [
            Mark(start_ms, end_ms, _label_of(rhythm))
            for start_ms, end_ms, rhythm in labelled_spans(recording)
            if rhythm != "N"
        ]
    return track_of(screened_samples(recording), marks)


def _label_of(rhythm: str) -> int:
    return Pattern.IRREGULAR if rhythm in FIBRILLATION else UNKNOWN
