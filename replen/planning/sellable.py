"""How much stock is worth having of an item whose deliveries expire."""

import numpy as np

from replen.arrays import Floats, Mask
from replen.forecast.quantiles import demand_quantile
from replen.solvers.interface import Problem
from replen.solvers.search import bisect

# A lot may always be so large that its last unit has this chance of expiring.
_ALLOWED_RISK = 0.2
_HALVINGS = 10


def sellable_position(problem: Problem) -> Floats:
    """With an order placed now. Beyond it, one more unit costs more in waste than it saves in shortage.

    It is never below what a service target needs, and infinite where deliveries keep for longer than a year.
    """
    items, level = problem.items, np.full(len(problem.items), np.inf)
    rows = np.flatnonzero(items.shelf_life <= problem.calendar.periods_per_year)
    if not rows.size:
        return level
    items, mean, spread = items.take(rows), problem.forecast.mean[rows], problem.forecast.spread[rows]
    life, totals, every = items.shelf_life.astype(np.int64), np.cumsum(mean, axis=1), np.arange(len(rows))
    ends = (
        np.minimum(items.lead_time + periods, mean.shape[1]) - 1 for periods in (life, np.minimum(items.review, life))
    )
    in_time, protected = ((totals[every, end], spread[every, end]) for end in ends)

    def pays(risk: Floats) -> Mask:
        """Whether the unit that has this risk of expiring is needed often enough."""
        needed = np.minimum(risk * items.waste_cost / items.shortage_cost, 1)
        return np.asarray(demand_quantile(*in_time, risk) < demand_quantile(*protected, 1 - needed))

    risk = bisect(pays, np.full(len(rows), _ALLOWED_RISK), np.ones(len(rows)), _HALVINGS).low
    target = np.nan_to_num(np.fmax(items.service_level, items.fill_rate))
    level[rows] = np.maximum(demand_quantile(*in_time, risk), demand_quantile(*protected, target))
    return level
