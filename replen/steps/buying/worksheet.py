"""The current plan as a buyer works through it: what needs attention, and each supplier's order."""

from dataclasses import dataclass, replace

from replen.db.data.supplier_contacts import read_contacts
from replen.db.database import open_database
from replen.db.orders.listed_decisions import to_send
from replen.db.results.recommendations import status_totals
from replen.db.results.runs import run_or_current
from replen.db.results.worksheet import order_progress, read_lines, supplier_totals
from replen.errors import Conflict
from replen.messages import app
from replen.messages.statuses import Status
from replen.records import Page, Selection
from replen.records.orders import Party
from replen.records.recommendations import StatusTotal
from replen.records.worksheet import Line, LineFilter, OrderProgress, SupplierTotal, Window
from replen.settings import Settings


@dataclass(frozen=True, slots=True)
class Overview:
    statuses: dict[Status, StatusTotal]
    suppliers: list[SupplierTotal]
    senders: list[SupplierTotal]  # of transfers


@dataclass(frozen=True, slots=True)
class SupplierOrder:
    contact: Party
    progress: list[OrderProgress]
    lines_to_send: int
    up_to: int  # the newest of their decisions


@dataclass(frozen=True, kw_only=True)
class Lines(Page[Line]):
    run_id: int


def overview(settings: Settings) -> Overview:
    with open_database(settings).reading() as connection:
        run = run_or_current(connection)
        senders = supplier_totals(connection, run.id, transfers=True) if run.summary.get("transfers") else []
        return Overview(status_totals(connection, run.id), supplier_totals(connection, run.id), senders)


def lines(settings: Settings, which: LineFilter, window: Window, *, seen_run: int | None = None) -> Lines:
    with open_database(settings).reading() as connection:
        run = run_or_current(connection)
        if seen_run not in (None, run.id):
            raise Conflict(app.PLAN_REPLACED)
        return Lines(**vars(read_lines(connection, run.id, which, window)), run_id=run.id)


def supplier_order(settings: Settings, selection: Selection) -> SupplierOrder:
    with open_database(settings).reading() as connection:
        run, name = run_or_current(connection), selection.supplier
        unsent = to_send(connection, replace(selection, skus=()))
        if name is None or selection.transfers:
            return SupplierOrder(Party(name or ""), [], len(unsent), max(unsent, default=0))
        progress = [
            one for one in order_progress(connection, run.id, name) if selection.location in (None, one.location)
        ]
        contact = read_contacts(connection, [name]).get(name, Party(name))
        return SupplierOrder(contact, progress, len(unsent), max(unsent, default=0))


def emails(settings: Settings, suppliers: set[str]) -> dict[str, str]:
    with open_database(settings).reading() as connection:
        return {name: party.email for name, party in read_contacts(connection, suppliers).items()}
