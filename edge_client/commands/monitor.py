"""`vitaledge monitor`."""

import math
from contextlib import ExitStack
from pathlib import Path

import click

from edge_client.commands._file_options import FileOptions, file_options
from edge_client.commands._sensor_options import SensorOptions, sensor_options

_STATUS_S = 60.0
_FAST_STATUS_S = 2.0
_MAX_DAYS = 3660


def _parse_speed(
    _context: click.Context, _option: click.Parameter, text: str | None
) -> float | None:
    if text is None:
        return None
    try:
        speed = math.inf if text.lower() == "max" else float(text.lower().removesuffix("x"))
    except ValueError:
        speed = math.nan
    if not speed >= 0:
        raise click.BadParameter(f"{text!r} is not a speed such as 1, 60 or max")
    return speed or math.inf


@click.command("monitor")
@sensor_options
@click.option("--stdin", is_flag=True, help="Read JSON lines from standard input.")
@click.option("--simulate", is_flag=True, help="Watch a simulated wearer.")
@click.option("--days", type=float, help="Simulate so many days up to the present, then stop.")
@click.option("--seed", type=click.IntRange(0), help="Simulate another wearer.  [default: 0]")
@click.option("--replay", is_flag=True, help="Watch the recordings in FILES.")
@click.argument("files", nargs=-1, type=click.Path(path_type=Path))
@click.option("--end-now", is_flag=True, help="Move the recording so that it ends at the present.")
@click.option(
    "--speed",
    metavar="N|max",
    callback=_parse_speed,
    help="Times real time, for a simulation or a replay.  [default: 1]",
)
@click.option("--demo", is_flag=True, help="Keep such data in an empty home, even if paired.")
@click.option("--notify", is_flag=True, help="Send its alerts to the desktop and Apprise too.")
@click.option(
    "--alerts",
    type=click.Path(path_type=Path, dir_okay=False),
    metavar="OUT.jsonl",
    help="Append a line for each alert.",
)
@click.option("--no-sync", is_flag=True, help="Leave everything queued for `vitaledge sync`.")
@click.option("--quiet", is_flag=True, help="Print only alerts and warnings.")
@file_options
def command(
    *,
    named: SensorOptions,
    stdin: bool,
    simulate: bool,
    days: float | None,
    seed: int | None,
    replay: bool,
    files: tuple[Path, ...],
    end_now: bool,
    speed: float | None,
    demo: bool,
    notify: bool,
    alerts: Path | None,
    no_sync: bool,
    quiet: bool,
    reading: FileOptions,
) -> None:
    """Watch sensors, raise alerts, store and sync, until stopped.

    With no source named, it uses [sensors] in the settings. Simulated or replayed data is kept
    only in a home that has no real data; anywhere else the run is a rehearsal.

    \b
    Examples:
      vitaledge monitor --strap C4:7A:1B:90:22:0E --desk /dev/ttyACM0
      my-sensor | vitaledge monitor --stdin
      vitaledge monitor --simulate --days 1 --speed max
      vitaledge monitor --replay night.csv --speed 60 --end-now
    """
    playing = simulate or replay
    faults = {
        "Choose one of sensors, --simulate and --replay.": (
            simulate + replay + bool(stdin or named.devices) > 1
        ),
        "--replay and FILES go together, as in --replay night.csv.": replay != bool(files),
        "--days and --seed are for --simulate.": not simulate and (days, seed) != (None, None),
        f"--days must lie above 0, up to {_MAX_DAYS}.": not (days is None or 0 < days <= _MAX_DAYS),
        "--speed, --end-now and --demo are for --simulate and --replay.": (
            not playing and (speed or end_now or demo)
        ),
        "The simulated sensor is on the wrist.": simulate and named.placement == "chest",
        "--alerts would write into a recording.": (
            alerts and alerts.resolve() in map(Path.resolve, files)
        ),
    }
    if fault := next((text for text, holds in faults.items() if holds), None):
        raise click.UsageError(fault)

    from edge_client.home import Home
    from edge_client.live import choose
    from edge_client.live.session import SessionOptions, watch
    from edge_client.readings import Placement

    home = Home.default()
    zone = reading.tz or home.settings.zone()
    speed = speed or 1
    with ExitStack() as stack:
        if simulate:
            click.echo("Simulated data: there is no real wearer.", err=True)
            supply = choose.simulation(zone, speed, days, seed or 0)
        elif replay:
            recording = stack.enter_context(reading.open(files, zone, low_memory=True))
            placement = Placement(named.placement or Placement.WRIST)
            last_ms = recording.last_ms if end_now else None
            supply = choose.replay(recording, zone, placement, speed, last_ms)
        else:
            supply = choose.sensing(named.resolve(home.settings, others_named=stdin), zone, stdin)
        options = SessionOptions(
            demo=demo,
            notify=notify,
            sync=not no_sync,
            keys=not stdin,
            alert_log=alerts,
            status_s=None if quiet else _FAST_STATUS_S if speed > 1 else _STATUS_S,
        )
        summary = watch(home, supply, options)
    if not quiet:
        click.echo(summary, err=True)
