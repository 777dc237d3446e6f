"""`python -m ops users`."""

import re
from typing import TYPE_CHECKING

import click

from ops.commands._target import with_deployment

if TYPE_CHECKING:
    from lambdas.storage.identity import Challenge
    from ops.accounts import Person
    from ops.deployment import Deployment


def _email(_context: click.Context, _parameter: click.Parameter, text: str) -> str:
    if not (text.isprintable() and re.fullmatch(r"[^@\s]+@[^@\s]+\.[^@\s]+", text)):
        raise click.BadParameter(f"{text!r} is not an email address")
    return text.lower()


@click.group()
def command() -> None:
    """Make accounts and pairing codes, in AWS or on the local stack.

    \b
    Examples:
      python -m ops users create ada@example.org --stage prod
      python -m ops users create ada@example.org --local --pair
      python -m ops users pairing-code ada@example.org
    """


@command.command()
@click.argument("email", callback=_email)
@click.option("--administrator", is_flag=True, help="Sees the fleet, and no health data.")
@click.option("--no-mail", is_flag=True, help="Print a password in place of mailing one.")
@click.option("--pair", is_flag=True, help="Also print a pairing code. Implies --no-mail.")
@with_deployment
def create(
    deployment: "Deployment", email: str, administrator: bool, no_mail: bool, pair: bool
) -> None:
    """Make an account. A wearer becomes a carer too by accepting an invitation."""
    from ops.accounts import create_account, log_in, new_password

    if administrator and pair:
        raise click.UsageError("an administrator has no devices")
    password = new_password() if no_mail or pair or deployment.emulator else None
    create_account(deployment, email, password, administrator=administrator)
    click.echo(f"Dashboard  {deployment.dashboard_url}")
    click.echo(f"Email      {email}")
    click.echo(f"Password   {password or 'a temporary one is on its way by mail'}")
    if pair and password:
        _print_code(deployment, log_in(deployment, email, password))


@command.command("pairing-code")
@click.argument("email", callback=_email)
@click.option(
    "--password",
    prompt=True,
    hide_input=True,
    envvar="VITALEDGE_PASSWORD",
    show_envvar=True,
    help="The wearer's. Asked for if not given.",
)
@with_deployment
def pairing_code(deployment: "Deployment", email: str, password: str) -> None:
    """Print a code that pairs one device. It takes the wearer's log-in: devices can read data."""
    from ops.accounts import log_in

    _print_code(deployment, log_in(deployment, email, password, _ask))


@command.command()
@click.argument("email", callback=_email)
@click.option("--yes", is_flag=True, help="Do not ask first.")
@with_deployment
def delete(deployment: "Deployment", email: str, yes: bool) -> None:
    """Delete an account and all its data, for someone who cannot do so themselves."""
    from ops.accounts import delete_account

    if not yes:
        click.confirm(
            f"Delete {email} and all their data from {deployment.stack_name}?", abort=True
        )
    delete_account(deployment, email)
    click.echo("Queued. Their devices and log-in stop within moments, and the data follows.")


@command.command("reset-mfa")
@click.argument("email", callback=_email)
@click.option("--yes", is_flag=True, help="Do not ask first.")
@with_deployment
def reset_mfa(deployment: "Deployment", email: str, yes: bool) -> None:
    """Turn two-step log-in off for someone who has lost their authenticator."""
    from ops import accounts

    if not yes:
        click.confirm(
            f"The password alone will open {email}. Are you sure that its owner is asking?",
            abort=True,
        )
    accounts.reset_mfa(deployment, email)
    click.echo("Two-step log-in is off, and they are logged out everywhere.")
    click.echo("They can log in with their password, and set it up again under Settings, Account.")


@command.command("list")
@with_deployment
def list_(deployment: "Deployment") -> None:
    """List the accounts: id, state and email."""
    listing = deployment.client("cognito-idp").get_paginator("list_users")
    for user in listing.paginate(UserPoolId=deployment.output("UserPoolId")).search("Users"):
        about = {entry["Name"]: entry["Value"] for entry in user["Attributes"]}
        email = "".join(filter(str.isprintable, about.get("email", "")))
        click.echo(f"{about['sub']}  {user['UserStatus']:<21}  {email}")


def _ask(challenge: "Challenge") -> str:
    if challenge == "mfa":
        return str(click.prompt("Code from the authenticator app"))
    return str(click.prompt("New password", hide_input=True, confirmation_prompt=True))


def _print_code(deployment: "Deployment", wearer: "Person") -> None:
    click.echo("On the device, within 10 minutes:", err=True)
    click.echo(f"vitaledge pair --url {deployment.api_url} --code {wearer.pairing_code()}")
