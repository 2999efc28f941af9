"""Imported forecasts by period, each with the plans that knew it as the newest."""

import numpy as np
import pandas as pd

from replen.arrays import Floats, Ints
from replen.db import Connection
from replen.db.data.forecasts import read_forecasts
from replen.db.sql.bulk import day_numbers
from replen.forecast.imported import PERIODS_SCORED
from replen.inputs.context import LoadContext
from replen.inputs.products import Products
from replen.known import NEVER, ImportedForecasts
from replen.periods import Calendar
from replen.registry import AUTO, IMPORTED

_MONTH = Calendar("month")
_DAYS_IN = {"day": 1, "week": 7, "month": 28}  # at the least


def load_imported(connection: Connection, products: Products, context: LoadContext) -> ImportedForecasts | None:
    named, calendar = products.items.forecast, context.calendar
    wanted = np.where(named == AUTO, context.settings.planning.forecast, named) == IMPORTED
    if not wanted.any():
        return None
    items = products.rows.loc[wanted, ["sku", "location"]].reset_index(names="row")
    since = calendar.opening_date(min(context.period, context.end_period) - PERIODS_SCORED[calendar.period] - 31)
    rows = items.merge(read_forecasts(connection, items["sku"].unique(), since), on=["sku", "location"])
    rows = rows.assign(day=day_numbers(rows["date"]).astype(np.int64)).sort_values(["row", "day", "made_on"])
    row, day, made_on = rows["row"].to_numpy(dtype=np.int64), rows["day"].to_numpy(), day_numbers(rows["made_on"])

    known_from = context.first_plan_after(made_on)
    is_replaced = np.append((np.diff(row) == 0) & (np.diff(day) == 0), False)[: len(row)]
    known_until = np.where(is_replaced, np.roll(known_from, -1), NEVER)
    entry, period, part, share = _in_periods(row, day, _days_apart(row, day, calendar), calendar)
    mean, variance = np.maximum(rows["mean"].to_numpy(), 0)[entry] * part, rows["sigma"].to_numpy()[entry] ** 2 * part
    return ImportedForecasts(
        len(wanted), row[entry], period, mean, variance, share, known_from[entry], known_until[entry]
    )


def _days_apart(row: Ints, day: Ints, calendar: Calendar) -> Ints:
    """For each entry, the least gap between its item's dates. A single date stands for one period."""
    gaps = pd.Series(np.diff(day, prepend=0)).where((np.diff(row, prepend=-1) == 0) & (np.diff(day, prepend=0) > 0))
    return gaps.groupby(row).transform("min").fillna(_DAYS_IN[calendar.period]).to_numpy(dtype=np.int64)


def _in_periods(row: Ints, day: Ints, apart: Ints, calendar: Calendar) -> tuple[Ints, Ints, Floats, Floats]:
    """The entry and the period of each piece, its part of the entry, and the share of the period that it is for.

    Weeks or months that are longer than a period are spread evenly. Shorter ones add up.
    """
    is_month, is_week = apart >= _DAYS_IN["month"], (apart >= _DAYS_IN["week"]) & (apart < _DAYS_IN["month"])
    is_long = {"day": is_month | is_week, "week": is_month, "month": np.zeros_like(is_month)}[calendar.period]
    month = _MONTH.period_of(day)
    first = np.where(is_long & is_month, _MONTH.first_day(month), day)
    days = np.where(is_long, np.where(is_month, _MONTH.first_day(month + 1) - first, 7), 1)
    entry = np.repeat(np.arange(len(day)), days)
    each_day = np.repeat(first - np.cumsum(days) + days, days) + np.arange(len(entry))
    period = calendar.period_of(each_day)
    if calendar.period == "day":
        kept = ~is_long[entry] | (calendar.first_day(period) == each_day)
        entry, period = entry[kept], period[kept]
        return entry, period, 1 / np.bincount(entry)[entry], np.ones(len(entry))
    # A period at either end may lack some of its days or weeks.
    pieces = pd.DataFrame({"row": row[entry], "period": period, "day": each_day})
    dates = pieces.groupby(["row", "period"])["day"].transform("nunique")
    by_row = pieces.groupby("row")["period"]
    is_at_end = (period == by_row.transform("min")) | (period == by_row.transform("max"))
    usual = dates.groupby(pieces["row"]).transform("median")
    share = 1 / np.where(is_at_end & (dates < 0.8 * usual), usual, dates)
    return entry, period, 1 / days[entry], share
