"""Keeps the orders of a product with an `end_date` to what can be sold by then, whichever solver made them."""

import numpy as np

from replen.arrays import Floats, Ints, Mask, add_note
from replen.forecast.quantiles import demand_quantile
from replen.messages import forecast_notes
from replen.periods import date_of
from replen.planning.rules.apply import OrderQuantities, apply_rules
from replen.planning.rules.rounding import packs_for, packs_holding, units_in
from replen.solvers.interface import Orders, Problem

# What is left after the last day is written off, so a unit needs this chance of selling.
_LEAST_CHANCE = 0.1


def apply_rules_until_last_day(problem: Problem, orders: Orders, orderable: Mask, lead_time: Ints) -> OrderQuantities:
    """The supplier rules, on needs that are cut to what can still be sold. No rule raises a line past that."""
    items = problem.items
    rows = np.flatnonzero(_ends_in_sight(problem))
    if not rows.size:
        return apply_rules(problem, orders, orderable)
    too_late, most = np.zeros(len(items), dtype=bool), np.full(len(items), np.inf)
    ending = problem.take(rows)
    too_late[rows] = _arrives_too_late(ending, lead_time[rows])
    most[rows] = np.where(too_late[rows], 0, _most_to_order(ending, lead_time[rows]))
    wanted = units_in(packs_for(orders.need, orderable, items), items)
    need = np.minimum(orders.need, most * items.yield_rate)
    quantities = apply_rules(problem, orders.replace(need=need), orderable & (most > 0))
    if problem.explain:
        cut = (wanted > most) & ~too_late
        for day in np.unique(items.last_day[rows]):
            ends, named = items.last_day == day, date_of(int(day))
            for note, mask in {
                forecast_notes.LAST_DAY: ~cut & ~too_late,
                forecast_notes.CUT_TO_LAST_DAY: cut & (most > 0),
                forecast_notes.WOULD_NOT_SELL: cut & (most == 0),
                forecast_notes.TOO_LATE_TO_SELL: too_late,
            }.items():
                add_note(quantities.notes, note.of(day=named), ends & mask & np.isfinite(most))
    return quantities


def _ends_in_sight(problem: Problem) -> Mask:
    """Within a year of the lead time, which is as far as every item is forecast."""
    items, calendar = problem.items, problem.calendar
    if np.isnan(items.last_day).all():
        return np.zeros(len(items), dtype=bool)
    return items.last_day < calendar.first_day(problem.period + items.lead_time + int(calendar.periods_per_year))


def _arrives_too_late(problem: Problem, lead_time: Ints) -> Mask:
    """An order that is placed part-way through a week or month also arrives part-way through one."""
    elapsed = 0 if problem.position.elapsed is None else problem.position.elapsed
    return problem.calendar.share_until(problem.period + lead_time, problem.items.last_day) <= elapsed


def _most_to_order(problem: Problem, lead_time: Ints) -> Floats:
    """To the nearest pack, and 0 where under half of the least order would sell. What customers are owed is all met."""
    items, forecast, position = problem.items, problem.forecast, problem.position
    rows, periods = np.arange(len(items)), np.arange(forecast.mean.shape[1])
    last = np.clip(problem.calendar.period_of(items.last_day) - problem.period, 0, periods[-1])
    demand = np.cumsum(forecast.mean, axis=1)
    supply = position.stock[:, None] + np.cumsum(position.arrivals_over(len(periods)), axis=1)
    gap = np.max(demand - supply, axis=1, where=periods < lead_time[:, None], initial=0)
    # Customer orders are all that the forecast holds after the last day, and they have to be bought before it.
    total = demand[rows, np.minimum(items.lead_time + int(problem.calendar.periods_per_year), periods[-1])]
    high = np.maximum(demand_quantile(total, forecast.spread[rows, last], 1 - _LEAST_CHANCE), total)
    room = (high - gap * (1 - items.backorder_fraction) - supply[rows, last]) / items.yield_rate
    least = packs_holding(items.moq, items)
    packs = np.where(2 * room >= least * items.pack_size, np.maximum(np.rint(room / items.pack_size), least), 0)
    return units_in(np.maximum(packs, packs_for(problem.owed, problem.owed > 0, items)), items)
