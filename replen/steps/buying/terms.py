"""The due date and price of an approval made on another day, or for another quantity, than was planned."""

from datetime import date
from typing import Any

import numpy as np
from sqlalchemy import Connection, Row

from replen.db.results.runs import calendar_of
from replen.inputs.context import LoadContext
from replen.inputs.products import load_products
from replen.inputs.supply import supplier_records
from replen.periods import date_of, day_number
from replen.planning.context import Context
from replen.planning.rules.schedule import scheduled
from replen.settings import Settings


def terms_on(
    connection: Connection, settings: Settings, run: Row[Any], day: date, wanted: dict[int, tuple[float, float]]
) -> dict[int, tuple[date, float | None]]:
    """`wanted` holds the quantity and the planned lead time of each item id."""
    calendar, ids = calendar_of(run), np.array(sorted(wanted))
    quantity, planned_lead_time = np.array([wanted[item_id] for item_id in ids]).T
    period = calendar.period_on(run.as_of)
    record = supplier_records(connection, run.as_of, calendar)
    basis = LoadContext(Context(settings, calendar, period), run.as_of, None, period, period, None, True, record)
    items = load_products(connection, ids, basis).items

    # A solver may have bought a shorter lead time than the usual one, and that difference stays.
    then, now = (scheduled(items, calendar, when)[0].lead_time for when in (period, calendar.period_on(day)))
    due = calendar.due_day(day_number(day), np.maximum(planned_lead_time + now - then, 0))
    price = items.price_at(quantity)
    return {
        int(item_id): (date_of(due_day), None if np.isnan(cost) else float(cost))
        for item_id, due_day, cost in zip(ids, due, price, strict=True)
    }
