"""approve, order, reject, receive and cancel."""

from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from replen.cli import options
from replen.cli.terminal import money, note, number, print_table, say
from replen.errors import InvalidInput
from replen.records import Selection
from replen.records.orders import Action, Decision, Signature
from replen.wording import counted

if TYPE_CHECKING:
    from replen.steps.buying.approve import Decided
    from replen.steps.buying.receive import Handled

_MOST_LINES = 40
_overrule_packs = click.option(
    "--force", is_flag=True, help="Order the quantity even if it breaks the pack size or minimum."
)
_order = click.option("--order", metavar="ID", help="Only this order, by its number or a line's reference.")


def _deciding(command: Callable[..., None]) -> Any:
    for option in (
        options.by,
        options.day,
        click.option("--all", "everything", is_flag=True, help="Every line."),
        click.option("--transfers", is_flag=True, help="Transfers between locations, in place of purchases."),
        options.location,
        options.supplier,
        options.skus,
    ):
        command = option(command)
    return command


def _who_and_what(
    *,
    skus: tuple[str, ...],
    supplier: str | None,
    location: str | None,
    transfers: bool,
    everything: bool,
    day: date | None,
    by: str | None,
    named: bool = False,
) -> tuple[Selection, Signature]:
    if everything and skus:
        raise InvalidInput("Give SKUs or --all, not both.")
    if not (skus or supplier is not None or everything or named or (transfers and location)):
        raise InvalidInput("Say which lines: one or more SKUs, --supplier NAME or --all.")
    return Selection(skus, location, supplier, transfers), Signature(by or options.user_name(), day)


@click.command("approve")
@_deciding
@click.option("--quantity", type=options.QUANTITY, help="In place of the recommended one, in stock units.")
@click.option(
    "--from", "file", type=options.INPUT_FILE, help="The decisions in a workbook from `orders --format xlsx`."
)
@_overrule_packs
def approve_command(quantity: float | None, file: Path | None, force: bool, **shared: Any) -> None:
    """Turn recommendations into purchase orders."""
    from replen.steps.buying.approve import decide

    selection, signature = _who_and_what(named=file is not None, **shared)
    if file is None:
        _print_decided(
            decide(options.settings(), selection, Decision(Action.APPROVE, quantity, forced=force), signature)
        )
        return
    if quantity or shared["everything"] or selection != Selection(transfers=False):
        raise InvalidInput("--from takes its lines and quantities from the file, so name none beside it.")
    from replen.steps.buying.decision_files import decide_from_file

    _print_decided(decide_from_file(options.settings(), file, signature, forced=force))


@click.command("order")
@click.argument("sku")
@click.option("--quantity", type=options.QUANTITY, required=True, help="In stock units.")
@options.location
@options.day
@options.by
@_overrule_packs
def order_command(
    sku: str, quantity: float, location: str | None, day: date | None, by: str | None, force: bool
) -> None:
    """Order an item by hand, whether or not the plan asks for it."""
    from replen.steps.buying.approve import decide

    decision, signature = Decision(Action.APPROVE, quantity, forced=force), Signature(by or options.user_name(), day)
    _print_decided(decide(options.settings(), Selection((sku,), location), decision, signature))


@click.command("reject")
@_deciding
@click.option("--snooze", type=options.DATE, help="Recommend nothing for it before this day.")
def reject_command(snooze: date | None, **shared: Any) -> None:
    """Turn recommendations down for this period, or until a date."""
    from replen.steps.buying.approve import decide

    selection, signature = _who_and_what(**shared)
    _print_decided(decide(options.settings(), selection, Decision(Action.REJECT, snooze_until=snooze), signature))


def _print_decided(decided: "Decided") -> None:
    from replen.db.data.line_values import line_value

    approved = [(one.line, one.decision.recommended) for one in decided.done if one.line and one.decision.recommended]
    if approved:
        values = [None if line.from_location else line_value(line.quantity, line.unit_cost) for line, _ in approved]
        rows = (
            [
                line.supplier,
                line.order_id,
                line.reference,
                item.sku,
                item.location,
                number(line.quantity, 6),
                line.due_date,
                money(value),
            ]
            for (line, item), value in zip(approved[:_MOST_LINES], values, strict=False)
        )
        headers = [
            "From" if approved[0][0].from_location else "Supplier",
            "Order",
            "Reference",
            "SKU",
            "Location",
            "Quantity",
            "Due",
            "Value",
        ]
        print_table(headers, rows, right=["Quantity", "Value"])
        orders, total = counted(len({line.order_id for line, _ in approved}), "order"), sum(filter(None, values))
        lines, worth = counted(len(approved), "line"), f", worth {money(total)}" if total else ""
        listing = "transfers" if approved[0][0].from_location else "orders"
        say(f"Approved {lines} in {orders}{worth}. `replen {listing} --approved` lists what to send.")
    if rejected := len(decided.done) - len(approved):
        turned_down = [one.decision.recommended for one in decided.done if not one.line]
        total = sum(
            line_value(item.quantity, item.unit_cost) or 0 for item in turned_down if item and not item.from_location
        )
        say(f"Rejected {counted(rejected, 'line')}{f', worth {money(total)}' if total else ''}.")
    if not decided.done:
        say("Nothing was left to decide.")
    for notice in decided.notices[:_MOST_LINES]:
        note(str(notice))


@click.command("receive")
@_deciding
@_order
@click.option("--due", "only_due", is_flag=True, help="Only the lines that are due by the date.")
@click.option("--quantity", type=options.QUANTITY, help="What came. Default: all that the earliest line awaits.")
@click.option("--close", is_flag=True, help="The rest will not come.")
@click.option("--force", is_flag=True, help="Book it even if it is far more than was ordered, or looks like a repeat.")
def receive_command(
    order: str | None, only_due: bool, quantity: float | None, close: bool, force: bool, **shared: Any
) -> None:
    """Book a delivery, in part or in full."""
    from replen.steps.buying.receive import receive

    selection, signature = _who_and_what(named=bool(order or only_due), **shared)
    settings = options.settings()
    received = receive(
        settings, selection, signature, order=order, quantity=quantity, only_due=only_due, close=close, force=force
    )
    _print_handled("Received", received)


@click.command("cancel")
@_deciding
@_order
def cancel_command(order: str | None, **shared: Any) -> None:
    """Withdraw what an open order still awaits."""
    from replen.steps.buying.receive import cancel

    selection, signature = _who_and_what(named=bool(order), **shared)
    _print_handled("Cancelled", cancel(options.settings(), selection, signature, order=order))


def _print_handled(verb: str, handled: "Handled") -> None:
    if handled.units:
        rows = (
            [line.order_id, line.sku, line.location, number(quantity, 6), number(line.outstanding, 6)]
            for line, quantity in list(handled.units.items())[:_MOST_LINES]
        )
        print_table(["Order", "SKU", "Location", verb, "Awaited"], rows, right=[verb, "Awaited"])
    say(f"{verb} {counted(len(handled.units), 'line')}.")
    for notice in handled.notices:
        note(str(notice))


COMMANDS = (approve_command, order_command, reject_command, receive_command, cancel_command)
