"""`vitaledge dashboard`."""

from contextlib import suppress
from pathlib import Path

import click

_PEM = click.Path(path_type=Path, exists=True, dir_okay=False)


@click.command("dashboard")
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8470,
    show_default=True,
    help="0 takes any free one.",
)
@click.option(
    "--allow-host",
    "names",
    multiple=True,
    metavar="NAME",
    help="A further name by which this machine is reached.",
)
@click.option("--tls", type=(_PEM, _PEM), metavar="CERTIFICATE KEY", help="Serve HTTPS.")
@click.option("--new-token", is_flag=True, help="Lock out every browser that has the old token.")
@click.option("--open", "open_browser", is_flag=True, help="Open it in the browser too.")
def command(
    host: str,
    port: int,
    names: tuple[str, ...],
    tls: tuple[Path, Path] | None,
    new_token: bool,
    open_browser: bool,
) -> None:
    """Serve the web app from this machine.

    Needs no account or network. Whoever has the address that it prints can see your data.

    \b
    Examples:
      vitaledge dashboard --open
      vitaledge dashboard --host 0.0.0.0 --tls pi.crt pi.key
    """
    from edge_client.home import Home
    from edge_client.hosts import is_loopback
    from edge_client.web.guard import dashboard_token
    from edge_client.web.server import DashboardServer

    home = Home.default()
    # A fault in either is better told here than in the browser.
    home.settings.preferences()
    home.open_store().close()
    token = dashboard_token(home, renew=new_token)
    server = DashboardServer(home, token, host, port, names=names, tls=tls)
    if not tls and not is_loopback(host):
        click.echo("Warning: without --tls, others on this network can read the data.", err=True)
    address = f"{server.url}#token={token}"
    click.echo(address)
    click.echo("Open that address. Ctrl+C stops the dashboard.", err=True)
    if open_browser:
        click.launch(address)
    with suppress(KeyboardInterrupt):
        server.run()
    if server.erased:
        click.echo("Everything was erased, so the dashboard has stopped.", err=True)
