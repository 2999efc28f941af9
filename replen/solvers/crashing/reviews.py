"""When `crashing-periodic` looks at an item."""

import numpy as np

from replen.arrays import Ints, Items, Mask
from replen.periods import Calendar, weekday_of
from replen.solvers.interface import Problem

_EVERY_DAY = 0b1111111


def review_is_due(problem: Problem) -> Mask:
    """A review that falls when the supplier takes no orders stays due until it does."""
    ahead = problem.position.next_review - problem.period
    # No review is set more than two years ahead, so such a date comes from a plan with another kind of period.
    waiting = (ahead > 0) & (ahead <= 2 * problem.calendar.periods_per_year)
    return ~waiting & _takes_orders(problem.items, problem.calendar, np.full(len(ahead), problem.period))


def periods_to_next_review(problem: Problem, cycle: Ints) -> Ints:
    """The cycle, stretched to end on an order day, within the year that the forecast covers."""
    items, calendar = problem.items, problem.calendar
    cycle, rows = cycle.copy(), np.flatnonzero(_restricted(items))
    while len(rows):
        closed = ~_takes_orders(items.take(rows), calendar, problem.period + cycle[rows])
        rows = rows[closed & (cycle[rows] < calendar.periods_per_year)]
        cycle[rows] += 1
    return cycle


def _restricted(items: Items) -> Mask:
    return np.asarray((items.order_days != _EVERY_DAY) | ~np.isnan(items.shutdowns).all(axis=(1, 2)))


def _takes_orders(items: Items, calendar: Calendar, periods: Ints) -> Mask:
    if not _restricted(items).any():
        return np.ones(len(items), dtype=bool)
    first, end = calendar.opening_day(periods), calendar.opening_day(periods + 1)
    days = first[:, None] + np.arange((end - first).max())
    weekdays = np.where(items.order_days == 0, _EVERY_DAY, items.order_days)
    is_open = (days < end[:, None]) & ((weekdays[:, None] >> weekday_of(days)) & 1 == 1)
    # An order day that is no working day moves to the next one, so that is the day on which the supplier must be open.
    placed = np.maximum(days, calendar.first_day(periods)[:, None])
    for start, stop in items.shutdowns.transpose(1, 2, 0):
        is_open &= ~((start[:, None] <= placed) & (placed <= stop[:, None]))
    return np.asarray(is_open.any(axis=1))
