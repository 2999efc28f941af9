"""A listing as CSV, JSON or a workbook."""

import io
from pathlib import Path
from typing import TextIO

from replen.db.data.supplier_contacts import read_contacts
from replen.db.database import open_database
from replen.files.writing import marked_for_excel, replacing, write_csv, write_json
from replen.records import Page
from replen.records.orders import APPROVED_COLUMNS, ApprovedLine, Party
from replen.records.recommendations import RECOMMENDATION_COLUMNS
from replen.settings import Settings
from replen.steps.buying.orders import Recommendations

Listing = Recommendations | Page[ApprovedLine]


def write_listing(listing: Listing, output_format: str, stream: TextIO) -> None:
    columns = RECOMMENDATION_COLUMNS if isinstance(listing, Recommendations) else APPROVED_COLUMNS
    if output_format == "json":
        write_json(stream, columns, map(vars, listing.records))
    else:
        write_csv(stream, columns, ([getattr(record, name) for name in columns] for record in listing.records))
    stream.flush()


def save_listing(listing: Listing, output_format: str, path: Path, settings: Settings) -> None:
    """A buyer's CSV is marked as UTF-8 for Excel. Approved lines go to other systems, and are never marked."""
    with replacing(path) as draft:
        if output_format == "xlsx":
            draft.write_bytes(_workbook(listing, settings))
            return
        with draft.open("w", encoding="utf-8", newline="") as stream:
            if output_format == "csv" and isinstance(listing, Recommendations):
                write_listing(listing, output_format, text := io.StringIO())
                stream.write(marked_for_excel(text.getvalue()))
            else:
                write_listing(listing, output_format, stream)


def _workbook(listing: Listing, settings: Settings) -> bytes:
    from replen.files.purchase_order import Parties
    from replen.files.workbook import approved_workbook, recommendations_workbook

    rows = list(map(vars, listing.records))
    if isinstance(listing, Recommendations):
        return recommendations_workbook(rows, f"as of {listing.run.as_of}, run {listing.run.run_id}")
    with open_database(settings).reading() as connection:
        suppliers = read_contacts(connection, {line.supplier for line in listing.records})
    company = settings.company
    buyer = Party(company.name or "", company.address or "", company.email or "")
    return approved_workbook(rows, Parties(buyer, suppliers, settings.planning.currency or ""))
