"""The due date and price of an approval made on another day, or for another quantity, than was planned."""

from dataclasses import replace
from datetime import date

import numpy as np

from replen.arrays import Ints, Items
from replen.db import Connection
from replen.db.orders.order_lines import NewLine
from replen.inputs.context import LoadContext
from replen.inputs.products import load_products
from replen.inputs.supply import supplier_records
from replen.periods import Calendar, date_of, day_number
from replen.planning.context import Context
from replen.planning.rules.schedule import scheduled
from replen.records.runs import Run
from replen.settings import Settings


def with_terms(
    connection: Connection, settings: Settings, run: Run, lines: list[NewLine], planned_lead_times: list[float]
) -> list[NewLine]:
    """The lines, each of a different item, as their day and quantity make them. Lead times are in periods."""
    calendar, ids = run.calendar, np.array([line.item_id for line in lines])
    period = calendar.period_on(run.as_of)
    items = _items(connection, settings, calendar, run.as_of, np.sort(ids)).take(np.argsort(np.argsort(ids)))

    # A solver may have bought a shorter lead time than the usual one, and that difference stays.
    bought = np.array(planned_lead_times) - scheduled(items, calendar, period)[0].lead_time
    days, due = np.array([day_number(line.ordered_date) for line in lines]), np.zeros(len(lines), dtype=np.int64)
    for day in np.unique(days).tolist():
        usual = scheduled(items, calendar, int(calendar.period_of(day)))[0].lead_time
        due = np.where(days == day, calendar.due_day(day, np.maximum(usual + bought, 0)), due)
    prices = items.price_at(np.array([line.quantity for line in lines]))
    return [
        replace(line, due_date=date_of(due_day), unit_cost=None if np.isnan(price) else float(price))
        for line, due_day, price in zip(lines, due, prices, strict=True)
    ]


def purchase_terms(
    connection: Connection, settings: Settings, item_id: int, quantity: float
) -> tuple[float, float, float | None]:
    """An item's pack size, its smallest order, and the price of one unit in a line of `quantity`."""
    items = _items(connection, settings, Calendar(settings.planning.period), settings.today(), np.array([item_id]))
    price = items.price_at(np.array([quantity])).item()
    return items.pack_size.item(), items.moq.item(), None if np.isnan(price) else price


def _items(connection: Connection, settings: Settings, calendar: Calendar, day: date, ids: Ints) -> Items:
    period, record = calendar.period_on(day), supplier_records(connection, day, calendar)
    context = LoadContext(Context(settings, calendar, period), day, None, period, period, None, True, record)
    return load_products(connection, ids, context).items
