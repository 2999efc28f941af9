"""orders and explain."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from replen.cli import options
from replen.cli.listings import format_for, listing_options, paging_for
from replen.cli.terminal import note, utf8_output
from replen.errors import InvalidInput
from replen.messages.statuses import Status
from replen.records import Selection
from replen.wording import counted

if TYPE_CHECKING:
    from replen.steps.buying.listing_files import Listing


@click.command("orders")
@click.option("--all", "everything", is_flag=True, help="Add the items with nothing to order.")
@click.option(
    "--status",
    "statuses",
    multiple=True,
    type=click.Choice([status.value for status in Status]),
    help="All items with this status.",
)
@click.option("--approved", is_flag=True, help="List the approved orders that are to be sent.")
@click.option("--mark-sent", is_flag=True, help="With --approved: leave these out of later lists.")
@click.option("--run", "run_id", type=int, metavar="RUN", help="An earlier run, in place of the current one.")
@listing_options
def orders_command(
    supplier: str | None,
    location: str | None,
    approved: bool,
    mark_sent: bool,
    output_format: str | None,
    output: Path | None,
    **filters: Any,
) -> None:
    """List the current recommendations, most money at risk first."""
    from replen.steps.buying.orders import recommendations, sending

    output_format = format_for(output_format, output)
    settings, selection = options.settings(), Selection((), location, supplier)
    if approved:
        if any(filters.values()):
            raise InvalidInput("--approved lists whole orders, so it goes with --supplier and --location only.")
        with sending(settings, selection, mark_sent=mark_sent) as listing:
            for warning in listing.warnings:
                note(f"Warning: {warning}")
            _put_out(listing, output_format, output)
        return
    if mark_sent:
        raise InvalidInput("--mark-sent goes with --approved.")
    paging = paging_for(filters.pop("limit"), output_format)
    found = recommendations(settings, selection, paging=paging, **filters)
    if output_format == "table":
        note(f"Run {found.run.run_id}, as of {found.run.as_of}.")
    _put_out(found, output_format, output)


def _put_out(listing: "Listing", output_format: str, output: Path | None) -> None:
    from replen.cli.order_tables import print_approved, print_recommendations
    from replen.steps.buying.listing_files import save_listing, write_listing
    from replen.steps.buying.orders import Recommendations

    if output is not None:
        save_listing(listing, output_format, output, options.settings())
        note(f"Wrote {counted(len(listing.records), 'line')} to {output}.")
    elif output_format != "table":
        write_listing(listing, output_format, utf8_output())
    elif isinstance(listing, Recommendations):
        print_recommendations(listing)
    else:
        print_approved(listing)


@click.command("explain")
@click.argument("sku")
@options.location
def explain_command(sku: str, location: str | None) -> None:
    """Show why an item got its quantity."""
    from replen.cli.explanation import print_explanation
    from replen.steps.buying.explain import explain

    for explanation in explain(options.settings(), Selection((sku,), location)):
        print_explanation(explanation)


COMMANDS = (orders_command, explain_command)
