"""`python -m training train MODEL`."""

import click

from training import recipes
from training.commands._tools import ToolPackageGroup


@click.group("train", cls=ToolPackageGroup, package=recipes)
def command() -> None:
    """Train a model from the public recordings, with a fixed seed, and release it.

    The recordings are in $VITALEDGE_DATA; docs/training.md says where they come from. Without
    --out, a recipe overwrites its model in models/.
    """
