"""Where a recipe puts its model."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from training.datasets import CHECKOUT

if TYPE_CHECKING:
    from edge_client.inference import Model


def out_option(name: str) -> Callable[[Any], Any]:
    return click.option(
        "--out",
        type=click.Path(file_okay=False, path_type=Path),
        callback=lambda context, parameter, folder: folder and _writable(folder),
        help=f"[default: models/{name}]",
    )


def write_model(model: "Model", out: Path | None) -> None:
    """Write it to `out`, or else over the released model of its name."""
    from training.release import save

    folder = out or CHECKOUT / "models" / model.metadata.name
    save(model, folder)
    click.echo(f"Wrote {folder} ({len(model.content):,} bytes)")


def _writable(folder: Path) -> Path:
    """Checked at the start, since a failure at the end would lose the training."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not (nearest.is_dir() and os.access(nearest, os.W_OK)):
        raise click.BadParameter(f"cannot write in {nearest}; name another folder")
    return folder
