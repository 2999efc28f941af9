"""approve, reject, receive and cancel."""

from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from replen.cli import options
from replen.cli.terminal import note, number, print_table, say
from replen.errors import InvalidInput
from replen.records import Selection
from replen.records.orders import Action, Decision, Origin, Signature
from replen.wording import counted

if TYPE_CHECKING:
    from replen.steps.buying.approve import Decided
    from replen.steps.buying.receive import Handled

_MOST_LINES = 40
_order = click.option("--order", metavar="ID", help="Only this order, by its number or a line's reference.")


def _deciding(command: Callable[..., None]) -> Any:
    for option in (
        click.option("--by", metavar="NAME", help="Who decides. Default: your login name."),
        click.option("--date", "day", type=options.DATE, help="Default: today, or the plan's --as-of if it had one."),
        click.option("--all", "everything", is_flag=True, help="Every line."),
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
    everything: bool,
    day: date | None,
    by: str | None,
    named: bool = False,
) -> tuple[Selection, Signature]:
    if everything and skus:
        raise InvalidInput("Give SKUs or --all, not both.")
    if not (skus or supplier is not None or everything or named):
        raise InvalidInput("Say which lines: one or more SKUs, --supplier NAME or --all.")
    return Selection(skus, location, supplier), Signature(by or options.user_name(), day)


@click.command("approve")
@_deciding
@click.option("--quantity", type=options.QUANTITY, help="In place of the recommended one, in stock units.")
@click.option(
    "--from", "file", type=options.INPUT_FILE, help="The decisions in a workbook from `orders --format xlsx`."
)
def approve_command(quantity: float | None, file: Path | None, **shared: Any) -> None:
    """Turn recommendations into purchase orders."""
    from replen.steps.buying.approve import decide

    selection, signature = _who_and_what(named=file is not None, **shared)
    if file is None:
        _print_decided(decide(options.settings(), selection, Decision(Action.APPROVE, quantity), signature))
        return
    if quantity or shared["everything"] or selection != Selection():
        raise InvalidInput("--from takes its lines and quantities from the file, so it goes with --date and --by only.")
    from replen.steps.buying.decision_files import decide_from_file

    _print_decided(decide_from_file(options.settings(), file, signature))


@click.command("reject")
@_deciding
@click.option("--snooze", type=options.DATE, help="Recommend nothing for it before this day.")
def reject_command(snooze: date | None, **shared: Any) -> None:
    """Turn recommendations down for this period, or until a date."""
    from replen.steps.buying.approve import decide

    selection, signature = _who_and_what(**shared)
    _print_decided(decide(options.settings(), selection, Decision(Action.REJECT, snooze_until=snooze), signature))


def _print_decided(decided: "Decided") -> None:
    approved = [(one.line, one.decision.recommended) for one in decided.done if one.line and one.decision.recommended]
    if approved:
        rows = (
            [
                line.supplier,
                line.order_id,
                line.reference,
                item.sku,
                item.location,
                number(line.quantity, 6),
                line.due_date,
            ]
            for line, item in approved[:_MOST_LINES]
        )
        print_table(["Supplier", "Order", "Reference", "SKU", "Location", "Quantity", "Due"], rows, right=["Quantity"])
        orders = counted(len({line.order_id for line, _ in approved}), "order")
        say(f"Approved {counted(len(approved), 'line')} in {orders}. `replen orders --approved` lists what to send.")
    if rejected := len(decided.done) - len(approved):
        say(f"Rejected {counted(rejected, 'line')}.")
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
def receive_command(order: str | None, only_due: bool, quantity: float | None, close: bool, **shared: Any) -> None:
    """Book a delivery, in part or in full."""
    from replen.steps.buying.receive import receive

    selection, signature = _who_and_what(named=bool(order or only_due), **shared)
    settings = options.settings()
    received = receive(settings, selection, signature, order=order, quantity=quantity, only_due=only_due, close=close)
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
    if handled:
        rows = (
            [line.order_id, line.sku, line.location, number(quantity, 6), number(line.outstanding, 6)]
            for line, quantity in list(handled.items())[:_MOST_LINES]
        )
        print_table(["Order", "SKU", "Location", verb, "Of"], rows, right=[verb, "Of"])
    say(f"{verb} {counted(len(handled), 'line')}.")
    if any(line.origin == Origin.SOURCE for line in handled):
        note("Some of these orders come from the source. Record this there too, or its next read may undo it.")


COMMANDS = (approve_command, reject_command, receive_command, cancel_command)
