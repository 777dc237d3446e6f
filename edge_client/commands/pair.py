"""`vitaledge pair`."""

import click


@click.command("pair")
@click.option("--url", help="The backend's address: its deployment's ApiUrl.")
@click.option("--code", help="A pairing code, from the dashboard's settings. It works once.")
@click.option("--name", help="What to call this device.  [default: the machine's name]")
@click.option("--share-samples", is_flag=True, help="Also send every sample and lesser alerts.")
@click.option("--share-training", is_flag=True, help="Let shared samples train the models.")
@click.option("--forget", is_flag=True, help="End the pairing. Data on this device stays.")
def command(
    url: str | None,
    code: str | None,
    name: str | None,
    share_samples: bool,
    share_training: bool,
    forget: bool,
) -> None:
    """Connect this device to your backend.

    Nothing leaves the device before this. Afterwards, summaries and CRITICAL alerts do; the rest
    only if you opt in, here or in the settings.

    \b
    Example:
      vitaledge pair --url https://api.example.org/prod --code 7K2M-9QXD-4HNB --share-samples
    """
    import platform

    from edge_client.home import Home
    from edge_client.live.origin import demo_origin
    from edge_client.status import describe_sharing
    from edge_client.sync.pairing import pair, unpair

    home = Home.default()
    if forget:
        unpair(home)
        click.echo("Not paired. Revoke this device in the dashboard too.")
        return
    if not url or not code:
        if share_samples and not (url or code):
            raise click.UsageError(
                "--share-samples goes with --url and --code. Once paired, share samples in the "
                f"dashboard's settings, or with [sharing] samples = true in {home.settings.path}"
            )
        raise click.UsageError(
            "give both --url and --code; the backend's dashboard makes a code, under Settings"
        )
    if share_training and not share_samples:
        raise click.UsageError("--share-training needs --share-samples")
    link = pair(home, url, code, name or platform.node()[:80] or "vitaledge")
    with home.open_store() as store:
        if demo_origin(store):
            click.echo("Warning: the stored data is demo data, and will be sent too.", err=True)
    sharing = home.settings.preferences().sharing
    if share_samples:
        opted = {"samples": True, "training": sharing.training or share_training}
        sharing = sharing.model_copy(update=opted)
        home.settings.write("sharing", sharing)
    click.echo(f"Paired as device {link.device_id}. Sharing {describe_sharing(sharing)}.")
