"""`python -m training study`."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from edge_client.errors import InputError
from health_protocol.studies import Site
from training.commands._options import seed_option
from training.commands._tools import ToolGroup
from training.studies.learners import Learner

_TEST_SHARE = 0.25

_sources = click.argument("sources", nargs=-1, required=True)
_learner = click.option(
    "--learner",
    type=click.Choice(Learner, case_sensitive=False),
    default=Learner.HIERARCHY.value,
    show_default=True,
    help="The wrist network, the best forest or SVM, or two of those: resting or moving first.",
)
_site = click.option(
    "--site",
    type=click.Choice(Site, case_sensitive=False),
    default=Site.WRIST.value,
    show_default=True,
    help="Which of a study's placements to use.",
)
_FOLDER = click.Path(file_okay=False, path_type=Path)


@click.group("study", cls=ToolGroup)
def command() -> None:
    """Train on any mix of studies and data sets.

    A source is a folder of takes, or one of dsads, sisfall, weda_fall and wisdm.

    \b
    Examples:
      python -m training study train takes/ wisdm --test-share 0.3
      python -m training study train takes/ dsads --test gait/p01 --test gait/p02
      python -m training study follow takes/ --base dsads --out followed/
    """


@command.command()
@_sources
@_learner
@_site
@click.option(
    "--test-share",
    type=click.FloatRange(0, 1, min_open=True, max_open=True),
    help=f"The share of the people to test on.  [default: {_TEST_SHARE}]",
)
@click.option(
    "--test", "named", metavar="NAME", multiple=True, help="Test on a person, or a source."
)
@click.option("--out", type=_FOLDER, help="Save the model here.")
@seed_option()
def train(
    sources: tuple[str, ...],
    learner: Learner,
    site: Site,
    test_share: float | None,
    named: tuple[str, ...],
    out: Path | None,
    seed: int,
) -> None:
    """Train on some of the people, and report on the others."""
    if named and test_share:
        raise click.UsageError("Choose one of --test and --test-share.")

    from training.studies import people
    from training.studies.report import print_report

    everyone = people.load_people(sources, site)
    if named:
        taught, tested = people.split_by_name(everyone, named)
    else:
        taught, tested = people.split_by_share(everyone, test_share or _TEST_SHARE, seed)
    click.echo(f"Training on {', '.join(person.name for person in taught)}", err=True)
    trained = learner.fit(people.segments_of(taught), seed)
    print_report(trained, tested)
    if out:
        with _writing(out):
            trained.save(out)
        click.echo(f"Wrote {out}", err=True)


@command.command()
@_sources
@_learner
@_site
@click.option("--base", metavar="SOURCE", multiple=True, help="Train the first model on this.")
@click.option(
    "--out", type=_FOLDER, required=True, help="Keeps the history, its plot and the model."
)
@click.option(
    "--drop",
    type=click.FloatRange(0, 100),
    default=5.0,
    show_default=True,
    help="Retrain when a score is this many points below the mean of the last five.",
)
def follow(
    sources: tuple[str, ...],
    learner: Learner,
    site: Site,
    base: tuple[str, ...],
    out: Path,
    drop: float,
) -> None:
    """Score each new person before training on them, and retrain when the score drops.

    Run it again whenever there are new people.
    """
    from training.studies.following import Follower
    from training.studies.history import PLOT_FILE
    from training.studies.people import load_people

    founders, arrivals = load_people(base, site), load_people(sources, site)
    with _writing(out):
        follower = Follower(out, learner, founders, arrivals)
        for name in follower.forget_absent():
            click.echo(f"{name} has left the sources, and is in neither the history nor the model")
        for score in follower.take_in(drop / 100):
            click.echo(
                f"{score.person}: {score.accuracy:.1%} of {score.windows} windows, "
                f"expected {score.expected:.1%}{'; retrained' * score.dropped}"
            )
        follower.history.plot(out, drop / 100)
    model = follower.model_folder_of(follower.history)
    click.echo(f"{len(follower.history.scores)} scored so far; see {out / PLOT_FILE} and {model}")


@contextmanager
def _writing(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot use {folder}: {error.strerror}") from error
