"""Where the public recordings are, and whose may be used for what."""

import hashlib
import logging
import os
from enum import StrEnum
from functools import cache
from pathlib import Path

from edge_client.errors import InputError

_log = logging.getLogger(__name__)

CHECKOUT = Path(__file__).resolve().parent.parent
CACHE = CHECKOUT / ".cache" / "training"
# Beside the recordings of a set whose episodes or nights are known.
LABELS_FILE = "labels.csv"

# How many people of each set are held out. Fixed before any training or tuning: changing a number
# voids every published figure. The low-oxygen rule has nothing to tune, so all of that set is test.
TEST_PEOPLE = {
    "afdb": 9,
    "dsads": 2,
    "fitabase": 2,
    "ltafdb": 30,
    "mmash": 6,
    "nsrdb": 5,
    "respeck": 14,
    "sisfall": 9,
    "uw_hypoxaemia": 5,
    "walch_sleep": 8,
    "weda_fall": 6,
    "wisdm": 9,
}
# How many people each set had when it was split. With one missing, someone whom the released models
# learned from can take their place among the test people.
_ALL_PEOPLE = {
    "afdb": 20,
    "dsads": 6,
    "fitabase": 5,
    "ltafdb": 66,
    "mmash": 15,
    "nsrdb": 12,
    "respeck": 52,
    "sisfall": 29,
    "uw_hypoxaemia": 5,
    "walch_sleep": 23,
    "weda_fall": 18,
    "wisdm": 34,
}


class Split(StrEnum):
    """`DEVELOPMENT` people serve training, validation and tuning; `TEST` people only the score."""

    DEVELOPMENT = "development"
    TEST = "test"


def data_folder() -> Path:
    """`$VITALEDGE_DATA`, or `shared/data` beside the checkout."""
    return Path(os.environ.get("VITALEDGE_DATA") or CHECKOUT.parent / "shared" / "data")


def person(recording: Path) -> str:
    """The name of the person in a recording."""
    return recording.name.removesuffix(".csv.gz")


def recordings(dataset: str, split: Split) -> list[Path]:
    """One file for each person of a split, in an order set by a hash of their names."""
    folder = data_folder() / dataset
    files = sorted(
        folder.glob("*.csv.gz"),
        key=lambda file: hashlib.sha256(f"{dataset}/{person(file)}".encode()).digest(),
    )
    if not files:
        raise InputError(
            f"no recordings in {folder}; set VITALEDGE_DATA to the data sets' folder, "
            "which docs/training.md describes"
        )
    held_out, everyone = TEST_PEOPLE[dataset], _ALL_PEOPLE[dataset]
    if split is Split.DEVELOPMENT and len(files) <= held_out < everyone:
        raise InputError(
            f"{folder} has {len(files)} people and {held_out} are held out, which leaves nobody "
            "to train on; add the others' recordings"
        )
    if len(files) != everyone:
        _warn_once(
            f"{folder} has {len(files)} people, where the published split has {everyone}: scores "
            "will differ, and the released models may have learned from its test people"
        )
    return files[:held_out] if split is Split.TEST else files[held_out:]


@cache
def _warn_once(message: str) -> None:
    _log.warning(message)
