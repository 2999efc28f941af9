"""users."""

import sys

import click

from replen.cli import options
from replen.cli.terminal import note, print_table, say, utf8_output
from replen.records.accounts import Account, Role


@click.group("users")
def users_command() -> None:
    """Accounts and API tokens for the web app."""


@users_command.command("add")
@click.argument("name")
@click.option(
    "--role", type=click.Choice([role.value for role in Role]), help="Default: buyer, or the role that it has."
)
@click.option("--no-password", is_flag=True, help="Ask for none: it only uses tokens, or keeps the one that it has.")
def add_command(name: str, role: str | None, no_password: bool) -> None:
    """Add an account, or change its role or password. The password is asked for, or read from a pipe."""
    from replen.steps.runtime.accounts import add_user

    if no_password:
        password = None
    elif sys.stdin.isatty():
        password = click.prompt("Password", hide_input=True, confirmation_prompt=True, err=True)
    else:
        password = sys.stdin.readline().rstrip("\r\n") or None
    user = add_user(options.settings(), name, Role(role) if role else None, password)
    say(f"{user.name} has the role {user.role}." + ("" if password else " No password was set."))


@users_command.command("remove")
@click.argument("name")
def remove_command(name: str) -> None:
    """Remove an account, with its sessions and tokens."""
    from replen.steps.runtime.accounts import remove_user

    remove_user(options.settings(), name)
    say(f"Removed {name}.")


@users_command.command("token")
@click.argument("name")
@click.option("--revoke-others", is_flag=True, help="Its earlier tokens stop working.")
def token_command(name: str, revoke_others: bool) -> None:
    """Print a new API token for an account."""
    from replen.steps.runtime.accounts import new_token

    click.echo(new_token(options.settings(), name, revoke_others=revoke_others))
    note("Keep it now: only its hash is stored.")


@users_command.command("list")
@options.output_format("table", "csv", "json")
def list_command(output_format: str) -> None:
    """List the accounts."""
    from replen.files.table_files import Table, write_table
    from replen.steps.runtime.accounts import list_users

    found = list_users(options.settings())
    if output_format != "table":
        write_table(utf8_output(), Table.of_records("Users", Account, found), output_format)
    elif found:
        rows = ([one.name, one.role, "yes" if one.has_password else "no", one.tokens] for one in found)
        print_table(["Name", "Role", "Password", "Tokens"], rows, right=["Tokens"])
    else:
        say("There are no accounts, so the app needs no sign-in and listens only on loopback.")


COMMANDS = (users_command,)
