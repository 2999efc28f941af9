"""The due date and price of an approval made on another day, or for another quantity, than was planned."""

from dataclasses import replace
from datetime import date

import numpy as np

from replen.arrays import Items
from replen.db import Connection
from replen.db.orders.order_lines import NewLine
from replen.inputs.context import LoadContext
from replen.inputs.products import load_products
from replen.inputs.supply import supplier_records
from replen.per_item import end_to_end
from replen.periods import Calendar, date_of, day_number
from replen.planning.context import Context
from replen.planning.rules.schedule import scheduled
from replen.records.orders import OpenLine
from replen.records.runs import Run
from replen.settings import Settings


def with_terms(
    connection: Connection, settings: Settings, run: Run, lines: list[NewLine], planned_lead_times: list[float]
) -> list[NewLine]:
    """The lines, as their day and quantity make them. Lead times are in periods."""
    calendar, period = run.calendar, run.calendar.period_on(run.as_of)
    items = _terms(connection, settings, calendar, run.as_of, [(line.item_id, line.supplier) for line in lines])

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
    connection: Connection, settings: Settings, line: OpenLine, quantity: float
) -> tuple[float, float, float | None]:
    """An item's pack size, its smallest order, and the price of one unit in a line of `quantity`."""
    calendar = Calendar(settings.planning.period)
    items = _terms(connection, settings, calendar, settings.today(), [(line.item_id, line.supplier)])
    price = items.price_at(np.array([quantity])).item()
    return items.pack_size.item(), items.moq.item(), None if np.isnan(price) else price


def list_prices(connection: Connection, settings: Settings, lines: list[OpenLine]) -> dict[int, float | None]:
    """By line id."""
    calendar = Calendar(settings.planning.period)
    terms = _terms(connection, settings, calendar, settings.today(), [(line.item_id, line.supplier) for line in lines])
    return {
        line.id: None if np.isnan(price) else float(price) for line, price in zip(lines, terms.unit_cost, strict=True)
    }


def _terms(
    connection: Connection, settings: Settings, calendar: Calendar, day: date, lines: list[tuple[int, str]]
) -> Items:
    """Each line is an item's id and a supplier. One that is no source of the item gets the item's own terms."""
    period, record = calendar.period_on(day), supplier_records(connection, day, calendar)
    context = LoadContext(Context(settings, calendar, period), day, None, period, period, None, True, record)
    products = load_products(connection, ids := np.unique([item for item, _ in lines]), context)
    offers, terms = products.offers.rows, products.items
    if (further := products.offers.terms) is not None:
        terms = end_to_end([terms, further], [len(terms), len(further)])
    places = {key: place for place, key in enumerate(zip(offers["id"], offers["supplier"], strict=True))}
    return terms.take(np.array([places.get(line, np.searchsorted(ids, line[0])) for line in lines]))
