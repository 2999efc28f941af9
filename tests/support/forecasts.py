"""Forecasts from plain arrays, through the same functions that a plan calls."""

from dataclasses import replace
from datetime import date

import numpy as np

from replen.arrays import CustomerOrders, History, Items, KnownDemand, Overrides
from replen.periods import Calendar
from replen.planning.context import Chunk, Context
from replen.planning.forecasting import fit_pool, forecast_chunk
from replen.planning.policy import assign_policies
from replen.settings import Settings

DAYS, WEEKS, MONTHS = Calendar("day"), Calendar("week"), Calendar("month")
MONDAY = date(2024, 1, 1)


def chunk_of(demand, calendar=DAYS, start=MONDAY, in_stock=None, orders=None, overrides=None, **columns):
    history = History.of(demand, calendar.period_on(start))
    if in_stock is not None:
        history = history.replace(in_stock=np.atleast_2d(np.asarray(in_stock, dtype=float)))
    size = len(history.demand)
    known_demand = KnownDemand.none(size)
    if orders is not None:
        row, period, quantity, known = np.array([(at, *one) for at, own in enumerate(orders) for one in own]).T
        known_demand = known_demand.replace(customer_orders=CustomerOrders(size, row, period, quantity * 1.0, known))
    if overrides is not None:
        known_demand = known_demand.replace(overrides=Overrides.of(overrides))
    return Chunk(Items.of(size, **columns), history, known_demand)


def context_after(chunk, calendar=DAYS, changes=None, gap=0):
    return Context(Settings().changed(changes or {}), calendar, chunk.history.end_period + gap)


def forecast_of(demand, method="auto", calendar=DAYS, horizon=14, changes=None, gap=0, **details):
    chunk = chunk_of(demand, calendar, **details)
    context = context_after(chunk, calendar, {"planning.forecast": method} | (changes or {}), gap)
    return forecast_in(chunk, chunk, context, horizon)


def forecast_in(chunk, sample, context, horizon):
    pool = fit_pool(replace(sample, known_demand=KnownDemand.none(len(sample.items))), context)
    return forecast_chunk(chunk, assign_policies(chunk, context), horizon, pool, context)


def noted(result, words):
    """The items that have a note with these words."""
    masks = [mask for text, mask in result.notes.items() if words in str(text)]
    return np.flatnonzero(np.any(masks, axis=0)).tolist() if masks else []
