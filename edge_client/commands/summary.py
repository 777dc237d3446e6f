"""`vitaledge summary`."""

import click


@click.command("summary")
@click.option(
    "--period", type=click.Choice(["day", "week", "month"]), default="day", show_default=True
)
@click.option(
    "--last",
    type=click.IntRange(min=1),
    default=7,
    show_default=True,
    help="How many of the newest to show.",
)
@click.option("--accept", is_flag=True, help="Use the suggested sitting thresholds from now on.")
@click.option("--json", "as_json", is_flag=True, help="Print every figure as JSON.")
def command(period: str, last: int, accept: bool, as_json: bool) -> None:
    """Show what each day, week or month came to.

    Also shows sitting thresholds that would fit you better, once there are any.

    \b
    Examples:
      vitaledge summary
      vitaledge summary --period week --json
      vitaledge summary --accept
    """
    import json

    from edge_client.errors import InputError
    from edge_client.home import Home
    from edge_client.sensors.clock import wall_ms
    from edge_client.summaries.nightly import refresh_summaries, run_nightly_if_due
    from edge_client.summaries.text import describe_suggestion, summary_lines
    from edge_client.summaries.thresholds import accept_suggestion, pending_suggestion
    from health_protocol.messages import LATEST_MS
    from health_protocol.summaries import Period

    home = Home.default()
    settings = home.settings
    with home.open_store() as store:
        if accept:
            accepted = accept_suggestion(store, settings)
            if accepted is None:
                raise InputError(
                    "there is no suggestion to accept; one is made at night, from at least an "
                    "hour of motion data, and `vitaledge summary` then shows it"
                )
            done = f"Now using {describe_suggestion(accepted)}."
            click.echo(json.dumps({"accepted": accepted.to_json()}) if as_json else done)
            return
        run_nightly_if_due(store, settings, wall_ms())
        refresh_summaries(store, settings.zone())
        summaries = store.summaries.between(Period(period), 0, LATEST_MS)[-last:]
        suggestion = pending_suggestion(store, settings)
    if as_json:
        document = {
            "summaries": [summary.to_json() for summary in summaries],
            "suggestion": suggestion and suggestion.to_json(),
        }
        click.echo(json.dumps(document, indent=2))
        return
    if not summaries:
        click.echo("Nothing to sum up yet. Start with `vitaledge monitor` or `vitaledge import`.")
        return
    click.echo("\n".join(summary_lines(summaries)))
    if suggestion:
        click.echo(f"\nSuggested for you: {describe_suggestion(suggestion)}.")
        click.echo("To use them: vitaledge summary --accept")
