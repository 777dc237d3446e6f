"""`vitaledge alerts`."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from health_protocol.alerts import AlertResponse

_ID = click.argument("alert_id", metavar="[ID]", required=False)


@click.group("alerts", invoke_without_command=True)
@click.pass_context
def command(context: click.Context) -> None:
    """List alerts, and answer them.

    Without an ID, an answer is for an open fall or CRITICAL alert, or else for the newest. A
    running monitor takes it up within a second.

    \b
    Examples:
      vitaledge alerts
      vitaledge alerts acknowledge
      vitaledge alerts snooze --minutes 60
      vitaledge alerts mark false 1790000000000-heart_rate
    """
    if context.invoked_subcommand is None:
        context.invoke(list_alerts)


@command.command("list")
@click.option(
    "--last", type=click.IntRange(1), default=20, show_default=True, help="How many to show."
)
@click.option("--json", "as_json", is_flag=True, help="Print a JSON object for each alert.")
def list_alerts(last: int, as_json: bool) -> None:
    """Show the latest alerts, oldest first."""
    from edge_client.delivery.alert_log import alert_line
    from edge_client.delivery.notice import describe
    from edge_client.home import Home
    from health_protocol.messages import LATEST_MS

    home = Home.default()
    zone = home.settings.zone()
    with home.open_store() as store:
        alerts = store.alerts.between(0, LATEST_MS)[-last:]
    for alert in alerts:
        click.echo(alert_line(alert, zone) if as_json else f"{describe(alert, zone)} [{alert.id}]")
    if not alerts:
        click.echo("No alerts.", err=True)


@command.command()
@_ID
def acknowledge(alert_id: str | None) -> None:
    """Say that you have seen an alert. This cancels a fall's countdown."""
    from edge_client.live.answers import acknowledged

    _answer(alert_id, acknowledged)


@command.command()
@_ID
@click.option("--minutes", type=click.IntRange(1, 7 * 1440), help="How long.  [default: 30]")
def snooze(alert_id: str | None, minutes: int | None) -> None:
    """Hold back alerts of this kind. Falls and CRITICAL alerts still come."""
    from edge_client.live.answers import DEFAULT_SNOOZE_MIN, snoozed

    _answer(alert_id, lambda now_ms: snoozed(now_ms, minutes or DEFAULT_SNOOZE_MIN))


@command.command()
@click.argument("verdict", metavar="true|false", type=click.Choice(["true", "false"]))
@_ID
def mark(verdict: str, alert_id: str | None) -> None:
    """Say whether an alert was right. A false one makes the next less likely."""
    from edge_client.live.answers import marked

    _answer(alert_id, lambda now_ms: marked(now_ms, genuine=verdict == "true"))


@command.command("test")
def send_test() -> None:
    """Send a test message to the desktop and to each Apprise address."""
    from edge_client.delivery.channels import try_channels
    from edge_client.home import Home

    outcomes = try_channels(Home.default().settings)
    for outcome, _ in outcomes:
        click.echo(outcome)
    if not outcomes:
        click.echo("Alerts go to the terminal only; add addresses under [notify] in the settings.")
    if not all(sent for _, sent in outcomes):
        raise click.exceptions.Exit(1)


def _answer(alert_id: str | None, response_at: "Callable[[int], AlertResponse]") -> None:
    from edge_client.delivery.notice import describe
    from edge_client.errors import InputError
    from edge_client.home import Home
    from edge_client.live.answers import alert_clock_ms, most_pressing
    from edge_client.live.feed import read_live_state
    from health_protocol.messages import LATEST_MS

    home = Home.default()
    live = read_live_state(home.folder)
    if live and not live.stored and alert_id is None:
        raise InputError(
            "the monitor is rehearsing, so its alerts are answered with its own keys; "
            "for a stored alert, give its ID"
        )
    response = response_at(alert_clock_ms(live))
    with home.open_store() as store:
        alerts = store.alerts.between(0, LATEST_MS)
        alert = most_pressing([a for a in alerts if alert_id in (None, a.id)])
        if alert is None or (answered := store.alerts.respond(alert.id, response)) is None:
            what = f"no alert {alert_id!r}" if alert_id else "no alert to answer"
            raise InputError(f"there is {what}; `vitaledge alerts` lists them")
    click.echo(describe(answered, home.settings.zone()))
