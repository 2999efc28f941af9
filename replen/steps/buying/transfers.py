"""The moves between locations that the plan suggests, and the approved ones that are to be sent."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import replace

from replen.db.database import open_database
from replen.db.orders.order_lines import mark_lines_sent, read_approved_transfers
from replen.db.results.recommendations import Filter, read_transfers
from replen.db.results.runs import run_or_current
from replen.records import Page, Paging, Selection
from replen.records.orders import ApprovedTransfer
from replen.records.recommendations import Transfer
from replen.settings import Settings
from replen.steps.buying.orders import not_while_sending
from replen.steps.buying.settle import settle_decisions


def transfers(settings: Settings, selection: Selection, paging: Paging, *, everything: bool = False) -> Page[Transfer]:
    """Only those to decide on, unless `everything` also asks for the items that get none."""
    which = Filter(replace(selection, transfers=True), undecided=not everything)
    with open_database(settings).reading() as connection:
        return read_transfers(connection, run_or_current(connection), which, paging)


@contextmanager
def sending_transfers(settings: Settings, selection: Selection, *, mark_sent: bool) -> Iterator[Page[ApprovedTransfer]]:
    """They are marked only once the block has ended well."""
    database = open_database(settings)
    with not_while_sending(settings) if mark_sent else nullcontext():
        with database.writing() as connection:
            settle_decisions(connection, settings)
            lines = read_approved_transfers(connection, selection)
        yield Page(lines, len(lines))
        if mark_sent:
            with database.writing() as connection:
                mark_lines_sent(connection, [line.reference for line in lines])
