"""Commands that need the packages of `make setup-dev`, which `make setup` leaves out."""

from typing import Any

import click

from edge_client.cli import PackageGroup

_PACKAGES = {"keras", "matplotlib", "pandas", "sagemaker", "scipy", "sklearn", "tensorflow"}


class ToolCommand(click.Command):
    """Says how to install a package that is missing."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except ModuleNotFoundError as error:
            package = (error.name or "").partition(".")[0]
            if package not in _PACKAGES:
                raise
            raise click.ClickException(
                f"{package} is not installed; run `make setup-dev`, then use .venv/bin/python"
            ) from error


class ToolGroup(ToolCommand, click.Group):
    """The same, for every subcommand."""


class ToolPackageGroup(ToolCommand, PackageGroup):
    """The same, for a package's subcommands."""
