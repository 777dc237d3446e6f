"""`python -m training train falls`."""

from pathlib import Path

import click

from training.commands._options import seed_option
from training.datasets import Split
from training.recipes._output import out_option, write_model

_FOLDS = 3


@click.command("falls")
@out_option("falls")
@seed_option()
@click.option(
    "--validate",
    is_flag=True,
    help="Cross-validate by person among the development people, and write nothing.",
)
@click.option(
    "--without-waist",
    is_flag=True,
    help="Train the wrist's networks without sisfall, score them on it, and write nothing.",
)
def command(out: Path | None, seed: int, validate: bool, without_waist: bool) -> None:
    """Train the fall model for the wrist and the trunk.

    \b
    Examples:
      python -m training train falls
      python -m training train falls --validate
    """
    import numpy as np

    from edge_client.inference import Models
    from training.falls.examples import VARIATIONS, collect
    from training.falls.network import train_falls
    from training.falls.report import Fold, print_figures, print_unseen_waist
    from training.motion import load_segments

    rng = np.random.default_rng(seed)
    segments = {name: load_segments(name, Split.DEVELOPMENT) for name in VARIATIONS}
    examples = {name: collect(segments[name], count, rng) for name, count in VARIATIONS.items()}
    if without_waist:
        models = Models({"falls": train_falls(examples, seed, waist_weight=0)})
        print_unseen_waist(models, load_segments("sisfall", Split.TEST))
        return
    if not validate:
        write_model(train_falls(examples, seed), out)
        return
    people = {name: sorted({s.person for s in theirs}) for name, theirs in segments.items()}
    folds: list[Fold] = []
    for fold in range(_FOLDS):
        held = {name: everyone[fold::_FOLDS] for name, everyone in people.items()}
        model = train_falls({name: examples[name].without(held[name]) for name in held}, seed)
        unseen = {name: [s for s in segments[name] if s.person in held[name]] for name in held}
        folds.append((Models({"falls": model}), unseen))
    print_figures("development people held out", folds)
