"""Options that several commands share."""

from collections.abc import Callable
from typing import Any

import click

# What NumPy, scikit-learn and Keras all take.
_SEEDS = click.IntRange(0, 2**32 - 1)


def seed_option(purpose: str | None = None) -> Callable[[Any], Any]:
    return click.option("--seed", type=_SEEDS, default=0, show_default=True, help=purpose)
