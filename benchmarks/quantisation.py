"""What the released INT8 models lose against their float forms, on the held-out people."""

from collections.abc import Callable
from functools import partial

from benchmarks.figure import Figure
from edge_client.inference import Model, Models
from training.activity.scoring import accuracy, judge
from training.compression.variants import Variant, load_variants
from training.datasets import Split, data_folder
from training.heart.compression import minute_separation
from training.motion import load_segments

_MOST_POINTS_LOST = 0.5


def measure(quick: bool = False) -> list[Figure]:
    if not data_folder().is_dir():
        return [Figure("INT8 against float", "not measured: set VITALEDGE_DATA to the recordings")]
    datasets = ("weda_fall",) if quick else ("wisdm", "dsads", "weda_fall")
    return [
        *(_figure("activity", f"accuracy on {d}", partial(_accuracy, d)) for d in datasets),
        _figure("anomaly", "sensitivity", lambda m: minute_separation(m, Split.TEST).sensitivity),
    ]


def _accuracy(dataset: str, model: Model) -> float:
    return accuracy(judge(model, load_segments(dataset, Split.TEST)))


def _figure(name: str, what: str, score: Callable[[Model], float]) -> Figure:
    released, unquantised = score(Models()[name]), score(load_variants(name)[Variant.FLOAT])
    return Figure(
        f"The {name} model, {what}",
        f"{released:.1%}, against {unquantised:.1%} as float",
        f"at most {_MOST_POINTS_LOST} points less",
        100 * (unquantised - released) <= _MOST_POINTS_LOST,
    )
