"""The age of the stock on the plan's date, from the count's expiry dates and the receipts."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from replen.arrays import Floats, Ints, Items, Position
from replen.inputs.context import LoadContext
from replen.inputs.padding import by_period
from replen.planning.ages import aged
from replen.planning.balance import balance
from replen.tolerances import DECIMALS

LONGEST_YEARS = 3  # what keeps for longer is taken to keep for ever


@dataclass(frozen=True, slots=True)
class Movements:
    """Each has a row, a day number and a quantity."""

    batches: pd.DataFrame  # of the count, on their last day
    earlier: pd.DataFrame  # receipts that the count holds
    received: pd.DataFrame  # since the count, as are the next two
    shipped: pd.DataFrame
    sold: pd.DataFrame


@dataclass(frozen=True, slots=True)
class Aged:
    stock: Floats  # less what has expired
    expiring: Floats
    expired: Floats  # units that were still counted, past their date


def aged_stock(counted: Floats, count_day: Floats, items: Items, moved: Movements, context: LoadContext) -> Aged:
    """Lives through the periods since each count, as a simulation would have."""
    calendar, size = context.calendar, len(items)
    start = np.minimum(calendar.period_of(np.nan_to_num(count_day, nan=context.day)), context.period)
    expiring, expired = _at_the_count(counted, start, items, moved, context)
    stock, first = counted - expired, int(start[items.expires].min())
    received, shipped, sold = (
        by_period(*_placed(rows, first, context), size, context.period - first + 1)
        for rows in (moved.received, moved.shipped, moved.sold)
    )
    for column, period in enumerate(range(first, context.period + 1)):
        rows = np.flatnonzero(items.expires & (start <= period))
        own, before, came = items.take(rows), expiring[rows], received[rows, column]
        closing = balance(stock[rows], came - shipped[rows, column], sold[rows, column], own.backorder_fraction).closing
        if period == context.period:  # It is not over, so nothing has aged yet.
            own, before = own.replace(shelf_life=own.shelf_life + 1), np.pad(before, ((0, 0), (1, 0)))
        after, wasted = aged(Position.of(stock[rows]).replace(expiring=before), own, came, closing)
        assert after is not None
        expiring[rows], stock[rows] = after[:, : expiring.shape[1]], closing - wasted
    return Aged(stock.round(DECIMALS), expiring.round(DECIMALS), expired)


def _placed(rows: pd.DataFrame, first: int, context: LoadContext) -> tuple[Ints, Ints, Floats]:
    column = np.minimum(context.calendar.period_of(rows["day"]), context.period) - first
    return rows["row"].to_numpy(dtype=np.int64), np.maximum(column, 0), rows["quantity"].to_numpy(dtype=np.float64)


def _at_the_count(
    counted: Floats, start: Ints, items: Items, moved: Movements, context: LoadContext
) -> tuple[Floats, Floats]:
    """Units with no date are those of the latest receipts that would still be good. What those leave is fresh."""
    calendar, size, batches = context.calendar, len(items), moved.batches
    row, units = batches["row"].to_numpy(dtype=np.int64), batches["quantity"].to_numpy(dtype=np.float64)
    last = (
        calendar.period_of(batches["day"] + 1) - 1 if calendar.period == "day" else calendar.period_of(batches["day"])
    )
    column = np.minimum(last - start[row], int(LONGEST_YEARS * calendar.periods_per_year))
    expired = np.minimum(np.bincount(row, units * (column < 0), size), np.maximum(counted, 0))
    life = np.nan_to_num(items.shelf_life, posinf=0).astype(np.int64)
    width = int(max(column.max(initial=0) + 1, life.max()))
    expiring = by_period(row, column, units, size, width)

    came = moved.earlier.sort_values("day", ascending=False)
    own = came["row"].to_numpy(dtype=np.int64)
    undated = np.maximum(counted - np.bincount(row, units, size), 0)[own]
    taken = np.clip(undated - came.groupby("row")["quantity"].cumsum() + came["quantity"], 0, came["quantity"])
    column = np.minimum(calendar.period_of(came["day"]) - start[own], 0) + life[own] - 1
    return expiring + by_period(own, column, np.asarray(taken, dtype=np.float64), size, width), expired
