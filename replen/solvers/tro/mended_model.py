"""The model behind `tro`: no purchase cost, a horizon of two order cycles, and bounds on cumulative demand."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from replen.arrays import Floats
from replen.solvers.interface import Problem
from replen.solvers.tro.layout import Layout
from replen.solvers.tro.model import Model
from replen.solvers.tro.protection import Protection
from replen.solvers.tro.shared_limits import under_a_limit
from replen.solvers.tro.timeline import STEP_STARTS, Timeline

_CYCLES = 2
_YEARS_UNDER_A_LIMIT = 0.125  # far enough to see a squeeze coming and order ahead of it
_LEAST_REVIEWS_UNDER_A_LIMIT = 4


@dataclass(frozen=True, slots=True)
class Rhythm:
    """How often each item is worth ordering."""

    order_cost: Floats  # with its share of the supplier's
    cycle: Floats  # periods that an economic lot lasts, up to a year
    lot: Floats  # what that lot holds beyond the demand of one review
    yearly_demand: Floats  # from the first arrival on

    @classmethod
    def of(cls, problem: Problem, timeline: Timeline) -> Self:
        items, year = problem.items, int(np.ceil(problem.calendar.periods_per_year))
        spans = np.unique(np.append(STEP_STARTS[1::3].clip(max=year), year))
        demand = timeline.demand_to(items.lead_time[:, None] + np.append(0, spans) - 1)
        demand = demand[:, 1:] - demand[:, :1]
        order_cost = items.order_cost + _share_of_supplier_cost(problem, demand[:, -1])
        # Planned backorders make stock cheaper to cycle through than its holding cost alone says.
        carrying = items.holding_cost / (1 + items.holding_cost / items.shortage_cost)
        repaid = carrying[:, None] * demand * spans / 2 >= order_cost[:, None]
        repaid[:, -1] = True
        reached = repaid.argmax(axis=1)
        rate = demand[np.arange(len(items)), reached] / spans[reached]
        cycle = np.sqrt(2 * order_cost / np.maximum(carrying * rate, 1e-100))
        cycle = np.clip(cycle, items.review, np.maximum(year, items.review))
        return cls(order_cost, cycle, rate * (cycle - items.review), demand[:, -1])


def layout_of(problem: Problem, rhythm: Rhythm) -> Layout:
    items, year = problem.items, np.ceil(problem.calendar.periods_per_year)
    reviews = _CYCLES * np.rint(rhythm.cycle / items.review)
    ahead = np.maximum(np.ceil(year * _YEARS_UNDER_A_LIMIT / items.review), _LEAST_REVIEWS_UNDER_A_LIMIT)
    reviews = np.where(under_a_limit(problem), np.maximum(reviews, ahead), reviews)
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
    possible[:, 0] &= ~(problem.position.decided & under_a_limit(problem))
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


def _share_of_supplier_cost(problem: Problem, yearly_demand: Floats) -> Floats:
    """In proportion to the cost of holding each line's demand, which gives all the lines the same cycle."""
    items = problem.items
    if not items.supplier_order_cost.any():
        return items.supplier_order_cost
    supplier = np.where(items.supplier < 0, -1 - np.arange(len(items)), items.supplier)
    order = np.unique(np.column_stack([supplier, items.location]), axis=0, return_inverse=True)[1]
    weight = items.holding_cost * yearly_demand
    return np.asarray(items.supplier_order_cost * weight / np.maximum(np.bincount(order, weight)[order], 1e-300))
