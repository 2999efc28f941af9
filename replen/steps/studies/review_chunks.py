"""One chunk's part of a review: sums by month or supplier, which add up over the chunks."""

import json
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from replen.arrays import Floats, History, Ints
from replen.db.database import open_database
from replen.db.results.changed_lines import read_changed_lines
from replen.db.results.published import read_published
from replen.db.sql.bulk import as_dates, day_numbers
from replen.inputs.context import LoadContext
from replen.inputs.demand import load_demand
from replen.inputs.products import Products, load_products
from replen.messages import input_notes
from replen.messages.statuses import Status
from replen.order_book.states import LineState, Origin
from replen.periods import Calendar, day_number
from replen.records import Selection
from replen.tolerances import QUANTITY_NOISE


@dataclass(frozen=True, slots=True)
class Scope:
    context: LoadContext
    selection: Selection
    first: date
    last: date
    known_until: date


def review_chunk(scope: Scope, ids: Ints) -> dict[str, pd.DataFrame]:
    context = scope.context
    with open_database(context.settings).reading() as connection:
        products = load_products(connection, ids, context)
        history = load_demand(connection, products, context, since=context.as_of).history
        chosen = scope.selection.holds(products.rows).to_numpy()
        plans, changes = (
            read(connection, ids[chosen], scope.first, scope.last) for read in (read_published, read_changed_lines)
        )
    plans, changes = (_placed(rows, ids, context.calendar) for rows in (plans, changes))
    sold = _Sold(history)
    return {
        "forecasts": _forecasts(plans[plans["period"] == context.calendar.period], sold),
        "changes": _changes(changes, sold),
        "suppliers": _deliveries(products, scope),
        "stock": _stock(plans),
        "sales": _cost_of_sales(history, products.items.unit_cost * chosen, context.calendar),
    }


def _month(dates: "pd.Series[pd.Timestamp]") -> "pd.Series[str]":
    return pd.Series(dates.to_numpy().astype("M8[M]").astype(str), dates.index, "str", name="month")


def _placed(rows: pd.DataFrame, ids: Ints, calendar: Calendar) -> pd.DataFrame:
    start = calendar.period_of(day_numbers(rows["as_of"]))
    return rows.assign(row=np.searchsorted(ids, rows["item_id"]), start=start, month=_month(rows["as_of"]))


class _Sold:
    def __init__(self, history: History) -> None:
        self._first = history.first_period
        parts = np.nan_to_num(history.demand), history.in_stock < 1
        self._units, self._sold_out = (np.pad(part.cumsum(axis=1), ((0, 0), (1, 0))) for part in parts)

    def over(self, rows: pd.DataFrame, periods: "pd.Series[float]", back: int = 0) -> Floats:
        """From each row's `start`, or that many spans `back`. NaN if it is not over, or was partly out of stock."""
        row, length = rows["row"].to_numpy(dtype=np.int64), periods.to_numpy(dtype=np.int64)
        first = rows["start"].to_numpy(dtype=np.int64) - self._first - back * length
        is_over, width = first + length < self._units.shape[1], self._units.shape[1] - 1
        first, end = np.clip(first, 0, width), np.clip(first + length, 0, width)
        is_whole = (self._sold_out[row, end] == self._sold_out[row, first]) | (back > 0)
        return np.where(is_over & is_whole, np.maximum(self._units[row, end] - self._units[row, first], 0), np.nan)


def _forecasts(plans: pd.DataFrame, sold: _Sold) -> pd.DataFrame:
    plans = plans.dropna(subset="forecast")
    plans = plans.assign(actual=sold.over(plans, plans["periods"]), naive=sold.over(plans, plans["periods"], back=1))
    plans = plans.dropna(subset="actual")
    error, naive, plain = ((plans[name] - plans["actual"]).abs() for name in ("forecast", "naive", "unadjusted"))
    is_overridden = plain.notna()
    sums: dict[str, Any] = {
        "forecasts": 1,
        "error": error,
        "naive_error": naive,
        "overridden": is_overridden,
        "helped": error < plain,
        "overridden_demand": plans["actual"] * is_overridden,
        "error_with": error * is_overridden,
        "error_without": plain,
    }
    return plans[["month", "forecast", "actual"]].assign(**sums).groupby("month").sum()


def _changes(lines: pd.DataFrame, sold: _Sold) -> pd.DataFrame:
    """Judged by the demand until the next order could arrive. Stock that was not needed by then could have waited."""
    covered = [(json.loads(text or "{}").get("breakdown") or {}).get("periods") for text in lines["figures"]]
    periods = pd.Series(covered, lines.index, "float64").fillna(lines["lead_time"] + 1)
    lacking = sold.over(lines, periods) - lines["stock"] - lines["on_order"]
    lines = lines.assign(
        avoided=(lacking - lines["recommended"]).clip(lower=0) - (lacking - lines["decided"]).clip(lower=0)
    )
    lines = lines.dropna(subset="avoided")
    is_raised, avoided = lines["decided"] > lines["recommended"], lines["avoided"]
    sums: dict[str, Any] = {
        "raised": is_raised,
        "raised_and_needed": is_raised & (avoided > QUANTITY_NOISE),
        "cut": ~is_raised,
        "cut_and_not_missed": ~is_raised & (avoided > -QUANTITY_NOISE),
        "shortage_avoided": avoided,
        "extra_spend": (lines["decided"] - lines["recommended"]) * lines["unit_cost"],
    }
    return lines[["month"]].assign(**sums).groupby("month").sum()


def _deliveries(products: Products, scope: Scope) -> pd.DataFrame:
    """Of the lines that were due, and that the supplier is known to have had."""
    lines, receipts, calendar = products.orders.lines, products.orders.receipts, scope.context.calendar
    row = np.searchsorted(products.ids, lines["item_id"])
    supplier = lines["supplier"].mask(lines["supplier"] == "", products.rows["supplier"].to_numpy()[row])
    named = products.rows.iloc[row].set_axis(lines.index).assign(supplier=supplier)

    def received(which: pd.DataFrame) -> "pd.Series[float]":
        return which.groupby("line")["quantity"].sum().reindex(lines.index, fill_value=0.0)

    first_day = receipts.groupby("line")["date"].min().reindex(lines.index)
    is_dated = receipts.groupby("line")["date_guessed"].max().reindex(lines.index) != 1
    has_come, wanted = first_day.notna(), lines["quantity"] - QUANTITY_NOISE
    is_awaited = (lines["status"] == LineState.OPEN) & (lines["origin"] != Origin.APPROVAL)
    counts = (has_come | is_awaited | (lines["status"] == LineState.CLOSED)) & (lines["status"] != LineState.CANCELLED)
    counts &= has_come | (lines["due_date"] < day_number(scope.known_until))
    counts &= (
        lines["due_date"].between(day_number(scope.first), day_number(min(scope.last, scope.known_until)))
        & (wanted > 0)
        & scope.selection.holds(named)
    )

    items = products.items
    stated = np.where(np.isnan(items.lead_time_days), items.lead_time * calendar.days_per_period, items.lead_time_days)
    is_learnt = np.any(
        [
            np.zeros(len(items), dtype=bool),
            *(
                mask
                for note, mask in products.assumed.items()
                if note in (input_notes.OWN_LEAD_TIME, input_notes.SUPPLIERS_LEAD_TIME)
            ),
        ],
        axis=0,
    )
    real = (first_day - lines["ordered_date"]).where(is_dated).where(lambda days: days >= 0)
    stated_days = pd.Series(np.where(is_learnt | ~products.plannable, np.nan, stated)[row]).where(real.notna())
    sums: dict[str, Any] = {
        "lines": 1,
        "dated": is_dated,
        "on_time": is_dated & (first_day <= lines["due_date"]),
        "in_full": received(receipts) >= wanted,
        "on_time_in_full": is_dated & (received(receipts[receipts["date"] <= receipts["due_date"]]) >= wanted),
        "timed": real.notna(),
        "real_days": real,
        "promised_days": (lines["due_date"] - lines["ordered_date"]).where(real.notna()),
        "stated": stated_days.notna(),
        "stated_days": stated_days,
    }
    return named[["supplier"]].assign(**sums)[counts].groupby("supplier").sum()


def _stock(plans: pd.DataFrame) -> pd.DataFrame:
    """By the plan's date."""
    status = plans["status"]
    sums: dict[str, Any] = {
        "items": 1,
        "out_of_stock": status == Status.OUT_OF_STOCK,
        "excess_value": plans["surplus_value"] * (status == Status.EXCESS),
        "dead_value": plans["surplus_value"] * (status == Status.DEAD),
    }
    return plans[["month", "as_of", "stock_value"]].assign(**sums).groupby(["month", "as_of"]).sum()


def _cost_of_sales(history: History, price: Floats, calendar: Calendar) -> pd.DataFrame:
    """As a yearly rate, from the periods of each month that are known."""
    days = pd.Series(as_dates(calendar.first_day(np.arange(history.first_period, history.end_period))))
    by_period = pd.DataFrame(
        {"yearly_cost": np.nan_to_num(price) @ np.nan_to_num(history.demand) * calendar.periods_per_year}
    )
    return by_period.groupby(_month(days)).mean()
