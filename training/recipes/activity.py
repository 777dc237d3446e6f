"""`python -m training train activity`."""

from pathlib import Path

import click

from training.commands._options import seed_option
from training.datasets import Split
from training.recipes._output import out_option, write_model

# `weda_fall` stays out, to show how the model does on a device that it has never seen.
_DATASETS = ("wisdm", "dsads", "sisfall")


@click.command("activity")
@out_option("activity")
@seed_option()
@click.option("--reference", is_flag=True, help="Train the reference CNN-LSTM instead.")
@click.option("--windows", type=click.IntRange(1000), help="Varied windows to learn from.")
@click.option("--epochs", type=click.IntRange(1), help="Passes over them.")
@click.option(
    "--validate",
    is_flag=True,
    help="Hold every fourth development person out, score each form on them, and write nothing.",
)
def command(
    out: Path | None,
    seed: int,
    reference: bool,
    windows: int | None,
    epochs: int | None,
    validate: bool,
) -> None:
    """Train, prune and distil the wrist activity model, and release the pruned INT8 form.

    Without --out, the other forms go to training/variants for `evaluate compression`. The
    reference network goes only there, or to --out.

    \b
    Examples:
      python -m training train activity
      python -m training train activity --validate
      python -m training train activity --reference --out /tmp/cnn-lstm
    """
    from training.activity.candidates import train_dense, train_reference
    from training.activity.scoring import accuracy, judge
    from training.compression.variants import Variant, save_variants
    from training.motion import by_person, load_segments
    from training.tables import print_table

    people = {name: by_person(load_segments(name, Split.DEVELOPMENT)) for name in _DATASETS}
    segments = [
        segment
        for theirs in people.values()
        for number, person in enumerate(theirs)
        if number % 4 or not validate
        for segment in person
    ]
    if reference:
        best = train_reference(segments, seed, windows or 80_000, epochs or 8)
        variants = {Variant.REFERENCE: best}
    else:
        variants = train_dense(segments, seed, windows or 600_000, epochs or 4)
        # Under --validate it scored best, by less than the noise, and it is the smallest download.
        best = variants[Variant.PRUNED]

    if validate:
        unseen = {name: [s for p in people[name][::4] for s in p] for name in ("wisdm", "dsads")}
        unseen["weda_fall"] = load_segments("weda_fall", Split.DEVELOPMENT)
        rows = [
            [variant, *(f"{accuracy(judge(model, part)):.1%}" for part in unseen.values())]
            for variant, model in variants.items()
        ]
        print_table("Accuracy on development people held out", ["Form", *unseen], rows)
        return
    if out is None:
        save_variants(variants)
    if out or not reference:
        write_model(best, out)
