"""A listing of orders as CSV, JSON or a workbook."""

from pathlib import Path
from typing import TextIO

from replen.files.writing import replacing, write_csv, write_json
from replen.steps.buying.orders import Listing


def write_listing(listing: Listing, output_format: str, stream: TextIO) -> None:
    if output_format == "json":
        write_json(stream, listing.columns, listing.records)
    else:
        write_csv(stream, listing.columns, ([record[name] for name in listing.columns] for record in listing.records))
    stream.flush()


def save_listing(listing: Listing, output_format: str, path: Path) -> None:
    with replacing(path) as draft:
        if output_format == "xlsx":
            draft.write_bytes(_workbook(listing))
            return
        with draft.open("w", encoding="utf-8", newline="") as stream:
            write_listing(listing, output_format, stream)


def _workbook(listing: Listing) -> bytes:
    from replen.files.workbook import approved_workbook, recommendations_workbook

    if listing.run is None:
        return approved_workbook(listing.records)
    return recommendations_workbook(listing.records, f"as of {listing.run.as_of}, run {listing.run.run_id}")
