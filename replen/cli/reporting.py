"""report."""

from pathlib import Path

import click

from replen.cli import options
from replen.cli.terminal import say


@click.command("report")
@click.option("--output", type=options.OUTPUT_FILE, default="replen-report.html", help="Default: replen-report.html.")
def report_command(output: Path) -> None:
    """Write the current plan and the latest backtest as one HTML page."""
    from replen.steps.buying.report import write_report

    write_report(options.settings(), output)
    say(f"Wrote {output}. It opens in any browser, and needs no connection.")


COMMANDS = (report_command,)
