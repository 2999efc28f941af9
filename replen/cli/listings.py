"""What the commands that list records share."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from replen.cli import options
from replen.cli.terminal import note, number, print_table, utf8_output
from replen.errors import InvalidInput
from replen.records import Page, Paging
from replen.wording import counted

if TYPE_CHECKING:
    from replen.files.table_files import Table
    from replen.records.studies import Listing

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
    from replen.files.table_files import Table

    put_out_table(Table.of_records(title, kind, page.records), output_format, output)


def put_out_listing(
    listing: "Listing", title: str, output_format: str, output: Path | None, limit: int | None, decimals: int = 2
) -> None:
    """`decimals` are those of a table."""
    from replen.files.table_files import Table

    note(f"As of {listing.as_of}.")
    for warning in listing.warnings:
        note(f"Warning: {warning}")
    frame = listing.rows
    table = Table.of_frame(title, frame[: paging_for(limit, output_format).limit])
    if output_format != "table":
        put_out_table(table, output_format, output)
        return
    headers = {name: name.replace("_", " ").capitalize().replace("Sku", "SKU") for name in table.columns}
    rows = ([number(value, decimals) if isinstance(value, float) else value for value in row] for row in table.rows)
    print_table(list(headers.values()), rows, right=[headers[str(name)] for name in frame.select_dtypes("number")])
    if len(table.rows) < len(frame):
        note(f"These are the first {len(table.rows):,} of {len(frame):,} lines. --limit 0 shows all.")


def put_out_table(table: "Table", output_format: str, output: Path | None) -> None:
    from replen.files.table_files import save_table, write_table

    if output is None:
        write_table(utf8_output(), table, output_format)
    else:
        save_table(output, table, output_format)
        note(f"Wrote {counted(len(table.rows), 'line')} to {output}.")
