"""Everything behind an item's recommendation in the current plan."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from itertools import groupby
from typing import Any

import numpy as np

from replen.arrays import Floats
from replen.db import Connection
from replen.db.data.selection import has_bills, read_sales, shops_of
from replen.db.database import open_database
from replen.db.orders.decisions import decisions_on_items
from replen.db.orders.order_lines import read_open_lines
from replen.db.results.outlooks import PERIODS_AHEAD, read_outlook
from replen.db.results.projections import later_orders
from replen.db.results.recommendations import Filter, item_of, number_of, read_recommendations, read_workings
from replen.db.results.runs import run_before, run_or_current
from replen.db.state import oldest_date
from replen.errors import InvalidInput
from replen.messages import errors
from replen.periods import Calendar, day_number
from replen.planning.balance import balances
from replen.records import Paging, Selection
from replen.records.orders import OpenLine, PastDecision
from replen.records.recommendations import Outlook, Recommendation, Workings
from replen.records.runs import Run
from replen.registry import NETWORK
from replen.settings import Settings

_HISTORY = {"day": 60, "week": 52, "month": 24}
_MONTHS = 25  # so that the last has its match in each of two years
_NO_LIFT = 0.005  # of the baseline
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
class Explanation:
    recommendation: Recommendation
    workings: Workings
    calendar: Calendar
    history: dict[date, float]  # demand by the first day of each period
    outlook: Outlook | None  # None where it was not planned
    open_lines: list[OpenLine]
    decisions: list[PastDecision]  # the newest few, newest first
    previous_as_of: date | None
    changes: dict[str, tuple[Any, Any]]  # since the previous run: what it was, and what it is
    months: dict[date, float] = field(default_factory=dict)  # demand by calendar month; only `explain` reads it
    further: list[Recommendation] = field(default_factory=list)  # the item's other lines; the same


def explain(settings: Settings, selection: Selection) -> list[Explanation]:
    """One for each location of the selected product."""
    with open_database(settings).reading() as connection:
        run = run_or_current(connection)
        found = read_recommendations(connection, run, Filter(selection), Paging()).records
        if not found:
            raise InvalidInput(errors.NEWER_THAN_PLAN.of(sku=selection.skus[0]))
        main = [one for one in found if not number_of(one.recommendation_id)]
        told = [
            replace(
                one,
                further=[line for line in found if line.location == one.recommendation.location and line not in main],
            )
            for one in explanations(connection, run, sorted(main, key=lambda one: one.location))
        ]
        months = _months(connection, run, [one.workings.item_id for one in told])
        return [replace(one, months=own) for one, own in zip(told, months, strict=True)]


def explanations(connection: Connection, run: Run, recommendations: list[Recommendation]) -> list[Explanation]:
    """One for each of the run's recommendations, in their order."""
    ids, previous = [item_of(one.recommendation_id) for one in recommendations], run_before(connection, run)
    now, before = read_workings(connection, run.id, ids), read_workings(connection, previous.id if previous else 0, ids)
    open_lines, decisions = defaultdict(list), defaultdict(list)
    for line in read_open_lines(connection, Selection(), item_ids=ids):
        open_lines[line.item_id].append(line)
    for decision in reversed(decisions_on_items(connection, ids)):
        decisions[decision.item_id].append(decision)
    dates = _history_dates(run, oldest_date(connection))
    histories = _histories(connection, ids, dates, run.calendar)
    outlooks = _outlooks(connection, run, list(now.values()))
    return [
        Explanation(
            recommendation=recommendation,
            workings=now[item],
            calendar=run.calendar,
            history=dict(zip(dates[:-1], history.tolist(), strict=True)),
            outlook=outlooks.get(item),
            open_lines=open_lines[item],
            decisions=decisions[item][:5],
            previous_as_of=previous.as_of if previous and item in before else None,
            changes=_changes(before[item], now[item]) if item in before else {},
        )
        for item, recommendation, history in zip(ids, recommendations, histories, strict=True)
    ]


def _months(connection: Connection, run: Run, ids: list[int]) -> list[dict[date, float]]:
    """Each item's demand by calendar month. The last ends where the plan's history does, and so may be incomplete."""
    monthly, oldest = Calendar("month"), oldest_date(connection)
    end = run.calendar.opening_date(run.calendar.period_on(_history_dates(run, oldest)[-1]))
    last = monthly.period_on(last_day := min(end - timedelta(days=1), run.newest_demand or end))
    first = min(max(last - _MONTHS + 1, monthly.period_on(oldest or last_day)), last)
    starts = [monthly.start_of(month) for month in range(first, last + 1)]
    sold = _histories(connection, ids, [*starts, last_day], monthly)
    return [dict(zip(starts, row, strict=True)) for row in sold.tolist()]


def _history_dates(run: Run, oldest: date | None) -> list[date]:
    """The first days of the periods to show, and of the one after them."""
    calendar = run.calendar
    end = calendar.period_on(run.as_of)
    if run.newest_demand:
        end = min(end, calendar.period_on(run.newest_demand) + 1)
    first = max(end - _HISTORY[calendar.period], min(calendar.period_on(oldest or run.as_of), end - 1))
    return [calendar.start_of(period) for period in range(first, end + 1)]


def _histories(connection: Connection, ids: list[int], dates: list[date], calendar: Calendar) -> Floats:
    """A row for each item and a column for each date but the last. It includes what its products and its shops sold."""
    links = [(row, one, 1.0) for row, one in enumerate(ids)]
    if has_bills(connection):
        # These bring in pandas, which would double the time of `explain` for everyone else.
        from replen.db.data.items import read_items
        from replen.inputs.bills import demand_links

        items = read_items(connection, np.array(ids)).set_index("id").loc[ids].reset_index()
        links = list(demand_links(connection, items)[["row", "item_id", "usage"]].itertuples(index=False))
    shops = shops_of(connection, ids)
    links += [(row, shop, 1.0) for row, one in enumerate(ids) for shop in shops.get(one, ())]
    first = calendar.period_on(dates[0])
    own = {item_id: np.zeros(len(dates)) for _, item_id, _ in links}
    sold = read_sales(connection, list(own), calendar.opening_date(first), dates[-1])
    for sale, column in zip(sold, calendar.period_of([day_number(sale.date) for sale in sold]) - first, strict=True):
        own[sale.item_id][column] += sale.quantity
    histories = np.zeros((len(ids), len(dates)))
    for row, item_id, usage in links:
        histories[row] += usage * own[item_id]
    return histories[:, :-1].round(6)


def _outlooks(connection: Connection, run: Run, workings: list[Workings]) -> dict[int, Outlook]:
    planned = sorted((one for one in workings if one.due_date), key=lambda one: one.outlook or 0)
    outlooks: dict[int, Outlook] = {}
    later = later_orders(connection, run.id, [one.item_id for one in planned])
    for number, group in groupby(planned, key=lambda one: one.outlook or 0):
        members = list(group)
        if matrices := read_outlook(connection, run.id, number, [one.item_id for one in members]):
            outlooks |= _projected(members, matrices, run, later)
    return outlooks


def _projected(
    workings: list[Workings], series: dict[str, Floats], run: Run, later: dict[int, list[tuple[int, float]]] | None
) -> dict[int, Outlook]:
    calendar, mean, sigma = run.calendar, series["mean"], series["sigma"]
    horizon = mean.shape[1]
    arrivals = np.pad(series["arrivals"], ((0, 0), (0, horizon)))[:, :horizon]
    lead_time, opening = np.array([(one.lead_time, one.stock) for one in workings], dtype=np.float64).T
    opening -= [one.figures.get("unsold_stock", 0) for one in workings]
    delivered = np.array([one.quantity * one.figures.get("yield_rate", 1) for one in workings])
    new_order = delivered[:, None] * (np.arange(horizon) == lead_time[:, None])
    backordered = np.array([1 if one.forecast == NETWORK else one.figures["backorder_fraction"] for one in workings])
    coming = np.zeros_like(mean)
    for row, one in enumerate(workings):
        for due, quantity in later.get(one.item_id, ()) if later else ():
            coming[row, due : due + 1] += quantity * one.figures.get("yield_rate", 1)
    stock, without, with_later = (
        np.column_stack([period.closing for period in balances(opening, supply, mean, backordered)])
        for supply in (arrivals + new_order, arrivals, arrivals + new_order + coming)
    )
    dates = [calendar.start_of(calendar.period_on(run.as_of) + ahead) for ahead in range(horizon)]
    widths = lead_time.astype(np.int64) + PERIODS_AHEAD[calendar.period]
    baseline = series.get("baseline", mean)
    is_lifted = (np.abs(mean - baseline) > _NO_LIFT * baseline) & (np.arange(horizon) < widths[:, None])
    return {
        one.item_id: Outlook(
            dates[:width],
            *(part[row, :width] for part in (mean, sigma, arrivals, new_order, stock, without)),
            baseline=baseline[row, :width] if is_lifted[row].any() else None,
            later_orders=None if later is None else coming[row, :width],
            stock_with_later=None if later is None else with_later[row, :width],
        )
        for row, (one, width) in enumerate(zip(workings, widths, strict=True))
    }


def _changes(before: Workings, now: Workings) -> dict[str, tuple[Any, Any]]:
    def values(workings: Workings) -> dict[str, Any]:
        found = {label: getattr(workings, name) for name, label in _COMPARED.items()}
        return {label: round(value, 2) if isinstance(value, float) else value for label, value in found.items()}

    old, new = values(before), values(now)
    return {label: (old[label], new[label]) for label in new if old[label] != new[label]}
