"""What the buyer knows of the future: overrides, uplifts and firm customer orders."""

from dataclasses import replace

import numpy as np

from replen.arrays import Floats, Ints, KnownDemand, Overrides, add_note
from replen.forecast.interface import Estimate
from replen.messages import forecast_notes
from replen.periods import Calendar


def with_overrides(estimate: Estimate, overrides: Overrides, periods: Ints, calendar: Calendar) -> Estimate:
    """A range that covers part of a week or month changes that share of it. Uplifts apply on top of overrides."""
    rows = np.flatnonzero(overrides.counts)
    if rows.size == 0:
        return estimate
    before = estimate.mean[rows]
    after = overridden(before, overrides.take(rows), periods, calendar)

    mean, sigma = estimate.mean.copy(), estimate.sigma
    mean[rows] = after
    largest = np.nan_to_num(overrides.quantity).max(axis=1)
    traits = estimate.traits.with_unproven_rate(largest, where=overrides.counts > 0)
    if sigma is not None:
        sigma = sigma.copy()
        sigma[rows] *= np.divide(after, before, out=np.ones_like(after), where=before > 0)

    notes = dict(estimate.notes)
    current = np.asarray((overrides.last_day >= calendar.opening_day(periods[:1])).any(axis=1))
    add_note(notes, forecast_notes.OVERRIDDEN, current)
    return replace(estimate, mean=mean, traits=traits, sigma=sigma, notes=notes)


def firm_demand(known_demand: KnownDemand, period: int, horizon: int) -> tuple[Ints, Ints, Floats]:
    """The row, column and quantity of each customer order that a plan in `period` knows of and has yet to meet."""
    orders = known_demand.customer_orders
    due, quantity, known = orders.period, orders.quantity, orders.known_from
    counted = (known <= period) & (due >= period) & (due < period + horizon) & (quantity > 0)
    return orders.row[counted], due[counted] - period, quantity[counted]


def overridden(mean: Floats, overrides: Overrides, periods: Ints, calendar: Calendar) -> Floats:
    """Works day by day. Where ranges overlap, the last in the list has the last word."""
    start = calendar.first_day(periods)
    lengths = np.ones_like(start) if calendar.period == "day" else calendar.first_day(periods + 1) - start
    places = np.cumsum(lengths) - lengths
    days = np.repeat(start - places, lengths) + np.arange(lengths.sum())
    demand = np.repeat(mean, lengths, axis=1)
    lift = np.zeros_like(demand)
    for override in overrides.entries():
        within = (override.first_day[:, None] <= days) & (days <= override.last_day[:, None])
        quantity, uplift = override.quantity[:, None], override.uplift[:, None]
        np.copyto(demand, quantity, where=within & ~np.isnan(quantity))
        np.copyto(lift, uplift, where=within & ~np.isnan(uplift))
    return np.asarray(np.add.reduceat(demand * (1 + lift), places, axis=1) / lengths)
