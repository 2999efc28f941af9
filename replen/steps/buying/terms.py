"""The due date and price of an approval made on another day, or for another quantity, than was planned."""

from dataclasses import replace

import numpy as np

from replen.db import Connection
from replen.db.orders.order_lines import NewLine
from replen.inputs.context import LoadContext
from replen.inputs.products import load_products
from replen.inputs.supply import supplier_records
from replen.periods import date_of, day_number
from replen.planning.context import Context
from replen.planning.rules.schedule import scheduled
from replen.records.runs import Run
from replen.settings import Settings


def with_terms(
    connection: Connection, settings: Settings, run: Run, lines: list[NewLine], planned_lead_times: list[float]
) -> list[NewLine]:
    """The lines, each of a different item, as their day and quantity make them. Lead times are in periods."""
    calendar, ids = run.calendar, np.array([line.item_id for line in lines])
    period, record = calendar.period_on(run.as_of), supplier_records(connection, run.as_of, calendar)
    context = LoadContext(Context(settings, calendar, period), run.as_of, None, period, period, None, True, record)
    items = load_products(connection, np.sort(ids), context).items.take(np.argsort(np.argsort(ids)))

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
