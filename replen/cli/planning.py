"""plan, demo and runs."""

import os
import shutil
import sys
from collections.abc import Callable
from contextlib import chdir
from datetime import date
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from replen.cli import options
from replen.cli.process import compiling_ahead
from replen.cli.terminal import money, note, print_table, say, showing_progress, utf8_output
from replen.messages.statuses import RunStatus
from replen.records import Paging, Selection
from replen.wording import counted

if TYPE_CHECKING:
    from replen.records.runs import RunSummary

_FIRST_LINES = 10


@click.command("plan")
@click.option("--as-of", type=options.DATE, help="Plan at the start of this day. Default: today.")
@click.option("--solver", type=options.SOLVER, metavar="NAME", help=f"For all items. {options.SOLVER_NAMES}")
@options.forecast
@click.option("--reread", is_flag=True, help="Read the source's whole demand history again.")
@options.no_prefect
def plan_command(as_of: date | None, solver: str | None, forecast: str | None, reread: bool, no_prefect: bool) -> None:
    """Read the source, forecast, solve, and publish the recommendations."""
    summary = _plan(as_of, solver, forecast, reread=reread, no_prefect=no_prefect)
    _print_summary(summary, _FIRST_LINES)


def _plan(
    as_of: date | None,
    solver: str | None,
    forecast: str | None,
    *,
    reread: bool,
    no_prefect: bool,
    first: Callable[[], None] = lambda: None,
) -> "RunSummary":
    from replen.steps.runtime.alerts import alerting

    settings = options.settings()
    with showing_progress(), alerting(settings, "failed", "The plan failed"):
        if no_prefect:
            from replen.inputs.context import Methods
            from replen.steps.runs.plan import Request, plan

            first()
            return plan(settings, Request(as_of, Methods(solver, forecast), reread=reread))
        from replen.flows.server.connection import prefect_server

        with prefect_server(settings, meanwhile=first):
            from replen.flows.replan import replan

            return replan(as_of, solver, forecast, reread)


def _print_summary(summary: "RunSummary", lines: int) -> None:
    from replen.cli.order_tables import print_recommendations, print_urgent
    from replen.steps.buying.orders import recommendations

    worth = f", worth {money(summary.value)}" if summary.value else ""
    say(f"Run {summary.run_id}, as of {summary.as_of}: {counted(summary.lines, 'line')} to order{worth}.")
    if summary.transfers:
        say(f"{counted(summary.transfers, 'transfer')} to send between locations. `replen transfers` lists them.")
    statuses = ", ".join(f"{count:,} {status}" for status, count in summary.statuses.items())
    say(f"{counted(summary.items, 'item')}: {statuses}.")
    say(
        f"The period is {summary.period}."
        + (f" Demand is known up to {summary.newest_demand}." if summary.newest_demand else "")
    )
    for remark, count in summary.remarks.items():
        say(f"  {counted(count, 'item')}: {remark}")
    if summary.lines:
        say()
        print_recommendations(
            recommendations(options.settings(), Selection(), run_id=summary.run_id, paging=Paging(lines))
        )
    else:
        print_urgent(summary)
    for warning in summary.warnings:
        note(f"Warning: {warning}")


@click.command("demo")
@click.option("--folder", type=click.Path(path_type=Path), default="replen-demo", help="Default: replen-demo.")
@click.option(
    "--use-settings", is_flag=True, help="Obey REPLEN_* variables, and so load it into the database they name."
)
@click.option("--chain", is_flag=True, help="A grocer with a warehouse, shops, fresh food and a second supplier.")
@options.no_prefect
def demo_command(folder: Path, use_settings: bool, chain: bool, no_prefect: bool) -> None:
    """Build a generated example company, plan it, and print the orders."""
    click.get_current_context().with_resource(compiling_ahead())
    from replen.settings import Settings
    from replen.steps.data.demo import load_demo, write_demo

    if not use_settings:  # The example must never land in a real database by accident.
        for name in [name for name in os.environ if name.upper().startswith("REPLEN_")]:
            del os.environ[name]
    write_demo(folder, Settings().today(), chain=chain)
    company = "chain of shops" if chain else "hardware distributor"
    say(f"This {company} is generated, and none of its data is real. Its files are in {folder}.")
    with chdir(folder):
        load = partial(load_demo, Path(), options.settings())
        _print_summary(_plan(None, None, None, reread=False, no_prefect=no_prefect, first=load), 40)
    say()
    item, last = ("OIL-1L --location DEPOT", "transfers") if chain else ("VALVE-28mm", "approve --supplier FOUNDRY")
    say(f"Next: cd {folder}, then `replen explain {item}`, `replen report` or `replen {last}`.")
    say(f"To work in a browser: cd {folder}, then `{_command()} app`, and open http://127.0.0.1:8000")


def _command() -> str:
    """`make demo` runs it from an environment that is not on the path."""
    return "replen" if shutil.which("replen") else str(Path(sys.executable).with_name("replen"))


@click.command("runs")
@click.option("--limit", type=click.IntRange(1), default=20, metavar="N", help="How many of the newest. Default: 20.")
@options.output_format("table", "json")
@click.option("--discard", type=int, metavar="RUN", help="Withdraw a run, such as one planned for a wrong, later date.")
def runs_command(limit: int, output_format: str, discard: int | None) -> None:
    """List past runs."""
    from dataclasses import asdict

    from replen.files.writing import write_json
    from replen.records.runs import RunSummary
    from replen.steps.runs.history import discard_run, past_runs

    settings = options.settings()
    if discard is not None:
        discard_run(settings, discard)
        note(f"Run {discard} is not current any more. Approved orders stay. Run `replen plan` for a new one.")
    runs = past_runs(settings, Paging(limit)).records
    if output_format == "json":
        write_json(utf8_output(), list(RunSummary.__dataclass_fields__), map(asdict, runs))
    elif runs:
        headers = ["Run", "As of", "Status", "Started", "Seconds", "Solver", "Items", "Lines", "Value", "Error"]
        print_table(headers, map(_run_row, runs), right=["Run", "Seconds", "Items", "Lines", "Value"], cut=["Error"])
    else:
        say("There are no runs yet.")


def _run_row(run: "RunSummary") -> list[object]:
    status = run.status + (", current" if run.is_current else "")
    seconds = "" if run.seconds is None else f"{run.seconds:.1f}"
    sizes = [f"{run.items:,}", f"{run.lines:,}", money(run.value)] if run.status == RunStatus.COMPLETE else [""] * 3
    return [
        run.run_id,
        run.as_of,
        status,
        f"{run.started_at.astimezone():%Y-%m-%d %H:%M}",
        seconds,
        run.solver,
        *sizes,
        run.error,
    ]


COMMANDS = (plan_command, demo_command, runs_command)
