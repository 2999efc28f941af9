"""import."""

from pathlib import Path
from typing import Any

import click

from replen.cli import options
from replen.cli.terminal import number, say, showing_progress
from replen.errors import InvalidInput
from replen.kinds import KINDS
from replen.wording import counted


@click.command("import", epilog=f"KIND is one of {', '.join(sorted(KINDS))}.")
@click.argument("kind", type=click.Choice(sorted(KINDS)), metavar="KIND")
@click.argument("files", nargs=-1, required=True, type=options.INPUT_FILE, metavar="FILE...")
@click.option(
    "--column", "columns", multiple=True, metavar="NAME=HEADER", help="Where a column is, by header or position."
)
@click.option(
    "--where",
    multiple=True,
    metavar="HEADER=VALUES",
    help="Read only some rows, such as Channel=Web or Status!=Draft,Held.",
)
@click.option("--date-order", type=click.Choice(["dmy", "mdy"]), help="For dates such as 03/04/2026.")
@click.option("--decimal", type=click.Choice([".", ","]), help="For numbers such as 1.234.")
@click.option("--sheet", metavar="NAME", help="The sheet of a workbook or file of a zip, by name or position.")
@click.option("--encoding", metavar="NAME", help="For text that is not Unicode, such as cp1251.")
@click.option("--bad-rows", type=options.OUTPUT_FILE, help="Load the good rows, and write the rest to this file.")
@click.option("--complete", is_flag=True, help="It lists everything: absent stock is 0, and absent orders are closed.")
@click.option("--force", is_flag=True, help="Load it even if it looks like an older file, or its dates look mistyped.")
@click.option("--dry-run", is_flag=True, help="Say what was understood, and write nothing.")
def import_command(kind: str, files: tuple[Path, ...], columns: tuple[str, ...], dry_run: bool, **flags: Any) -> None:
    """Load sales, products, stock or other data from files. Loading a file twice changes nothing."""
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
        if summary.open_quantity not in (None, summary.total_quantity):
            facts.append(f"of which {number(summary.open_quantity or 0, 3)} still to come")
        if summary.first_date is not None:
            facts.append(f"{summary.first_date} to {summary.last_date}")
        say(f"{result.path}: {', '.join(facts)}.")
        if summary.export:
            say(f"  Recognised as: {summary.export}")
        say(f"  Layout: {summary.layout}")
        found = (name if name == read else f"{name} from {read}" for name, read in summary.columns.items())
        say(f"  Columns: {', '.join(found)}")
        for text in (*summary.notes, *result.notes):
            say(f"  {text}")
    if dry_run:
        say("This was a dry run. Nothing was written.")
