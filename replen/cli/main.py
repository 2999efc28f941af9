"""The `replen` command. Each command imports its work only when it runs, so that --help answers at once."""

import sys

import click

from replen.cli import (
    data,
    decisions,
    evaluation,
    looking_ahead,
    order_book,
    orders,
    planning,
    reporting,
    review,
    sending,
    serving,
    transfers,
    users,
    what_if,
)
from replen.errors import ReplenError


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="replen")
def replen() -> None:
    """What should I order today, how much, and why?

    New here? `replen demo` plans a generated company, and `replen init` starts a folder for your own.
    """


for module in (
    data,
    planning,
    orders,
    transfers,
    decisions,
    sending,
    order_book,
    looking_ahead,
    what_if,
    review,
    evaluation,
    reporting,
    serving,
    users,
):
    for command in module.COMMANDS:
        replen.add_command(command)


def main() -> None:
    try:
        replen.main(prog_name="replen")
    except ReplenError as error:
        _fail(str(error), error.exit_status)
    except MemoryError:
        _fail("Ran out of memory. Lower planning.chunk_size or runner.workers, or split the file.", 1)
    except OSError as error:
        _fail(f"{error.filename or 'A file or the output'}: {error.strerror or error}.", 1)


def _fail(message: str, status: int) -> None:
    from replen.cli.terminal import printable

    click.echo(f"Error: {printable(message, keep_lines=True)}", err=True)
    sys.exit(status)
