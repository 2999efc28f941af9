"""The model behind `tro`: no purchase cost, a horizon of two order cycles, and bounds on cumulative demand."""

import numpy as np

from replen.arrays import Floats
from replen.sharing import under_a_limit
from replen.solvers.interface import Problem
from replen.solvers.tro.daily.layout import Layout
from replen.solvers.tro.daily.order_cycle import OrderCycle
from replen.solvers.tro.daily.protection import Protection
from replen.solvers.tro.daily.timeline import STEP_STARTS, Timeline
from replen.solvers.tro.engines.model import Model

_CYCLES = 2
_YEARS_UNDER_A_LIMIT = 0.125  # far enough to see a squeeze coming and order ahead of it
_LEAST_REVIEWS_UNDER_A_LIMIT = 4


def layout_of(problem: Problem, order_cycle: OrderCycle) -> Layout:
    """Steps for two order cycles, or for longer under a limit, and at most for a year."""
    items, year = problem.items, np.ceil(problem.calendar.periods_per_year)
    reviews = _CYCLES * np.rint(order_cycle.periods / items.review)
    ahead = np.maximum(np.ceil(year * _YEARS_UNDER_A_LIMIT / items.review), _LEAST_REVIEWS_UNDER_A_LIMIT)
    reviews = np.where(under_a_limit(items, problem.settings), np.maximum(reviews, ahead), reviews)
    reviews = np.minimum(reviews, 1 + year // items.review).astype(np.int64)
    return Layout.merged(items.lead_time, items.review, reviews, STEP_STARTS)


def model_of(
    problem: Problem,
    timeline: Timeline,
    layout: Layout,
    order_cost: Floats,
    protection: Protection,
    level: Floats,
    gamma: Floats,
) -> Model:
    """Stretches the upper bound so that the worst case at `gamma` is cheapest when stock starts at `level`.

    The bounds do not widen from step to step: every later order will be planned anew, one lead time ahead.
    """
    items = problem.items
    holding, shortage = items.holding_cost, items.shortage_cost
    below = np.minimum(problem.settings.forecast.bound_sigmas * protection.spread, protection.mean)
    safety = level - protection.mean
    above = np.maximum(safety * (holding + shortage) / gamma + holding * below, 0) / shortage
    # No upper bound is low enough where the right stock is well under the mean. The reference value moves instead.
    shift = safety - gamma * (shortage * above - holding * below) / (holding + shortage)
    # The level already allows for open orders that arrive later in the first step.
    shift += (timeline.supply_to(layout.last[:, :1]) - timeline.supply_to(layout.start[:, :1]))[:, 0]
    net = timeline.net_demand_to(layout.last) + shift[:, None]

    possible = layout.length > 0
    possible[:, 0] &= ~(problem.position.decided & under_a_limit(items, problem.settings))
    return Model(
        net_demand=net,
        below=np.repeat(below[:, None], net.shape[1], axis=1),
        above=np.repeat(above[:, None], net.shape[1], axis=1),
        holding_cost=holding[:, None] * layout.length,
        shortage_cost=shortage[:, None] * layout.length,
        order_cost=np.where(possible, order_cost[:, None], np.inf),
        unit_cost=np.zeros_like(net),
        steps=layout.steps,
        largest_order=np.full(len(items), np.inf),
    )
