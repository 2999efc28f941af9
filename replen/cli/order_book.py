"""open-orders, amend and matches."""

from collections import Counter
from datetime import date
from pathlib import Path
from typing import Any

import click

from replen.cli import options
from replen.cli.listings import format_for, listing_options, paging_for, put_out
from replen.cli.terminal import money, note, number, print_table, say
from replen.errors import InvalidInput
from replen.records import Page, Selection
from replen.records.orders import Advice, ListedMatch, OpenOrder, Signature
from replen.wording import counted, item_name


@click.command("open-orders")
@click.option("--late", is_flag=True, help="Only the lines that are past their due date.")
@listing_options
def open_orders_command(
    late: bool,
    supplier: str | None,
    location: str | None,
    limit: int | None,
    output_format: str | None,
    output: Path | None,
) -> None:
    """List what is on order, when it is needed, and what to do about it."""
    from replen.steps.buying.open_orders import open_orders

    output_format = format_for(output_format, output)
    page = open_orders(
        options.settings(), Selection((), location, supplier), paging_for(limit, output_format), late=late
    )
    if output_format == "table":
        _print_open_orders(page, late=late)
    else:
        put_out(page, OpenOrder, "Open orders", output_format, output)


def _print_open_orders(page: Page[OpenOrder], *, late: bool) -> None:
    if not page.records:
        say("No order is late." if late else "Nothing is on order.")
        return
    headers = ["Order", "SKU", "Location", "Supplier", "Awaited", "Value", "Due", "Needed", "Action", "From", "Reason"]
    rows = (
        [
            *(one.order_id, one.sku, one.location, one.supplier, number(one.outstanding, 6), money(one.value)),
            *(one.due_date, one.needed_date, one.action + ("*" if one.doubt else ""), one.origin, one.reason),
        ]
        for one in page.records
    )
    print_table(headers, rows, right=["Awaited", "Value"], cut=["Reason", "From", "Supplier"])
    if page.next is None:
        actions = Counter(one.action for one in page.records if one.action != Advice.WAIT)
        rest = "".join(f" {action.replace('-', ' ').capitalize()}: {count:,}." for action, count in actions.items())
    else:
        rest = f" These are the {len(page.records):,} most urgent, and `--limit 0` lists all."
    say(f"{counted(page.count, 'open line')}{f', worth {money(page.value)}' if page.value else ''}.{rest}")
    for one in page.records:
        if one.doubt:
            say(f"* {item_name(one.sku, one.location)} in {one.order_id}: {one.doubt}")


@click.command("amend")
@click.argument("sku")
@click.option("--order", metavar="ID", required=True, help="The order's number, or the line's reference.")
@click.option("--due", "due_date", type=options.DATE, help="The new due date.")
@click.option("--quantity", type=options.QUANTITY, help="The new quantity in all, with what has already come.")
@click.option("--line", metavar="ID", help="Which line, where the order has the item more than once.")
@options.location
@options.day
@options.by
@click.option("--force", "forced", is_flag=True, help="Even if it breaks the pack size, or is due a year later.")
def amend_command(sku: str, location: str | None, day: date | None, by: str | None, **change: Any) -> None:
    """Change an open line's due date or quantity."""
    from replen.db.data.line_values import line_value
    from replen.steps.buying.amend import Amendment, amend

    signature = Signature(by or options.user_name(), day)
    amended = amend(options.settings(), Selection((sku,), location), Amendment(**change), signature)
    before, after = amended.before, amended.after
    worth = f", worth {money(line_value(after.outstanding, amended.unit_cost))}" if amended.unit_cost else ""
    say(
        f"{item_name(after.sku, after.location)} in {after.order_id} now awaits {number(after.outstanding, 6)} on "
        f"{after.due_date}{worth}. It was {number(before.outstanding, 6)} on {before.due_date}."
    )
    for notice in amended.notices:
        note(str(notice))


@click.command("matches")
@click.option("--confirm", multiple=True, type=int, metavar="MATCH", help="They are the same order, so count it once.")
@click.option("--undo", multiple=True, type=int, metavar="MATCH", help="They are different orders, so count both.")
@click.option("--all", "everything", is_flag=True, help="Also list the matches that are not in doubt.")
@options.by
@listing_options
def matches_command(
    confirm: tuple[int, ...],
    undo: tuple[int, ...],
    everything: bool,
    by: str | None,
    output: Path | None,
    **listing: Any,
) -> None:
    """List the orders that may be the same as an approval, and settle them."""
    from replen.steps.buying.matches import list_matches, settle_matches

    settings, output_format = options.settings(), format_for(listing["output_format"], output)
    if set(confirm) & set(undo):
        raise InvalidInput("A match cannot be both confirmed and undone.")
    if confirm or undo:
        settle_matches(settings, confirm=confirm, undo=undo, by=by or options.user_name())
        note(f"Confirmed {len(set(confirm)):,}, and undid {len(set(undo)):,}. Plan again to see the effect.")
    selection, paging = (
        Selection((), listing["location"], listing["supplier"]),
        paging_for(listing["limit"], output_format),
    )
    page = list_matches(settings, selection, paging, everything=everything)
    if output_format != "table":
        put_out(page, ListedMatch, "Matches", output_format, output)
    elif page.records:
        rows = (
            [
                *(one.match_id, one.state, one.sku, one.location),
                *(
                    f"{number(one.was_quantity, 6)} in {one.was}",
                    f"{number(one.now_quantity, 6)} in {one.now}",
                    one.reason,
                ),
            ]
            for one in page.records
        )
        print_table(
            ["Match", "State", "SKU", "Location", "Was", "Now", "Reason"], rows, right=["Match"], cut=["Reason"]
        )
        say(f"{len(page.records):,} of {page.count:,}. `--confirm MATCH` says it is one order, `--undo MATCH` two.")
    else:
        say("No match is in doubt.")


COMMANDS = (open_orders_command, amend_command, matches_command)
