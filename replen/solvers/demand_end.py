"""Runs stock down where the forecast says that demand ends.

The models take a spare unit to be sold later. Once demand ends it never is, so neither a lot nor safety stock may
reach past the demand that is left. If demand comes back after a long silence, a later order can serve it.
"""

import numpy as np

from replen.arrays import Floats, Ints, add_note
from replen.messages import solver_notes
from replen.solvers.interface import Orders, Problem
from replen.tolerances import QUANTITY_NOISE

_QUIET_DAYS = 56  # with no demand, which count as an end; fewer may be a holiday


def within_demand(problem: Problem, orders: Orders) -> Orders:
    """The orders, cut to the demand that is left for the items whose demand ends."""
    rows, last = _ending(problem)
    if not rows.size:
        return orders
    ending = problem.take(rows)
    left, room = np.full((2, len(orders.need)), np.inf)
    left[rows] = _demand_left(ending, last)
    room[rows] = _worth_ordering(ending, left[rows], last)
    need, notes = np.minimum(orders.need, room), dict(orders.notes)
    reorder_point, safety_stock = orders.reorder_point, orders.safety_stock
    if reorder_point is not None:
        reorder_point = np.minimum(reorder_point, left)
    if safety_stock is not None:
        safety_stock = np.minimum(safety_stock, np.maximum(left - problem.protected_demand, 0))
    cut, figures = need < orders.need - QUANTITY_NOISE, orders.figures
    if problem.explain and cut.any():
        add_note(notes, solver_notes.DEMAND_ENDS, cut)
        figures = figures | {"demand_left": np.where(cut, left, np.nan)}
    return orders.replace(
        need=need, figures=figures, notes=notes, reorder_point=reorder_point, safety_stock=safety_stock
    )


def _ending(problem: Problem) -> tuple[Ints, Ints]:
    """The rows whose demand stops, and where each one's silence starts, counted from the next order's arrival on."""
    items, mean = problem.items, problem.forecast.mean
    quiet, first = int(np.ceil(problem.calendar.periods_in(_QUIET_DAYS))), items.lead_time + items.review
    # Each item's own year, so that its answer does not depend on how far its chunk is forecast.
    end = first + int(np.ceil(problem.calendar.periods_per_year))
    rows = np.flatnonzero((end <= mean.shape[1]) & (mean[:, ::quiet] == 0).any(axis=1))
    if not rows.size:
        return rows, rows
    selling = np.cumsum(np.pad(mean[rows] > 0, ((0, 0), (1, 0))), axis=1)
    silent = selling[:, quiet:] == selling[:, :-quiet]
    starts = np.arange(silent.shape[1])
    silent &= (starts >= first[rows, None]) & (starts + quiet <= end[rows, None])
    stops = silent.any(axis=1)
    return rows[stops], silent[stops].argmax(axis=1)


def _demand_left(problem: Problem, last: Ints) -> Floats:
    """At its mean, less the sales that are lost before an order can arrive."""
    items, position, mean = problem.items, problem.position, problem.forecast.mean
    periods, demand = np.arange(mean.shape[1]), np.cumsum(mean, axis=1)
    supply = position.stock[:, None] + np.cumsum(position.arrivals_over(len(periods)), axis=1)
    short = np.max(demand - np.maximum(supply, 0), axis=1, where=periods < items.lead_time[:, None], initial=0)
    return np.asarray(demand[np.arange(len(items)), last] - (1 - items.backorder_fraction) * short)


def _worth_ordering(problem: Problem, left: Floats, last: Ints) -> Floats:
    """Nothing for a gap that is under half of the least order, or only noise around a last order. Backorders count."""
    items, position = problem.items, problem.position.total
    gap = left - position
    noise = problem.forecast.spread[np.arange(len(items)), last] / 2
    least = np.maximum(items.moq, items.pack_size) * items.yield_rate / 2
    least = np.maximum(least, np.minimum(noise, position) * (items.order_cost + items.supplier_order_cost > 0))
    return np.where((gap >= least) | (problem.owed > QUANTITY_NOISE), np.maximum(gap, 0), 0.0)
