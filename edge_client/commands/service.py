"""`vitaledge service`."""

from pathlib import Path

import click

from edge_client.commands._sensor_options import SensorOptions, sensor_options

_NEXT_STEPS = """\
To start it now and at every boot:
  sudo loginctl enable-linger "$USER"
  systemctl --user daemon-reload
  systemctl --user enable --now vitaledge
To follow it:
  journalctl --user-unit vitaledge --follow"""


@click.command("service")
@sensor_options
@click.option(
    "--output",
    type=click.Path(path_type=Path, dir_okay=False, allow_dash=True),
    help="Where the unit goes; - only prints it.  [default: among your systemd user units]",
)
def command(named: SensorOptions, output: Path | None) -> None:
    """Write a systemd unit that runs the monitor from boot.

    Sensors named here are saved in the settings. Keys move from the keyring to a file that only
    you can read, since nobody is there to unlock a keyring at boot.

    \b
    Examples:
      vitaledge service --strap C4:7A:1B:90:22:0E
      vitaledge service --output -
    """
    import os
    import sys

    from edge_client.errors import InputError
    from edge_client.export.destination import destination
    from edge_client.home import Home
    from edge_client.live.origin import require_real_home
    from edge_client.live.service_unit import unit_text, user_unit_path

    text = unit_text(sys.executable, os.environ)
    if output == Path("-"):
        click.echo(text, nl=False)
        if named.devices or named.placement:
            click.echo("Warning: the sensors were not saved; name them under [sensors]", err=True)
        return
    if output is None and sys.platform != "linux":
        raise InputError("systemd is for Linux; use --output - to see the unit all the same")
    home = Home.default()
    chosen = named.resolve(home.settings)
    if home.store_file.exists():  # The service would be refused too, with nobody there to see it.
        with home.open_store() as store:
            require_real_home(store)
    path = output or user_unit_path()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from error
    with destination(path) as unit:
        unit.write(text)
    click.echo(f"Wrote {path}.")
    if named.devices or named.placement:
        home.settings.write("sensors", chosen)
        click.echo(f"Saved the sensors in {home.settings.path}.")
    if home.secrets.in_keyring():
        home.secrets.move_to_file()
        click.echo(f"Moved the keys from the keyring to {home.secrets.path}.")
    if not chosen.sensors():
        click.echo(
            "Warning: no sensor is set yet; run this again with --strap or the like", err=True
        )
    if output and output.resolve() != user_unit_path().resolve():
        click.echo(f"For systemd to find it, copy it to {user_unit_path()}.")
    click.echo(_NEXT_STEPS)
