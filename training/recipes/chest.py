"""`python -m training train chest`."""

from pathlib import Path

import click

from training.commands._options import seed_option
from training.datasets import Split
from training.recipes._output import out_option, write_model


@click.command("chest")
@out_option("chest")
@seed_option()
@click.option(
    "--rounds",
    type=click.IntRange(1),
    default=70,
    show_default=True,
    help="Each has 12,800 freshly varied windows.",
)
@click.option(
    "--validate",
    is_flag=True,
    help="Hold every third development person out, score them, and write nothing.",
)
def command(out: Path | None, seed: int, rounds: int, validate: bool) -> None:
    """Train the chest model for posture and breathing.

    \b
    Examples:
      python -m training train chest
      python -m training train chest --validate --rounds 20
    """
    from edge_client.inference import Models
    from training.chest.network import train_chest
    from training.chest.scoring import HEADER, network_rows
    from training.motion import by_person, load_segments
    from training.tables import print_table

    people = by_person(load_segments("respeck", Split.DEVELOPMENT))
    taught = [person for number, person in enumerate(people) if number % 3 or not validate]
    model = train_chest([clip for person in taught for clip in person], rounds, seed)
    if validate:
        rows = network_rows(people[::3], Models({"chest": model}))
        print_table("Development people held out", HEADER, rows)
        return
    write_model(model, out)
