"""`python -m ops demo`, which `make demo` runs."""

import signal
import sys
from pathlib import Path

import click

_EMAIL = "demo@example.org"
# Inside the 90 days that the backend keeps, so that every sample can come back.
_LONGEST_DAYS = 89


@click.command()
@click.option(
    "--recording",
    type=click.Path(path_type=Path),
    help="Replay this file, in any format that `vitaledge analyze` reads.  [default: a simulation]",
)
def command(recording: Path | None) -> None:
    """Take a day through the edge client and a local backend, then serve the dashboard on it.

    With no terminal attached it checks the dashboard and exits. It leaves nothing behind.

    \b
    Examples:
      python -m ops demo
      python -m ops demo --recording day.csv
    """
    import contextlib
    from tempfile import TemporaryDirectory

    from ops.demo.tour import heading, run_tour
    from ops.local.stack import temporary

    if recording:
        _check(recording)
    # The emulator has a session of its own, so it ends only if the clean-up below gets to run.
    for ending in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(ending, lambda number, _frame: sys.exit(128 + number))
    heading("Deploying the backend to an emulator on this machine")
    with (
        TemporaryDirectory(prefix="vitaledge-demo-") as folder,
        temporary(Path(folder) / "stack", lambda step: click.echo(f"  {step}")) as deployment,
    ):
        wearer = run_tour(deployment, Path(folder), recording, _EMAIL)
        heading("The dashboard")
        click.echo(f"  Address    {deployment.dashboard_url}")
        click.echo(f"  Email      {wearer.email}")
        click.echo(f"  Password   {wearer.password}")
        if sys.stdin.isatty() and sys.stdout.isatty():
            with contextlib.suppress(EOFError, KeyboardInterrupt):
                input("\nPress Enter to stop. ")
        else:
            click.echo("\nNo terminal is attached, so the demo ends here.")
    click.echo("Stopped the emulator and removed the demo's data.")


def _check(recording: Path) -> None:
    """Refuse an unusable file now, and not after the deploy."""
    from edge_client.errors import InputError
    from edge_client.files.recording import open_recording
    from edge_client.zones import find_zone
    from health_protocol.times import DAY_MS

    with open_recording([recording], zone=find_zone(None), low_memory=True) as opened:
        days = (opened.last_ms - opened.first_ms) / DAY_MS
    if days > _LONGEST_DAYS:
        raise InputError(
            f"{recording} spans {days:.0f} days, and the demo takes up to {_LONGEST_DAYS}; "
            "`vitaledge analyze` takes any length"
        )
