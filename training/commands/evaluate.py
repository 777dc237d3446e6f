"""`python -m training evaluate [PART]`."""

import click

from training import evaluations
from training.commands._tools import ToolPackageGroup


@click.group("evaluate", cls=ToolPackageGroup, package=evaluations, invoke_without_command=True)
@click.pass_context
def command(context: click.Context) -> None:
    """Score the released models on the held-out people: one part, or all of them.

    The models are those in models/. The recordings are in $VITALEDGE_DATA; docs/training.md says
    where they come from.
    """
    if context.invoked_subcommand is None:
        for name in command.list_commands(context):
            if part := command.get_command(context, name):
                # Parsed as if typed: `invoke` alone would skip the options' callbacks.
                with part.make_context(name, [], parent=context) as parsed:
                    part.invoke(parsed)
