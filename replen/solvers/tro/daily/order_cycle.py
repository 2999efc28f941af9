"""The economic order cycle of each item, which sets how far `tro` looks ahead."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from replen.arrays import Floats
from replen.sharing import supplier_groups
from replen.solvers.interface import Problem
from replen.solvers.tro.daily.timeline import STEP_STARTS, Timeline
from replen.tolerances import NEAR_ZERO

_LEAST_CARRYING = 1e-100  # for an item with no demand; an order cost divided by it is still finite


@dataclass(frozen=True, slots=True)
class OrderCycle:
    """How often each item is worth ordering."""

    order_cost: Floats  # with its share of the supplier's
    periods: Floats  # that an economic lot lasts, up to a year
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
        cycle = np.sqrt(2 * order_cost / np.maximum(carrying * rate, _LEAST_CARRYING))
        cycle = np.clip(cycle, items.review, np.maximum(year, items.review))
        return cls(order_cost, cycle, rate * (cycle - items.review), demand[:, -1])


def _share_of_supplier_cost(problem: Problem, yearly_demand: Floats) -> Floats:
    """In proportion to the cost of holding each line's demand, which gives all the lines the same cycle."""
    items = problem.items
    if not items.supplier_order_cost.any():
        return items.supplier_order_cost
    supplier = supplier_groups(items.supplier)
    order = np.unique(np.column_stack([supplier, items.location]), axis=0, return_inverse=True)[1]
    weight = items.holding_cost * yearly_demand
    return np.asarray(items.supplier_order_cost * weight / np.maximum(np.bincount(order, weight)[order], NEAR_ZERO))
