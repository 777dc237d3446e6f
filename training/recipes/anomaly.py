"""`python -m training train anomaly`."""

from pathlib import Path

import click

from training.commands._options import seed_option
from training.recipes._output import out_option, write_model


@click.command("anomaly")
@out_option("anomaly")
@seed_option()
@click.option("--reference", is_flag=True, help="Train the reference LSTM autoencoder instead.")
def command(out: Path | None, seed: int, reference: bool) -> None:
    """Train, prune and distil the anomaly model, and release its INT8 form.

    Without --out, the other forms go to training/variants for `evaluate compression`. The
    reference network goes only there, or to --out.

    \b
    Examples:
      python -m training train anomaly
      python -m training train anomaly --reference --out /tmp/autoencoder
    """
    from training.compression.variants import Variant, save_variants
    from training.heart.autoencoder_network import train_autoencoder
    from training.heart.fitting import RELEASED, train_variants

    variants = {Variant.REFERENCE: train_autoencoder(seed)} if reference else train_variants(seed)
    if out is None:
        save_variants(variants)
    if out or not reference:
        write_model(variants[Variant.REFERENCE if reference else RELEASED], out)
