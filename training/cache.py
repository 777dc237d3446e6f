"""Keeps what is slow to work out from a recording, for as long as its files stay the same."""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from training.datasets import CACHE, person


def cached_arrays(
    kind: str, files: Sequence[Path], make: Callable[[], Mapping[str, Any]]
) -> dict[str, Any]:
    """The arrays that `make` works out from `files`, the first of which is the recording."""
    stamps = (f"{stat.st_size}-{int(stat.st_mtime)}" for stat in map(Path.stat, files))
    cached = CACHE / kind / f"{files[0].parent.name}-{person(files[0])}-{'-'.join(stamps)}.npz"
    if not cached.exists():
        cached.parent.mkdir(parents=True, exist_ok=True)
        # A name for each process, since several may work on one recording at once.
        unfinished = cached.with_suffix(f".{os.getpid()}.npz")
        np.savez(unfinished, **make())
        unfinished.replace(cached)
    with np.load(cached) as arrays:
        return dict(arrays)
