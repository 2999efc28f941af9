"""Marks for review the orders of items that have hardly sold, not for months, or far less than is forecast."""

from dataclasses import dataclass

import numpy as np

from replen.arrays import Floats, Forecast, History, Mask, Notes, PerItem, add_note
from replen.messages import forecast_notes
from replen.periods import Calendar
from replen.planning.context import Chunk, Context
from replen.planning.rules.apply import OrderQuantities

_FEW_SALES = {"day": 5, "week": 3, "month": 2}  # periods with a sale
_UNSOLD_DAYS = 60
_USUAL_GAPS = 3  # a slow mover is silent for this many of its mean gaps one time in twenty
_ALWAYS_DAYS = 180
_LATELY_DAYS = 56
_FAR_ABOVE = 3
_CHANCE_UNITS = 10  # a forecast of fewer is often missed by that factor through chance alone


@dataclass(frozen=True, slots=True)
class Doubts(PerItem):
    notes: Notes
    figures: dict[str, Floats]


def doubts_about(chunk: Chunk, forecast: Forecast, context: Context) -> Doubts:
    """From the history alone, so that they hold for every forecast and solver. An override is the buyer's own word."""
    history, calendar = chunk.history, context.calendar
    sold = history.demand > 0
    if not sold.size:
        return Doubts({}, {})
    sales, first, after = sold.sum(axis=1), sold.argmax(axis=1), sold.shape[1] - sold[:, ::-1].argmax(axis=1)
    days = calendar.first_day(history.end_period) - calendar.first_day(history.first_period + after)
    judged = chunk.items.stocked & (sales > 0) & ~forecast.notes.get(forecast_notes.OVERRIDDEN, np.False_)

    unsold = judged & (days >= _UNSOLD_DAYS)
    rows = np.flatnonzero(unsold)
    # Time out of stock is no silence.
    idle = np.sum(history.in_stock[rows], axis=1, where=np.arange(sold.shape[1]) >= after[rows, None])
    gap = (after - first)[rows] / sales[rows]
    idle_days = idle * calendar.days_per_period
    unsold[rows] = (idle_days >= _ALWAYS_DAYS) | ((idle_days >= _UNSOLD_DAYS) & (idle > _USUAL_GAPS * gap))

    few, notes = judged & ~unsold & (sales <= _FEW_SALES[calendar.period]), Notes()
    add_note(notes, forecast_notes.CHECK_UNSOLD, unsold)
    add_note(notes, forecast_notes.CHECK_ONE_SALE.of(period=calendar.period), few & (sales == 1))
    add_note(notes, forecast_notes.CHECK_FEW_SALES.of(period=calendar.period), few & (sales > 1))
    figures = {"unsold_days": np.where(unsold, days, np.nan), "periods_with_sales": np.where(few, sales, np.nan)}
    # A slow mover's few weeks say little.
    periods = round(float(calendar.periods_in(_LATELY_DAYS)))
    is_regular = sales * periods >= _FEW_SALES[calendar.period] * (sold.shape[1] - first)
    above = _above_recent_sales(history, forecast, calendar, periods, judged & ~unsold & ~few & is_regular)
    return Doubts(notes | above.notes, figures | above.figures)


def _above_recent_sales(history: History, forecast: Forecast, calendar: Calendar, periods: int, judged: Mask) -> Doubts:
    """Old bulk orders can keep a forecast up after an item has slowed down. Only the buyer knows if they will recur."""
    # Where a new item's history is shorter, the sum is NaN and nothing is marked.
    lately = history.demand[:, -periods:].clip(0).sum(axis=1)
    soon = (forecast.baseline or forecast).mean[:, :periods].sum(axis=1)
    comparable = (history.in_stock[:, -periods:].sum(axis=1) >= periods) & judged
    comparable &= ~forecast.notes.get(forecast_notes.FIRM_ORDERS, np.False_)
    above, notes = comparable & (soon >= _CHANCE_UNITS) & (soon > _FAR_ABOVE * lately), Notes()
    span = f"{periods} months" if calendar.period == "month" else f"{_LATELY_DAYS // 7} weeks"
    add_note(notes, forecast_notes.CHECK_ABOVE_SALES.of(span=span), above)
    figures = {"sold_lately": np.where(above, lately, np.nan), "forecast_soon": np.where(above, soon.round(), np.nan)}
    return Doubts(notes, figures)


def with_doubts(quantities: OrderQuantities, doubts: Doubts, for_stock: Mask) -> OrderQuantities:
    """Only on the lines that order `for_stock`: more than customers are already waiting for."""
    notes = dict(quantities.notes)
    for note, mask in doubts.notes.items():
        add_note(notes, note, mask & for_stock)
    figures = {name: np.where(for_stock, values, np.nan) for name, values in doubts.figures.items()}
    return quantities.replace(notes=notes, figures=quantities.figures | figures)
