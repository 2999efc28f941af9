"""Everything behind an item's line in the current plan."""

import json
from dataclasses import dataclass
from datetime import date
from itertools import groupby
from typing import Any

import numpy as np
from sqlalchemy import Connection, Row, select

from replen.arrays import Floats
from replen.db import tables
from replen.db.database import open_database
from replen.db.results.outlooks import PERIODS_AHEAD, read_outlook
from replen.db.results.runs import calendar_of, run_or_current
from replen.db.sql.filters import among
from replen.db.state import oldest_date
from replen.errors import InvalidInput
from replen.periods import Calendar, day_number
from replen.settings import Settings
from replen.steps.buying.orders import Record, line_records
from replen.steps.buying.receive import open_lines
from replen.steps.buying.selection import Selection

_lines, _items = tables.lines, tables.items
_HISTORY = {"day": 60, "week": 52, "month": 24}
_COMPARED = {
    "quantity": "quantity",
    "stock": "stock",
    "on_order": "on order",
    "forecast_mean": "forecast per period",
    "lead_time": "lead time",
    "solver": "solver",
    "forecast": "forecast",
    "status": "status",
}


@dataclass(frozen=True, slots=True)
class Outlook:
    """By coming period, from the one that was planned."""

    dates: list[date]
    mean: Floats
    sigma: Floats
    arrivals: Floats  # of open orders
    new_order: Floats  # the recommended one, where it arrives
    stock: Floats  # at the end of the period, with the recommended order
    stock_without: Floats


@dataclass(frozen=True, slots=True)
class Explanation:
    record: Record  # as `orders` lists it
    line: Row[Any]  # of replen_lines
    period: str
    figures: dict[str, float]
    history: dict[date, float]  # demand by the first day of each period
    outlook: Outlook | None  # None where it was not planned
    open_orders: list[Row[Any]]
    decisions: list[Row[Any]]  # newest first
    previous_as_of: date | None
    changes: dict[str, tuple[Any, Any]]  # since the previous run: what it was, and what it is


def explain(settings: Settings, selection: Selection) -> list[Explanation]:
    with open_database(settings).reading() as connection:
        run = run_or_current(connection)
        records = line_records(connection, run, *selection.conditions(connection, _lines.c.supplier))
        if not records:
            raise InvalidInput(f"{selection.skus[0]} is newer than the current plan. Run `replen plan`.")
        return stories(connection, run, sorted(records, key=lambda record: record["location"]))


def stories(connection: Connection, run: Row[Any], records: list[Record]) -> list[Explanation]:
    """One for each of the run's records, in their order."""
    calendar, ids = calendar_of(run), [record["recommendation_id"] % tables.IDS_PER_RUN for record in records]

    def by_item(query: Any, item_id: Any) -> dict[int, list[Row[Any]]]:
        found: dict[int, list[Row[Any]]] = {one: [] for one in ids}
        for row in connection.execute(query.where(among(connection, item_id, ids))):
            found[row.item_id].append(row)
        return found

    runs, decisions = tables.runs, tables.decisions
    is_earlier = (runs.c.status == "complete") & (runs.c.id < run.id) & (runs.c.as_of <= run.as_of)
    previous = connection.execute(
        select(runs.c.id, runs.c.as_of).where(is_earlier).order_by(runs.c.as_of.desc(), runs.c.id.desc()).limit(1)
    ).first()
    lines = {
        one: rows[0] for one, rows in by_item(select(_lines).where(_lines.c.run_id == run.id), _lines.c.item_id).items()
    }
    before = by_item(select(_lines).where(_lines.c.run_id == (previous.id if previous else 0)), _lines.c.item_id)
    orders = by_item(open_lines(), tables.purchase_orders.c.item_id)
    decided = by_item(
        select(decisions).where(decisions.c.outcome == "done").order_by(decisions.c.id.desc()), decisions.c.item_id
    )
    dates = _history_dates(run, calendar, oldest_date(connection))
    histories = _histories(connection, ids, dates, calendar)
    outlooks = _outlooks(connection, run, list(lines.values()))
    return [
        Explanation(
            record=record,
            line=lines[one],
            period=calendar.period,
            figures=json.loads(lines[one].figures or "{}"),
            history=dict(zip(dates[:-1], history.tolist(), strict=True)),
            outlook=outlooks.get(one),
            open_orders=orders[one],
            decisions=decided[one][:5],
            previous_as_of=previous.as_of if previous and before[one] else None,
            changes=_changes(before[one][0], lines[one]) if before[one] else {},
        )
        for one, record, history in zip(ids, records, histories, strict=True)
    ]


def _history_dates(run: Row[Any], calendar: Calendar, oldest: date | None) -> list[date]:
    """The first days of the periods to show, and of the one after them."""
    end = calendar.period_on(run.as_of)
    if newest := run.summary["newest_demand"]:
        end = min(end, calendar.period_on(date.fromisoformat(newest)) + 1)
    first = max(end - _HISTORY[calendar.period], min(calendar.period_on(oldest or run.as_of), end - 1))
    return [calendar.start_of(period) for period in range(first, end + 1)]


def _histories(connection: Connection, ids: list[int], dates: list[date], calendar: Calendar) -> Floats:
    """A row for each item and a column for each date but the last. A component's includes that of its products."""
    links = [(row, one, 1.0) for row, one in enumerate(ids)]
    if connection.scalar(select(tables.bills_of_materials.c.sku).limit(1)) is not None:
        # These bring in pandas, which would double the time of `explain` for everyone else.
        from replen.db.data.items import read_items
        from replen.inputs.bills import demand_links

        items = read_items(connection, np.array(ids)).set_index("id").loc[ids].reset_index()
        links = list(demand_links(connection, items)[["row", "item_id", "usage"]].itertuples(index=False))
    demand, first = tables.demand, calendar.period_on(dates[0])
    own = {item_id: np.zeros(len(dates)) for _, item_id, _ in links}
    recent = demand.c.date.between(calendar.opening_date(first), dates[-1])
    query = select(demand.c.item_id, demand.c.date, demand.c.quantity)
    sold = connection.execute(query.where(recent, among(connection, demand.c.item_id, list(own)))).all()
    for sale, column in zip(sold, calendar.period_of([day_number(sale.date) for sale in sold]) - first, strict=True):
        own[sale.item_id][column] += sale.quantity
    histories = np.zeros((len(ids), len(dates)))
    for row, item_id, usage in links:
        histories[row] += usage * own[item_id]
    return histories[:, :-1].round(6)


def _outlooks(connection: Connection, run: Row[Any], lines: list[Row[Any]]) -> dict[int, Outlook]:
    planned = sorted((line for line in lines if line.due_date), key=lambda line: line.outlook)
    outlooks = {}
    for number, group in groupby(planned, key=lambda line: line.outlook):
        members = list(group)
        matrices = read_outlook(connection, run.id, number, [line.item_id for line in members])
        for row, line in enumerate(members if matrices else []):
            outlooks[line.item_id] = _outlook(line, {name: matrix[row] for name, matrix in matrices.items()}, run)
    return outlooks


def _outlook(line: Row[Any], series: dict[str, Floats], run: Row[Any]) -> Outlook:
    calendar, figures = calendar_of(run), json.loads(line.figures)
    width = min(int(line.lead_time) + PERIODS_AHEAD[calendar.period], len(series["mean"]))
    mean, arrivals = series["mean"][:width], np.pad(series["arrivals"], (0, width))[:width]
    new_order = line.quantity * figures.get("yield_rate", 1) * (np.arange(width) == line.lead_time)

    def projected(supply: Floats) -> Floats:
        stock, closing = line.stock, []
        for arriving, demand in zip(supply, mean, strict=True):
            lost = max(demand - max(stock + arriving, 0), 0) * (1 - figures["backorder_fraction"])
            closing.append(stock := stock + arriving - demand + lost)
        return np.array(closing)

    dates = [calendar.start_of(calendar.period_on(run.as_of) + ahead) for ahead in range(width)]
    return Outlook(
        dates, mean, series["sigma"][:width], arrivals, new_order, projected(arrivals + new_order), projected(arrivals)
    )


def _changes(before: Row[Any], now: Row[Any]) -> dict[str, tuple[Any, Any]]:
    def values(line: Row[Any]) -> dict[str, Any]:
        found = {label: getattr(line, name) for name, label in _COMPARED.items()}
        return {label: round(value, 2) if isinstance(value, float) else value for label, value in found.items()}

    old, new = values(before), values(now)
    return {label: (old[label], new[label]) for label in new if old[label] != new[label]}
