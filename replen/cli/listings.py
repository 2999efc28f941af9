"""What the commands that list records share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from replen.cli import options
from replen.cli.terminal import note, utf8_output
from replen.errors import InvalidInput
from replen.records import Page, Paging
from replen.wording import counted

_TABLE_LINES = 40


def listing_options(command: Callable[..., None]) -> Any:
    for option in (
        click.option(
            "--output", type=options.OUTPUT_FILE, help="Write to this file. Its ending sets the default format."
        ),
        options.output_format("table", "csv", "json", "xlsx", default=None),
        click.option(
            "--limit",
            type=click.IntRange(0),
            metavar="N",
            help=f"At most N lines; 0 for all. A table shows {_TABLE_LINES}.",
        ),
        options.location,
        options.supplier,
    ):
        command = option(command)
    return command


def format_for(output_format: str | None, output: Path | None) -> str:
    if output_format == "xlsx" and output is None:
        raise InvalidInput("--format xlsx needs --output FILE.")
    if output_format == "table" and output is not None:
        raise InvalidInput("--output takes the format csv, json or xlsx.")
    if output_format or output is None:
        return output_format or "table"
    ending = output.suffix.lower().removeprefix(".")
    return ending if ending in ("json", "xlsx") else "csv"


def paging_for(limit: int | None, output_format: str) -> Paging:
    return Paging(_TABLE_LINES if limit is None and output_format == "table" else limit or None)


def put_out(page: Page[Any], kind: type[Any], title: str, output_format: str, output: Path | None) -> None:
    """In any format but a table."""
    from replen.files.table_files import save_table, write_table

    if output is None:
        write_table(utf8_output(), kind, page.records, output_format)
    else:
        save_table(output, kind, page.records, output_format, title)
        note(f"Wrote {counted(len(page.records), 'line')} to {output}.")
