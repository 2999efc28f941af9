"""A listing of orders as CSV, JSON or a workbook."""

from pathlib import Path
from typing import TextIO

from replen.files.writing import replacing, write_csv, write_json
from replen.steps.orders import Listing


def write_listing(listing: Listing, output_format: str, stream: TextIO) -> None:
    if output_format == "json":
        write_json(stream, listing.columns, listing.records)
    else:
        write_csv(stream, listing.columns, ([record[name] for name in listing.columns] for record in listing.records))
    stream.flush()


def save_listing(listing: Listing, output_format: str, path: Path) -> None:
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="") as stream:
        write_listing(listing, output_format, stream)
