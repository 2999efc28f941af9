"""The compiled engine: ρ(γ) for items that share no limit.

At a fixed γ each step's worst case is a V in the total ordered so far, so some optimal plan keeps that total at 0 or
at a corner of the cost, give or take whole capacities. The programme walks through the steps over those levels.
"""

from typing import NamedTuple

import numpy as np

from replen.arrays import Floats, Ints
from replen.compiled import kernel
from replen.solvers.tro.engines.model import Model, Plans


class StockCharge(NamedTuple):
    """A price on each unit by which the total ordered up to `step` exceeds `level`. All are (items, any width)."""

    step: Ints
    level: Floats
    price: Floats


def cheapest_plans(model: Model, gamma: Floats, stock_charge: StockCharge | None = None) -> Plans:
    if stock_charge is None:
        nothing = np.empty((len(model), 0))
        stock_charge = StockCharge(nothing.astype(np.int64), nothing, nothing)
    demand = (model.net_demand, model.below, model.above)
    costs = (model.holding_cost, model.shortage_cost, model.order_cost, model.unit_cost)
    return Plans.exact(
        *_solve_all(
            np.ascontiguousarray(gamma),
            tuple(map(np.ascontiguousarray, demand)),
            tuple(map(np.ascontiguousarray, costs)),
            (model.steps, model.largest_order),
            tuple(map(np.ascontiguousarray, stock_charge)),
        )
    )


@kernel
def _solve_all(
    gamma: Floats,
    demand: tuple[Floats, ...],
    costs: tuple[Floats, ...],
    sizes: tuple[Ints, Floats],
    stock_charge: tuple[Floats, ...],
) -> tuple[Floats, Floats]:
    net, below, above = demand
    holding, shortage, order_cost, unit_cost = costs
    steps, largest_order = sizes
    rent_step, rent_level, rent_price = stock_charge
    items, width = net.shape
    room = width + rent_step.shape[1] + 1
    for i in range(items):
        if largest_order[i] < np.inf:
            room *= 2 * width + 1
            break
    levels, value, reduced = np.empty(room), np.empty(room), np.empty(room)
    came_from, queue = np.empty((width, room), np.int32), np.empty(room, np.int32)
    orders, least = np.zeros((items, width)), np.zeros(items)

    for i in range(items):
        first = 0
        while first < steps[i] and order_cost[i, first] == np.inf:
            first += 1
        levels[0], count = 0.0, 1
        for t in range(first, steps[i]):
            lean = shortage[i, t] * above[i, t] - holding[i, t] * below[i, t]
            count = _insert(levels, count, net[i, t] + gamma[i] * lean / max(holding[i, t] + shortage[i, t], 1e-300))
        for k in range(rent_step.shape[1]):
            if rent_price[i, k] > 0:
                count = _insert(levels, count, rent_level[i, k])
        if largest_order[i] < np.inf:
            count = _add_full_orders(levels, count, largest_order[i], steps[i] - first)

        value[0] = 0.0
        for j in range(1, count):
            value[j] = np.inf
        for t in range(steps[i]):
            reachable = count if t >= first else 1
            prices = (order_cost[i, t], unit_cost[i, t])
            if largest_order[i] < np.inf:
                _order_within(levels, reachable, value, came_from[t], prices, largest_order[i], reduced, queue)
            else:
                _order(levels, reachable, value, came_from[t], prices)
            low, high = net[i, t] - gamma[i] * below[i, t], net[i, t] + gamma[i] * above[i, t]
            h, b = holding[i, t], shortage[i, t]
            for j in range(reachable):
                value[j] += max(h * (levels[j] - low), b * (high - levels[j]))
            for k in range(rent_step.shape[1]):
                if rent_step[i, k] == t and rent_price[i, k] > 0:
                    for j in range(reachable):
                        value[j] += rent_price[i, k] * max(levels[j] - rent_level[i, k], 0.0)

        at = 0
        for j in range(1, count):
            if value[j] < value[at]:
                at = j
        least[i] = value[at]
        for t in range(steps[i] - 1, first - 1, -1):
            orders[i, t] = min(levels[at] - levels[came_from[t, at]], largest_order[i])
            at = came_from[t, at]
    return orders, least


@kernel
def _insert(levels: Floats, count: int, level: float) -> int:
    """Keeps the levels rising and distinct. They mostly come in order, so this is quick."""
    if not level > 0:
        return count
    place = count
    while levels[place - 1] > level:
        place -= 1
    if level - levels[place - 1] <= 1e-13 * level:
        return count
    for j in range(count, place, -1):
        levels[j] = levels[j - 1]
    levels[place] = level
    return count + 1


@kernel
def _add_full_orders(levels: Floats, count: int, capacity: float, orders: int) -> int:
    if capacity <= 0:
        return 1
    corners = levels[:count].copy()
    top = min(corners[-1], capacity * orders * (1 + 1e-12))
    count = 1
    for full in range(-orders, orders + 1):
        for corner in corners:
            if corner + full * capacity <= top:
                count = _insert(levels, count, corner + full * capacity)
    return count


@kernel
def _order(levels: Floats, count: int, value: Floats, came_from: Ints, prices: tuple[float, float]) -> None:
    """Lets each level be reached by an order from the best level below it."""
    fixed, unit = prices
    best, best_at = np.inf, 0
    for j in range(count):
        staying, ordering = value[j], best + fixed + unit * levels[j]
        came_from[j] = best_at if ordering < staying else j
        value[j] = min(ordering, staying)
        if staying - unit * levels[j] < best:
            best, best_at = staying - unit * levels[j], j


@kernel
def _order_within(
    levels: Floats,
    count: int,
    value: Floats,
    came_from: Ints,
    prices: tuple[float, float],
    capacity: float,
    reduced: Floats,
    queue: Ints,
) -> None:
    """The same from the levels within one capacity below, whose best a monotone queue keeps at its head."""
    fixed, unit = prices
    head = tail = 0
    for j in range(count):
        reduced[j], came_from[j] = value[j] - unit * levels[j], j
        while head < tail and levels[j] * (1 - 1e-11) - levels[queue[head]] > capacity:
            head += 1
        if head < tail and reduced[queue[head]] + fixed + unit * levels[j] < value[j]:
            value[j], came_from[j] = reduced[queue[head]] + fixed + unit * levels[j], queue[head]
        while head < tail and reduced[queue[tail - 1]] > reduced[j]:
            tail -= 1
        queue[tail] = j
        tail += 1
