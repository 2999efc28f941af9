"""When `crashing-periodic` looks at an item."""

import numpy as np

from replen.arrays import Ints, Mask
from replen.solvers.interface import Problem
from replen.solvers.order_days import has_closed_days, takes_orders


def review_is_due(problem: Problem) -> Mask:
    """A review that falls when the supplier takes no orders stays due until it does."""
    ahead = problem.position.next_review - problem.period
    # No review is set more than two years ahead, so such a date comes from a plan with another kind of period.
    waiting = (ahead > 0) & (ahead <= 2 * problem.calendar.periods_per_year)
    return ~waiting & takes_orders(problem.items, problem.calendar, np.full(len(ahead), problem.period))


def periods_to_next_review(problem: Problem, cycle: Ints) -> Ints:
    """The cycle, stretched to end on an order day, within the year that the forecast covers."""
    items, calendar = problem.items, problem.calendar
    cycle, rows = cycle.copy(), np.flatnonzero(has_closed_days(items))
    while len(rows):
        closed = ~takes_orders(items.take(rows), calendar, problem.period + cycle[rows])
        rows = rows[closed & (cycle[rows] < calendar.periods_per_year)]
        cycle[rows] += 1
    return cycle
