"""The `replen` command. Each command imports its work only when it runs, so that --help answers at once."""

import os
import sys
from collections.abc import Callable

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
from replen.errors import PrefectGone, ReplenError

_JOBS = {
    "Get started": ("demo", "init", "import", "check", "plan"),
    "Decide": ("app", "orders", "transfers", "explain", "report", "approve", "reject", "order"),
    "Send and follow up": ("send", "outbox", "open-orders", "amend", "receive", "cancel", "matches"),
    "Look ahead": ("forecast", "project", "what-if", "levels"),
    "Look back": ("backtest", "tune", "review"),
    "Run it": ("serve", "runs", "users", "export", "remove"),
}


class _ByJob(click.Group):
    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, self.commands))
        for job, names in _JOBS.items():
            with formatter.section(job):
                formatter.write_dl([(name.ljust(width), self.commands[name].get_short_help_str(200)) for name in names])


@click.group(cls=_ByJob, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="replen")
def replen() -> None:
    """What should I order today, how much, and why?

    New here? `replen demo` plans a generated company, and `replen init` starts a folder for your own.
    """


_MODULES = (data, planning, orders, transfers, decisions, sending, order_book, looking_ahead, what_if, review)
_COMMANDS = {one.name: one for part in (*_MODULES, evaluation, reporting, serving, users) for one in part.COMMANDS}
for name in (name for names in _JOBS.values() for name in names):
    replen.add_command(_COMMANDS[name])


def main() -> None:
    try:
        replen.main(prog_name="replen")
    except PrefectGone as error:
        _fail(str(error), error.exit_status, os._exit)
    except ReplenError as error:
        _fail(str(error), error.exit_status)
    except MemoryError:
        _fail("Ran out of memory. Lower planning.chunk_size or runner.workers, or split the file.", 1)
    except OSError as error:
        _fail(f"{error.filename or 'A file or the output'}: {error.strerror or error}.", 1)


def _fail(message: str, status: int, leave: Callable[[int], object] = sys.exit) -> None:
    from replen.cli.terminal import printable

    click.echo(f"Error: {printable(message, keep_lines=True)}", err=True)
    leave(status)
