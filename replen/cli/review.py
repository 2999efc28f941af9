"""review."""

import json
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

import click

from replen.cli import options
from replen.cli.listings import format_for, listing_options, put_out_table
from replen.cli.terminal import note, print_table, say, showing_progress, utf8_output
from replen.errors import InvalidInput
from replen.kinds import FIRST_YEAR, LAST_YEAR
from replen.records import Selection

if TYPE_CHECKING:
    from replen.files.table_files import Table
    from replen.records.studies import Review


@click.command("review")
@click.option("--month", type=click.DateTime(["%Y-%m"]), metavar="YYYY-MM", help="Default: each of the last twelve.")
@listing_options
def review_command(
    month: datetime | None,
    supplier: str | None,
    location: str | None,
    limit: int | None,
    output_format: str | None,
    output: Path | None,
) -> None:
    """Score the forecasts that were published, buyers' changes, suppliers and stock."""
    from replen.files.table_files import Table
    from replen.steps.studies.review import review

    output_format = format_for(output_format, output)
    if month and not FIRST_YEAR <= month.year <= LAST_YEAR:
        raise InvalidInput(f"--month is outside the years {FIRST_YEAR} to {LAST_YEAR}.")
    with showing_progress():
        found = review(options.settings(), Selection((), location, supplier), month and month.date())
    if output_format == "table":
        _print_review(found, limit)
    else:
        _put_out(
            [Table.of_frame(name, frame[: limit or None]) for name, frame in found.tables.items()],
            output_format,
            output,
        )


def _print_review(review: "Review", limit: int | None) -> None:
    from replen.report.study_tables import REVIEW_PARTS, review_tables

    say(f"From {review.first} to {review.last}.")
    for name, (title, headers, rows) in review_tables(review).items():
        say()
        say(title)
        if rows:
            print_table(headers, rows[: limit or None], right=headers[1:])
        else:
            say(f"  {REVIEW_PARTS[name][1]}")


def _put_out(tables: list["Table"], output_format: str, output: Path | None) -> None:
    """A sheet or a JSON list for each part. CSV has one table, so there each figure gets a row."""
    from replen.files.table_files import Table, workbook_of
    from replen.files.writing import plain, replacing

    if output_format == "csv":
        figures = [
            (table.title, row[0], name, value)
            for table in tables
            for row in table.rows
            for name, value in zip(table.columns[1:], row[1:], strict=True)
        ]
        put_out_table(Table("Review", ("part", "of", "measure", "value"), figures), "csv", output)
        return
    parts = {one.title: [dict(zip(one.columns, map(plain, row), strict=True)) for row in one.rows] for one in tables}
    text = json.dumps(parts, indent=1, ensure_ascii=False) + "\n"
    if output is None:
        utf8_output().write(text)
        return
    with replacing(output) as draft:
        draft.write_bytes(workbook_of(tables) if output_format == "xlsx" else text.encode())
    note(f"Wrote the review to {output}.")


COMMANDS = (review_command,)
