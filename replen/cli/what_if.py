"""what-if."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from replen.cli import options
from replen.cli.listings import format_for, listing_options, put_out_listing, put_out_table
from replen.cli.terminal import note, print_table, say, showing_progress
from replen.errors import InvalidInput
from replen.kinds import MAX_LEAD_TIME_DAYS
from replen.records import Selection
from replen.wording import counted

if TYPE_CHECKING:
    from replen.steps.studies.what_if import Answer


class _Change(click.ParamType[float]):
    """With its sign, since 110% could mean a tenth more or more than double."""

    name = "change"

    def __init__(self, example: str, lowest: float, highest: float) -> None:
        self._example, self._unit, self._range = example, "%" * example.endswith("%"), (lowest, highest)

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        if not re.fullmatch(rf"[+-]\d+(\.\d+)?{self._unit}", str(value).strip()):
            self.fail(f"{value!r} is not a change. Write it with its sign, as {self._example}.", param, ctx)
        change, (lowest, highest) = float(str(value).strip().rstrip("%")), self._range
        if not lowest <= change <= highest:
            self.fail(f"{value} is outside {lowest:+g}{self._unit} to {highest:+g}{self._unit}.", param, ctx)
        return change / 100 if self._unit else change


@click.command("what-if")
@click.option(
    "--set",
    "pairs",
    multiple=True,
    metavar="KEY=VALUE",
    help="A setting or a product column, such as service_level=0.98.",
)
@click.option("--demand", type=_Change("+10%", -100, 1000), help="Such as +10%.")
@click.option("--lead-time-days", type=_Change("+14", -MAX_LEAD_TIME_DAYS, MAX_LEAD_TIME_DAYS), help="Such as +14.")
@click.option(
    "--stock-value",
    type=_Change("-15%", -99, 1000),
    help="Find the service targets that lose least for this much stock, such as -15%.",
)
@click.option("--targets-out", type=options.OUTPUT_FILE, help="Write those targets as a products file.")
@click.option("--curve", is_flag=True, help="Add stock value against service. The default with no change.")
@click.option("--category", metavar="NAME", help="Only this category.")
@click.option("--class", "abc", type=click.Choice(["A", "B", "C"], case_sensitive=False), help="Only this ABC class.")
@options.months
@click.option("--no-prefect", is_flag=True, expose_value=False, help="Changes nothing: it always runs directly.")
@listing_options
def what_if_command(
    pairs: tuple[str, ...],
    targets_out: Path | None,
    supplier: str | None,
    location: str | None,
    limit: int | None,
    output_format: str | None,
    output: Path | None,
    **asked: Any,
) -> None:
    """Put a changed projection beside the current one. It publishes nothing."""
    from replen.files.table_files import Table
    from replen.steps.studies.what_if import Question, what_if

    output_format = format_for(output_format, output)
    if malformed := [pair for pair in pairs if "=" not in pair]:
        raise InvalidInput(f"--set takes KEY=VALUE, such as service_level=0.98, and not {malformed[0]!r}.")
    if targets_out and asked["stock_value"] is None:
        raise InvalidInput("--targets-out goes with --stock-value.")
    changes = {key: value for key, _, value in (pair.partition("=") for pair in pairs)}
    given = {name: value for name, value in asked.items() if value is not None}
    with showing_progress():
        answer = what_if(
            options.settings(), Question(selection=Selection((), location, supplier), changes=changes, **given)
        )
    if output_format == "table":
        _print_answer(answer, asked["months"])
    else:
        put_out_listing(answer, "What if", output_format, output, limit)
    if answer.targets is not None and targets_out:
        put_out_table(Table.of_frame("products", answer.targets), format_for(None, targets_out), targets_out)
        note(f"To plan by them: replen import products {targets_out}")
    elif answer.targets is not None:
        note("--targets-out FILE writes the targets as a products file.")


def _print_answer(answer: "Answer", months: int) -> None:
    from replen.report.study_tables import comparison_table, curve_table

    current, *others = rows = [
        {str(name): value for name, value in row.items()} for row in answer.rows.to_dict("records")
    ]
    changed = others[0] if others[0]["scenario"] == "what-if" else None
    items, span = counted(current["items"], "item"), counted(months, "month")
    say(f"{items} over {span}, from {answer.as_of}. Nothing was published.")
    tables = [comparison_table(current, changed), *[curve_table(rows)] * (len(others) > (changed is not None))]
    for title, headers, cells in tables:
        say()
        if title:
            say(title)
        print_table(headers, cells, right=[header for header in headers[1:] if header.strip()])
    for warning in answer.warnings:
        note(f"Warning: {warning}")


COMMANDS = (what_if_command,)
