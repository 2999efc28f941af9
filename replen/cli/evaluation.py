"""backtest and tune."""

import json
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from replen.cli import options
from replen.cli.terminal import note, print_table, say, showing_progress
from replen.wording import counted

if TYPE_CHECKING:
    from replen.records.studies import BacktestResult


@click.command("backtest")
@click.option("--from", "start", type=options.DATE, required=True, help="The first day to replay.")
@click.option("--to", "end", type=options.DATE, help="The last day, included. Default: the last with data.")
@click.option(
    "--solver",
    "solvers",
    multiple=True,
    type=options.SOLVER,
    metavar="NAME",
    help=f"Repeat it to compare with the first. {options.SOLVER_NAMES}",
)
@options.forecast
@click.option(
    "--tune", is_flag=True, help="First tune `auto` on the history before --from, without storing the result."
)
@options.output_format("table", "json")
@click.option("--orders-out", type=options.OUTPUT_FILE, help="Write every simulated order to this CSV file.")
@click.option("--items-out", type=options.OUTPUT_FILE, help="Write each item's results to this CSV file.")
@options.no_prefect
def backtest_command(output_format: str, no_prefect: bool, **request: Any) -> None:
    """Replay history to see what each solver would have cost."""
    settings = options.settings()
    request |= {name: Path(path).absolute() for name in ("orders_out", "items_out") if (path := request[name])}
    with showing_progress():
        if no_prefect:
            from replen.steps.studies.backtest import BacktestRequest, backtest

            result = backtest(settings, BacktestRequest(**request))
        else:
            from replen.flows.server.connection import prefect_server

            with prefect_server(settings):
                from replen.flows.backtest import backtest as backtest_flow

                result = backtest_flow(request.pop("start"), solvers=list(request.pop("solvers")), **request)
    for reason, count in result["left_out"].items():
        note(f"Left out {counted(count, 'item')}: {reason}")
    for warning in result["warnings"]:
        note(f"Warning: {warning}")
    if output_format == "json":
        click.echo(json.dumps(result["solvers"], indent=2))
    else:
        _print_backtest(result)


def _print_backtest(result: "BacktestResult") -> None:
    from replen.report.backtest_tables import backtest_tables

    items, periods = counted(result["items"], "item"), counted(len(result["dates"]), "period")
    say(f"{items} over {periods}, from {result['from']} to {result['to']}. The period is {result['period']}.")
    for title, headers, rows in backtest_tables(result):
        say()
        say(title)
        print_table(headers, rows, right=headers[1:])


@click.command("tune")
@click.option("--as-of", type=options.DATE, help="Use only the history before this day. Default: all of it.")
@options.no_prefect
def tune_command(as_of: date | None, no_prefect: bool) -> None:
    """Choose solver settings by backtest, and store them for `plan`."""
    settings = options.settings()
    with showing_progress():
        if no_prefect:
            from replen.steps.studies.tune import tune

            tuned = tune(settings, as_of)
        else:
            from replen.flows.server.connection import prefect_server

            with prefect_server(settings):
                from replen.flows.tune import tune as tune_flow

                tuned = tune_flow(as_of)
    if tuned.rows:
        print_table(tuned.headers, tuned.rows, right=tuned.headers[2:])
    for text in tuned.notes:
        say(text)


COMMANDS = (backtest_command, tune_command)
