"""init, export, remove and check."""

import sys
from pathlib import Path
from typing import Any

import click

from replen.cli import options
from replen.cli.import_command import import_command
from replen.cli.terminal import say, utf8_output
from replen.kinds import KINDS
from replen.wording import counted


@click.command("init")
@click.option("--odoo", metavar="URL", help="Read from this Odoo 19, and send draft orders to it.")
def init_command(odoo: str | None) -> None:
    """Write a commented replen.toml and template files."""
    from replen.steps.data.init import init, init_odoo

    if odoo is not None:
        say(f"replen.toml now names the Odoo at {init_odoo(Path(), odoo)}.")
        say("Put an API key in the variable REPLEN_ODOO__KEY. Odoo makes one under My Preferences, Security.")
        say("Next: `replen check`, and `replen plan`.")
        return
    written = init(Path())
    say("Wrote replen.toml." if written.pop(Path("replen.toml")) else "Kept the replen.toml that is here.")
    say(f"Wrote {counted(sum(written.values()), 'template')} in templates/, one for each kind of import.")
    say("Next: `replen import demand FILE`, the same for products and stock, and `replen plan`.")


@click.command("export", epilog=f"KIND is one of {', '.join(sorted(KINDS))}.")
@click.argument("kind", type=click.Choice(sorted(KINDS)), metavar="KIND")
def export_command(kind: str) -> None:
    """Print what is stored, as CSV that `import` reads back."""
    from replen.steps.data.export import export

    export(options.settings(), KINDS[kind], utf8_output())


@click.command("remove", epilog=f"KIND is one of {', '.join(sorted(KINDS))}.")
@click.argument("kind", type=click.Choice(sorted(KINDS)), metavar="KIND")
@click.option("--sku", metavar="SKU", help="Only this product's rows.")
@options.location
@options.supplier
@click.option(
    "--from", "first", type=options.DATE, help="Only rows of this day or later. An order goes by its due date."
)
@click.option("--to", "last", type=options.DATE, help="Only rows of this day or earlier.")
@click.option("--dry-run", is_flag=True, help="Say how many rows would go, and remove nothing.")
def remove_command(kind: str, dry_run: bool, **which: Any) -> None:
    """Delete stored rows. With no option, all of the kind."""
    from replen.steps.data.remove import Removal, remove

    removed = remove(options.settings(), Removal(KINDS[kind], **which), dry_run=dry_run)
    say(f"{'Would remove' if dry_run else 'Removed'} {counted(removed.rows, 'row')} of {kind}.")
    if removed.from_source:
        say(f"{removed.from_source:,} came from the source. Mend them there, or its next read may bring them back.")


@click.command("check")
def check_command() -> None:
    """List problems in the settings, the connections and the data."""
    from replen.records.findings import Level
    from replen.steps.data.check import check

    failed = False
    for finding in check(options.settings()):
        more = f" and {len(finding.items) - 5:,} more" if len(finding.items) > 5 else ""
        items = f"{', '.join(finding.items[:5])}{more}: " if finding.items else ""
        say(f"{finding.level:<8}{items}{finding.message}")
        failed |= finding.level == Level.ERROR
    sys.exit(int(failed))


COMMANDS = (init_command, import_command, export_command, remove_command, check_command)
