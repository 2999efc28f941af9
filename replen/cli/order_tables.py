"""Recommendations and approved orders, as tables for a terminal."""

from replen.cli.terminal import money, number, print_table, say
from replen.messages.statuses import URGENT
from replen.records import Page
from replen.records.orders import ApprovedLine
from replen.records.runs import RunSummary
from replen.steps.buying.orders import Recommendations
from replen.wording import counted

_LONGEST_DESCRIPTION = 24


def print_recommendations(listing: Recommendations) -> None:
    if not listing.records:
        say("Nothing to order. `replen order SKU --quantity N` orders an item by hand.")
        print_urgent(listing.run)
        return
    headers = [
        "SKU",
        "Location",
        "Description",
        "Supplier",
        "Quantity",
        "Due",
        "Value",
        "At risk",
        "Status",
        "Class",
        "Solver",
        "Reason",
    ]
    rows = (
        [
            record.sku,
            record.location,
            record.description[:_LONGEST_DESCRIPTION],
            record.supplier,
            number(record.quantity, 6),
            record.due_date if record.quantity else "",
            money(record.value or None),
            number(record.money_at_risk, 0),
            record.status,
            record.abc + record.xyz,
            record.solver,
            # The quantity has a column of its own.
            record.reason.partition(". ")[2] if record.quantity else record.reason,
        ]
        for record in listing.records
    )
    giving_way = ["Reason", "Solver", "Class", "Description", "Supplier"]
    print_table(headers, rows, right=["Quantity", "Value", "At risk"], cut=giving_way)
    shown = f"The first {len(listing.records):,} of " if listing.count > len(listing.records) else ""
    more = " `replen orders --limit 0` lists all." if shown else ""
    worth = f", worth {money(listing.value)}" if listing.value else ""
    say(f"{shown}{counted(listing.count, 'line')}{worth}.{more} `replen explain SKU` says why.")


def print_urgent(run: RunSummary) -> None:
    """A day with nothing to order is not always a quiet one."""
    if urgent := {status: run.statuses[status] for status in URGENT if status in run.statuses}:
        flags = " ".join(f"--status {status}" for status in urgent)
        say(f"To attend to: {', '.join(f'{count:,} {status}' for status, count in urgent.items())}.")
        say(f"`replen orders {flags}` lists those items, and `replen open-orders` says which orders to chase.")


def print_approved(listing: Page[ApprovedLine]) -> None:
    if not listing.records:
        say("No approved order is waiting to be sent.")
        return
    headers = ["Supplier", "Order", "Reference", "SKU", "Location", "Quantity", "To buy", "Due", "Value", "Description"]
    rows = (
        [
            *(getattr(record, name) for name in ("supplier", "order_id", "reference", "sku", "location")),
            number(record.quantity, 6),
            f"{number(record.purchase_quantity, 6)} {record.purchase_unit}".strip(),
            record.due_date,
            money(record.value),
            record.description,
        ]
        for record in listing.records
    )
    print_table(headers, rows, right=["Quantity", "To buy", "Value"], cut=["Description"])
    say(f"{counted(listing.count, 'line')} to send" + (f", worth {money(listing.value)}." if listing.value else "."))
