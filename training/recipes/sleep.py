"""`python -m training train sleep`."""

from pathlib import Path

import click

from training.commands._options import seed_option
from training.datasets import Split
from training.recipes._output import out_option, write_model


@click.command("sleep")
@out_option("sleep")
@seed_option()
def command(out: Path | None, seed: int) -> None:
    """Train the sleep model on the development people of walch_sleep and mmash.

    \b
    Example:
      python -m training train sleep
    """
    from training.sleep.fitting import train_sleep
    from training.sleep.nights import load_nights

    recorded = [
        (night, night.windows())
        for dataset in ("walch_sleep", "mmash")
        for night in load_nights(dataset, Split.DEVELOPMENT)
    ]
    write_model(train_sleep(recorded, seed), out)
