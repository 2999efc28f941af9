"""forecast."""

from datetime import date
from pathlib import Path

import click

from replen.cli import options
from replen.cli.listings import format_for, listing_options, put_out_frame
from replen.cli.terminal import note, showing_progress
from replen.records import Selection


@click.command("forecast")
@options.skus
@click.option("--periods", type=int, metavar="N", help="Default: 28 days, 13 weeks or 6 months.")
@click.option("--as-of", type=options.DATE, help="From the start of this day. Default: the current plan's, or today.")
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
    note(f"As of {found.as_of}.")
    for warning in found.warnings:
        note(f"Warning: {warning}")
    put_out_frame(found.rows, "Forecast", output_format, output, limit)


COMMANDS = (forecast_command,)
