"""init, import, export and check."""

import sys
from pathlib import Path
from typing import Any

import click

from replen.cli import options
from replen.cli.terminal import number, say, showing_progress, utf8_output
from replen.errors import InvalidInput
from replen.kinds import KINDS
from replen.wording import counted

_kind = click.argument("kind", type=click.Choice(sorted(KINDS)), metavar="KIND")
_KIND_NAMES = f"KIND is one of {', '.join(sorted(KINDS))}."


@click.command("init")
def init_command() -> None:
    """Write a commented replen.toml and template files."""
    from replen.steps.data.init import init

    written = init(Path())
    say("Wrote replen.toml." if written.pop(Path("replen.toml")) else "Kept the replen.toml that is here.")
    say(f"Wrote {counted(sum(written.values()), 'template')} in templates/, one for each kind of import.")
    say("Next: `replen import demand FILE`, the same for products and stock, and `replen plan`.")


@click.command("import", epilog=_KIND_NAMES)
@_kind
@click.argument("files", nargs=-1, required=True, type=options.INPUT_FILE, metavar="FILE...")
@click.option(
    "--column", "columns", multiple=True, metavar="NAME=HEADER", help="Where a column is, by header or position."
)
@click.option("--date-order", type=click.Choice(["dmy", "mdy"]), help="For dates such as 03/04/2026.")
@click.option("--decimal", type=click.Choice([".", ","]), help="For numbers such as 1.234.")
@click.option("--sheet", metavar="NAME", help="The sheet of a workbook, by name or position.")
@click.option("--encoding", metavar="NAME", help="For text that is not Unicode, such as cp1251.")
@click.option("--bad-rows", type=options.OUTPUT_FILE, help="Load the good rows, and write the rest to this file.")
@click.option("--dry-run", is_flag=True, help="Say what was understood, and write nothing.")
def import_command(kind: str, files: tuple[Path, ...], columns: tuple[str, ...], dry_run: bool, **flags: Any) -> None:
    """Load files. Loading a file twice changes nothing."""
    from replen.steps.data.import_files import import_files

    if malformed := [pair for pair in columns if "=" not in pair]:
        raise InvalidInput(f"--column takes NAME=HEADER, such as quantity=Units, and not {malformed[0]!r}.")
    mapping = {name.strip(): header for name, _, header in (pair.partition("=") for pair in columns)}
    settings = options.settings()
    with showing_progress():
        results = import_files(settings, KINDS[kind], files, dry_run=dry_run, columns=mapping or None, **flags)
    for result in results:
        summary = result.summary
        facts = [counted(summary.rows, "row")]
        if summary.products is not None:
            facts.append(counted(summary.products, "product"))
        if summary.total_quantity is not None:
            facts.append(f"total quantity {number(summary.total_quantity, 3)}")
        if summary.first_date is not None:
            facts.append(f"{summary.first_date} to {summary.last_date}")
        say(f"{result.path}: {', '.join(facts)}.")
        say(f"  Layout: {summary.layout}")
        found = (name if name == read else f"{name} from {read}" for name, read in summary.columns.items())
        say(f"  Columns: {', '.join(found)}")
        for text in (*summary.notes, *result.notes):
            say(f"  {text}")
    if dry_run:
        say("This was a dry run. Nothing was written.")


@click.command("export", epilog=_KIND_NAMES)
@_kind
def export_command(kind: str) -> None:
    """Print what is stored, as CSV that `import` reads back."""
    from replen.steps.data.export import export

    export(options.settings(), KINDS[kind], utf8_output())


@click.command("check")
def check_command() -> None:
    """List problems in the settings, the connections and the data."""
    from replen.steps.data.check import check

    failed = False
    for finding in check(options.settings()):
        say(f"{finding.level:<8}{finding.text}")
        failed |= finding.level == "error"
    sys.exit(int(failed))


COMMANDS = (init_command, import_command, export_command, check_command)
