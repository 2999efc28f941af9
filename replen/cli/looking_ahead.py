"""forecast, levels and project."""

from datetime import date
from pathlib import Path

import click

from replen.cli import options
from replen.cli.listings import format_for, listing_options, put_out_listing
from replen.cli.terminal import note, showing_progress
from replen.records import Selection

_as_of = click.option(
    "--as-of", type=options.DATE, help="From the start of this day. Default: the current plan's, or today."
)


@click.command("forecast")
@options.skus
@click.option("--periods", type=int, metavar="N", help="Default: 28 days, 13 weeks or 6 months.")
@_as_of
@options.forecast
@listing_options
def forecast_command(
    skus: tuple[str, ...],
    periods: int | None,
    as_of: date | None,
    forecast: str | None,
    supplier: str | None,
    location: str | None,
    limit: int | None,
    output_format: str | None,
    output: Path | None,
) -> None:
    """List each item's coming demand, with bounds that hold 90% of outcomes."""
    from replen.steps.studies.forecast import forecast as make_forecast

    output_format = format_for(output_format, output)
    with showing_progress():
        found = make_forecast(options.settings(), Selection(skus, location, supplier), as_of, periods, forecast)
    put_out_listing(found, "Forecast", output_format, output, limit)


@click.command("levels")
@options.skus
@_as_of
@click.option("--solver", type=options.SOLVER, metavar="NAME", help=f"For all items. {options.SOLVER_NAMES}")
@listing_options
def levels_command(
    skus: tuple[str, ...],
    as_of: date | None,
    solver: str | None,
    supplier: str | None,
    location: str | None,
    limit: int | None,
    output_format: str | None,
    output: Path | None,
) -> None:
    """List the coming month's safety stock, minimum and maximum, for an ERP's own reorder rules."""
    from replen.inputs.context import Methods
    from replen.steps.studies.levels import levels

    output_format = format_for(output_format, output)
    with showing_progress():
        found = levels(options.settings(), Selection(skus, location, supplier), as_of, Methods(solver))
    put_out_listing(found, "Levels", output_format, output, limit)


@click.command("project")
@options.months
@click.option(
    "--by",
    type=click.Choice(["item", "supplier", "category", "location", "month"]),
    help="What each row is for. Default: month in a table, and else item.",
)
@click.option("--stored", is_flag=True, help="List the last projection, without making a new one.")
@click.option(
    "--schedule", type=options.OUTPUT_FILE, help="Also write a workbook for suppliers, with a sheet for each."
)
@options.no_prefect
@listing_options
def project_command(
    months: int,
    by: str | None,
    stored: bool,
    schedule: Path | None,
    no_prefect: bool,
    supplier: str | None,
    location: str | None,
    limit: int | None,
    output_format: str | None,
    output: Path | None,
) -> None:
    """Roll the current plan forward: demand, orders, spend and stock by month."""
    from replen.steps.studies.project import project, save_schedule, stored_projection

    settings, selection, output_format = (
        options.settings(),
        Selection((), location, supplier),
        format_for(output_format, output),
    )
    with showing_progress():
        if no_prefect and not stored:
            project(settings, months)
        elif not stored:
            from replen.flows.server.connection import prefect_server

            with prefect_server(settings):
                from replen.flows.project import project as project_flow

                project_flow(months)
    found = stored_projection(settings, by or ("month" if output_format == "table" else "item"), selection)
    put_out_listing(found, "Projection", output_format, output, limit, decimals=0)
    if schedule:
        save_schedule(settings, selection, schedule)
        note(f"Wrote the suppliers' schedule to {schedule}.")


COMMANDS = (forecast_command, levels_command, project_command)
