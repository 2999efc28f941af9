"""send and outbox."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from replen.cli import options
from replen.cli.listings import format_for, listing_options, paging_for, put_out
from replen.cli.terminal import money, note, print_table, say, showing_progress
from replen.errors import InvalidInput
from replen.records import Selection
from replen.records.outbox import TROUBLED, Attempt, OutboxEntry, SendState
from replen.wording import counted

if TYPE_CHECKING:
    from replen.steps.buying.send import Pending

_NEXT_STEPS = {
    SendState.REFUSED: "Mend the cause and send again, or `replen cancel --order ORDER`.",
    SendState.UNCONFIRMED: "Sending again is safe. Or look in your ERP, and tell `replen outbox --arrived ID` or "
    "`--never-arrived ID`.",
}


@click.command("send")
@click.option("--dry-run", is_flag=True, help="List what would be sent, and send nothing.")
@options.supplier
@options.location
@options.by
def send_command(dry_run: bool, supplier: str | None, location: str | None, by: str | None) -> None:
    """Hand the approved orders to Odoo, a table or a webhook, once."""
    from replen.steps.buying.send import pending, send

    settings, selection = options.settings(), Selection((), location, supplier)
    if dry_run:
        _print_pending(pending(settings, selection))
        return
    with showing_progress():
        result = send(settings, selection, by or options.user_name())
    sent = [entry for entry in result.entries if entry.state == SendState.SENT]
    if result.entries:
        _print_entries(result.entries)
        worth = f", worth {money(value)}," if (value := sum(entry.value for entry in sent)) else ""
        say(f"Sent {counted(len(sent), 'order')}{worth} to {result.target}." if sent else "Nothing was sent.")
    else:
        say("No approved order is waiting to be sent.")
    for warning in result.warnings:
        note(f"Warning: {warning}")
    sys.exit(int(len(sent) < len(result.entries)))


def _print_pending(found: "Pending") -> None:
    rows = [
        [order.order_id, order.supplier, order.location, len(order.lines), money(order.value or None), remark]
        for orders, remark in ((found.unconfirmed, "unconfirmed: asked again under the same key"), (found.new, ""))
        for order in orders
    ]
    if rows:
        print_table(["Order", "Supplier", "Location", "Lines", "Value", "Remark"], rows, right=["Lines", "Value"])
    say(f"Would send {counted(len(rows), 'order')} to {found.target}.")
    for warning in found.warnings:
        note(f"Warning: {warning}")


def _print_entries(entries: Sequence[OutboxEntry]) -> None:
    rows = (
        [
            one.outbox_id,
            one.order_id,
            one.supplier,
            one.location,
            one.lines,
            money(one.value or None),
            one.state,
            one.erp_number,
        ]
        for one in entries
    )
    headers = ["ID", "Order", "Supplier", "Location", "Lines", "Value", "State", "Their number"]
    print_table(headers, rows, right=["ID", "Lines", "Value"])
    for state in TROUBLED:
        if troubled := [one for one in entries if one.state == state]:
            say()
            for one in troubled:
                say(f"{one.order_id} is {state}. {one.cause}")
            say(_NEXT_STEPS[state])


@click.command("outbox")
@click.option("--attempts", is_flag=True, help="List every attempt, in place of each order once.")
@click.option("--arrived", type=int, metavar="ID", help="You have found this unconfirmed order in your ERP.")
@click.option("--number", metavar="TEXT", default="", help="With --arrived: its number there.")
@click.option("--never-arrived", type=int, metavar="ID", help="It is not there, so it is to be sent anew.")
@options.by
@listing_options
def outbox_command(
    attempts: bool, arrived: int | None, number: str, never_arrived: int | None, output: Path | None, **given: Any
) -> None:
    """List what `send` has sent, and what was refused or got no answer."""
    from replen.steps.buying.outbox import list_attempts, list_outbox, vouch

    settings, output_format = options.settings(), format_for(given["output_format"], output)
    if (number and arrived is None) or None not in (arrived, never_arrived):
        raise InvalidInput("Give either --arrived, with its --number if you like, or --never-arrived.")
    if (outbox_id := never_arrived if arrived is None else arrived) is not None:
        entry = vouch(
            settings, outbox_id, given["by"] or options.user_name(), arrived=arrived is not None, number=number
        )
        say(f"{entry.order_id} {'is to be sent anew' if arrived is None else 'counts as sent'}.")
        return
    which = Selection((), given["location"], given["supplier"]), paging_for(given["limit"], output_format)
    page = (list_attempts if attempts else list_outbox)(settings, *which)
    if output_format != "table":
        put_out(page, Attempt if attempts else OutboxEntry, "Outbox", output_format, output)
        return
    if not page.records:
        say("Nothing has been sent with `replen send`.")
    elif attempts:
        _print_attempts([one for one in page.records if isinstance(one, Attempt)])
    else:
        _print_entries([one for one in page.records if isinstance(one, OutboxEntry)])
    if len(page.records) < page.count:
        note(f"These are the newest {len(page.records):,} of {page.count:,}. --limit 0 shows all.")


def _print_attempts(attempts: Sequence[Attempt]) -> None:
    rows = (
        [
            one.outbox_id,
            one.order_id,
            f"{one.tried_at.astimezone():%Y-%m-%d %H:%M:%S}",
            one.tried_by,
            one.outcome,
            one.erp_number,
            one.cause,
        ]
        for one in attempts
    )
    print_table(["ID", "Order", "Tried", "By", "Outcome", "Their number", "Cause"], rows, right=["ID"], cut=["Cause"])


COMMANDS = (send_command, outbox_command)
