"""transfers."""

from pathlib import Path

import click

from replen.cli import options
from replen.cli.listings import format_for, listing_options, paging_for, put_out
from replen.cli.terminal import number, print_table, say
from replen.errors import InvalidInput
from replen.records import Page, Selection
from replen.records.orders import ApprovedTransfer
from replen.wording import counted


@click.command("transfers")
@click.option("--all", "everything", is_flag=True, help="Add the items that are sent nothing.")
@click.option("--approved", is_flag=True, help="List the approved transfers that are to be sent.")
@click.option("--mark-sent", is_flag=True, help="With --approved: leave these out of later lists.")
@listing_options
def transfers_command(
    everything: bool,
    approved: bool,
    mark_sent: bool,
    supplier: str | None,
    location: str | None,
    limit: int | None,
    output_format: str | None,
    output: Path | None,
) -> None:
    """List the moves between locations. --supplier is the one that sends, and --location the one that receives."""
    from replen.records.recommendations import Transfer
    from replen.steps.buying.transfers import sending_transfers, transfers

    output_format, settings = format_for(output_format, output), options.settings()
    selection = Selection((), location, supplier)
    if approved:
        if everything or limit:
            raise InvalidInput("--approved lists whole transfers, so it goes with --supplier and --location only.")
        with sending_transfers(settings, selection, mark_sent=mark_sent) as to_send:
            if output_format == "table":
                _print_approved(to_send)
            else:
                put_out(to_send, ApprovedTransfer, "Transfers", output_format, output)
        return
    if mark_sent:
        raise InvalidInput("--mark-sent goes with --approved.")
    page = transfers(settings, selection, paging_for(limit, output_format), everything=everything)
    if output_format != "table":
        put_out(page, Transfer, "Transfers", output_format, output)
    elif not page.records:
        say("No transfer is waiting for a decision.")
    else:
        rows = (
            [
                *(one.sku, one.from_location, one.location, number(one.quantity, 6)),
                *(one.due_date if one.quantity else "", number(one.money_at_risk, 0), one.status),
                one.reason.partition(". ")[2] if one.quantity else one.reason,
            ]
            for one in page.records
        )
        headers = ["SKU", "From", "To", "Quantity", "Due", "At risk", "Status", "Reason"]
        print_table(headers, rows, right=["Quantity", "At risk"], cut=["Reason"])
        shown = f"The first {len(page.records):,} of " if page.next else ""
        say(f"{shown}{counted(page.count, 'line')}. `replen approve --transfers --all` approves them.")


def _print_approved(page: Page[ApprovedTransfer]) -> None:
    if not page.records:
        say("No approved transfer is waiting to be sent.")
        return
    rows = (
        [one.from_location, one.location, one.order_id, one.reference, one.sku, number(one.quantity, 6), one.due_date]
        for one in page.records
    )
    print_table(["From", "To", "Order", "Reference", "SKU", "Quantity", "Due"], rows, right=["Quantity"])
    say(f"{counted(page.count, 'line')} to send.")


COMMANDS = (transfers_command,)
