"""`python -m training evaluate alerts`."""

from pathlib import Path

import click

from training.commands._options import seed_option
from training.datasets import CACHE, Split
from training.evaluations._options import split_option


@click.command("alerts")
@split_option
@click.option(
    "--plot",
    type=click.Path(dir_okay=False, path_type=Path),
    default=CACHE / "alerts.png",
    help="Where to draw sensitivity against alerts a day.  [default: .cache/training/alerts.png]",
)
@seed_option("Places and sizes the episodes.")
def command(split: Split, plot: Path, seed: int) -> None:
    """Score the heart and oxygen alerts, their ablations and the simple detectors.

    \b
    Example:
      python -m training evaluate alerts --plot docs/alerts.png
    """
    from training.heart.report import report_alerts

    report_alerts(split, plot, seed)
    click.echo(f"Drew {plot}", err=True)
