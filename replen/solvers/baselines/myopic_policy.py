"""Problem 18: the order that is best for the period in which it arrives, as if there were no tomorrow."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from replen.arrays import Floats
from replen.errors import InvalidInput
from replen.solvers.tro.engines.programme import Programme
from replen.solvers.tro.paper.checks import numbers
from replen.solvers.tro.paper.problem14 import Status
from replen.tolerances import NEAR_ZERO


@dataclass(frozen=True, slots=True)
class MyopicSolution:
    status: Status
    orders: Floats
    expected_cost: Floats  # of each product's order and of the period in which it arrives


def myopic(
    samples: ArrayLike,
    *,
    holding_cost: ArrayLike,
    shortage_cost: ArrayLike,
    order_cost: ArrayLike = 0.0,
    unit_cost: ArrayLike = 0.0,
    position: ArrayLike = 0.0,
    capacity: float | None = None,
    time_limit: float = 60.0,
) -> MyopicSolution:
    """By sample average. `samples` has a row per product, of demand from now to the end of the period of arrival.

    `position` is stock plus the open orders due by then. It and the costs are a number or one per product.
    """
    demand = np.sort(np.atleast_2d(numbers("samples", samples)), axis=-1)
    if demand.ndim > 2 or not demand.size:
        raise InvalidInput(f"samples must have a row of at least one sample per product, not shape {demand.shape}")
    size, count = demand.shape
    h, b = numbers("holding_cost", holding_cost, (size,)), numbers("shortage_cost", shortage_cost, (size,))
    fixed, price = numbers("order_cost", order_cost, (size,)), numbers("unit_cost", unit_cost, (size,))
    needs = demand - numbers("position", position, (size,), least=-np.inf)[:, None]

    # The cost is convex in the quantity: each stretch up to the next sample saves less per unit than the one before.
    slopes = price[:, None] - b[:, None] + (h + b)[:, None] * np.arange(count) / count
    stretches = np.diff(np.maximum(needs, 0), axis=1, prepend=0) * (slopes < 0)
    stretches *= (-(slopes * stretches).sum(axis=1) > fixed)[:, None]
    orders, status = stretches.sum(axis=1), Status.OPTIMAL
    if capacity is not None and orders.sum() > numbers("capacity", capacity, (), unlimited=True):
        orders, status = _share_capacity(slopes, stretches, fixed, capacity, time_limit)

    left = orders[:, None] - needs
    stock_cost = np.maximum(h[:, None] * left, -b[:, None] * left).mean(axis=1)
    return MyopicSolution(status, orders, fixed * (orders > 0) + price * orders + stock_cost)


def _share_capacity(
    slopes: Floats, stretches: Floats, fixed: Floats, capacity: float, seconds: float
) -> tuple[Floats, Status]:
    item, place = np.nonzero(stretches)
    programme = Programme()
    amounts = programme.variables(slopes[item, place], stretches[item, place])
    placed = programme.variables(fixed, 1, whole=True)
    links = programme.constraints(np.zeros(len(item)))
    programme.add(links, amounts)
    programme.add(links, placed[item], -stretches[item, place])
    programme.add(programme.constraints(capacity), amounts)
    result = programme.solve(seconds)
    orders = stretches.sum(axis=1)
    if result.values is not None:
        orders = np.bincount(item, result.values[amounts].clip(min=0), len(fixed)) * (result.values[placed] > 0.5)
    orders *= min(capacity / max(orders.sum(), NEAR_ZERO), 1)
    return orders, Status.TIME_LIMIT if result.stopped else Status.OPTIMAL
