"""Problem 14: the orders that keep total cost under a target for the widest range of demand."""

from dataclasses import dataclass
from enum import StrEnum
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike

from replen.arrays import Floats, Ints, Texts
from replen.errors import InvalidInput
from replen.solvers.tro.engines.engine import Engine, EngineName
from replen.solvers.tro.paper.checks import numbers, share
from replen.solvers.tro.paper.products import Products, by_period_placed, limits_of, model_of
from replen.tolerances import PROGRAMME_SHARE_NOISE

# With a capacity of its own an item's programme grows with the cube of the horizon.
_LONGEST_CAPACITATED_HORIZON = 60


class Status(StrEnum):
    OPTIMAL = "optimal"  # within the gap asked for
    FEASIBLE = "feasible"  # keeps every limit and the target, but is not proven to be within that gap
    TIME_LIMIT = "time limit"  # the same, because time ran out
    INFEASIBLE = "infeasible"  # the target is below ρ(0); the orders are the cheapest at mean demand


@dataclass(frozen=True, slots=True)
class Solution:
    status: Status
    gamma: float  # γ: the share of the range between the bounds for which the cost meets the target
    orders: Floats  # (products, periods), by the period in which they are placed
    worst_case_cost: float
    target: float  # τ
    rho0: float  # the least cost at mean demand
    rho1: float  # the least worst-case cost over the whole range
    gap: float  # the share by which these costs may exceed the least possible


@dataclass(frozen=True, slots=True)
class Solutions:
    """The fields of `Solution` with one value per group, in the sorted order of `groups`."""

    groups: Texts
    status: Texts
    gamma: Floats
    orders: Floats  # (products, periods)
    worst_case_cost: Floats
    target: Floats
    rho0: Floats
    rho1: Floats
    gap: Floats


def solve(
    products: Products,
    *,
    alpha: float = 0.7,
    target: float | None = None,
    capacity: ArrayLike | None = None,
    budget: ArrayLike | None = None,
    warehouse: ArrayLike | None = None,
    engine: EngineName = "auto",
    time_limit: float = 60.0,
    gap: float = 0.0,
) -> Solution:
    """Problem 14 with one γ for all the products. `target` beats `alpha`; a limit is a number or one per period."""
    found = solve_groups(
        products,
        np.zeros(len(products)),
        alpha=alpha,
        target=target,
        capacity=capacity,
        budget=budget,
        warehouse=warehouse,
        engine=engine,
        time_limit=time_limit,
        gap=gap,
    )
    return Solution(
        status=found.status[0],
        gamma=found.gamma.item(),
        orders=found.orders,
        worst_case_cost=found.worst_case_cost.item(),
        target=found.target.item(),
        rho0=found.rho0.item(),
        rho1=found.rho1.item(),
        gap=found.gap.item(),
    )


def solve_groups(
    products: Products,
    groups: ArrayLike | None = None,
    *,
    alpha: float = 0.7,
    target: ArrayLike | None = None,
    capacity: ArrayLike | None = None,
    budget: ArrayLike | None = None,
    warehouse: ArrayLike | None = None,
    engine: EngineName = "auto",
    time_limit: float = 60.0,
    gap: float = 0.0,
) -> Solutions:
    """Problem 14 for each group, with a γ, a target and limits of its own.

    `groups` has a label per product, such as its supplier. Without it, each product is a group.
    """
    labels = np.arange(len(products)) if groups is None else np.asarray(groups)
    if labels.shape != (len(products),):
        raise InvalidInput(f"groups must have one label for each of the {len(products)} products")
    names, first, group = np.unique(labels, return_index=True, return_inverse=True)
    chosen, model = engine_named(engine, time_limit, gap), model_of(products)
    own = _own_capacity(products, group, capacity) if budget is None and warehouse is None else None
    if own is not None:
        model, capacity = model.replace(largest_order=own), None
    limits = limits_of(products, group, capacity, budget, warehouse)
    targets = None if target is None else numbers("target", target, names.shape)
    found, plans = chosen.search(model, group, limits, share("alpha", alpha), targets)

    found, gaps, timed_out = found.take(first), np.zeros(len(names)), np.bincount(group, plans.timed_out) > 0
    np.maximum.at(gaps, group, plans.gap)
    statuses = np.array([Status.INFEASIBLE, Status.TIME_LIMIT, Status.FEASIBLE, Status.OPTIMAL], dtype=object)
    status = statuses[np.select([~found.feasible, timed_out, gaps > gap + PROGRAMME_SHARE_NOISE], [0, 1, 2], 3)]
    orders, cost = by_period_placed(products, plans.orders), np.bincount(group, plans.cost).astype(np.float64)
    return Solutions(
        groups=names.astype(object),
        status=status,
        gamma=found.gamma,
        orders=orders,
        worst_case_cost=cost,
        target=found.target,
        rho0=found.rho0,
        rho1=found.rho1,
        gap=gaps,
    )


def engine_named(name: EngineName, time_limit: float, gap: float) -> Engine:
    if name not in get_args(EngineName):
        raise InvalidInput(f"engine must be auto, ortools or dp, not {name!r}")
    return Engine(name, float(numbers("time_limit", time_limit, ())), share("gap", gap))


def _own_capacity(products: Products, group: Ints, capacity: ArrayLike | None) -> Floats | None:
    """A steady capacity that no product shares is within the reach of the dynamic programme."""
    if capacity is None or group.max() + 1 < len(products) or products.periods > _LONGEST_CAPACITATED_HORIZON:
        return None
    by_period = numbers("capacity", capacity, products.mean.shape, unlimited=True)
    return by_period[group, 0] if (by_period == by_period[:, :1]).all() else None
