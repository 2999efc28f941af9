"""The compiled engine: ρ(γ) for items that share no limit.

At a fixed γ each step's worst case is a V in the total ordered so far, so some optimal plan keeps that total at 0 or
at a corner of the cost, give or take whole capacities. The programme walks through the steps over those levels.
"""

from typing import NamedTuple

import numpy as np

from replen.arrays import Floats, Ints
from replen.compiled import kernel, subroutine
from replen.solvers.tro.engines.model import Model, Plans
from replen.tolerances import NEAR_ZERO, TOTAL_NOISE

# As shares of a level: how close two may be before they are merged, and how far past its capacity an order may reach,
# which has to cover those merges.
_SAME_LEVEL, _REACH_MARGIN = 1e-13, 1e-11
MOST_TAKEN = 4  # items in one exchange


class StockCharge(NamedTuple):
    """A price on each unit by which the total ordered up to `step` exceeds `level`. All are (items, any width)."""

    step: Ints
    level: Floats
    price: Floats


class _Inputs(NamedTuple):
    """A `Model` in the form that a kernel can take."""

    net_demand: Floats
    below: Floats
    above: Floats
    holding_cost: Floats
    shortage_cost: Floats
    order_cost: Floats
    unit_cost: Floats
    steps: Ints
    largest_order: Floats


class _Prices(NamedTuple):
    per_order: float
    per_unit: float


class Choices(NamedTuple):
    """What `exchange` lets each item choose from."""

    levels: Floats  # (items, levels): the totals that orders may reach, rising from 0
    stock_cost: Floats  # (items, steps, levels)
    order_cost: Floats  # (items, steps), as are the next two
    unit_cost: Floats
    charge: Floats  # what the prices add to a unit
    constraint: Ints  # (limits, items, steps); -1 for none
    weight: Floats


def cheapest_plans(model: Model, gamma: Floats, charge: StockCharge | None = None) -> Plans:
    """Each item's orders of least worst-case cost, at its own γ."""
    if charge is None:
        nothing = np.empty((len(model), 0))
        charge = StockCharge(step=nothing.astype(np.int64), level=nothing, price=nothing)
    # One memory layout, so that the kernel compiles once.
    inputs = _Inputs(*(np.ascontiguousarray(getattr(model, name)) for name in _Inputs._fields))
    orders, cost = _solve_all(inputs, np.ascontiguousarray(gamma), StockCharge._make(map(np.ascontiguousarray, charge)))
    return Plans.exact(orders, cost)


@kernel
def _solve_all(model: _Inputs, gamma: Floats, charge: StockCharge) -> tuple[Floats, Floats]:
    net, below, above = model.net_demand, model.below, model.above
    holding, shortage = model.holding_cost, model.shortage_cost
    steps, largest_order = model.steps, model.largest_order
    items, width = net.shape
    room = width + charge.step.shape[1] + 1
    for i in range(items):
        if largest_order[i] < np.inf:
            room *= 2 * width + 1
            break
    levels, value, reduced = np.empty(room), np.empty(room), np.empty(room)
    came_from, queue = np.empty((width, room), np.int32), np.empty(room, np.int32)
    orders, least = np.zeros((items, width)), np.zeros(items)

    for i in range(items):
        first = 0
        while first < steps[i] and model.order_cost[i, first] == np.inf:
            first += 1
        levels[0], count = 0.0, 1
        for t in range(first, steps[i]):
            imbalance = shortage[i, t] * above[i, t] - holding[i, t] * below[i, t]
            weight = max(holding[i, t] + shortage[i, t], NEAR_ZERO)
            count = _insert(levels, count, net[i, t] + gamma[i] * imbalance / weight)
        for k in range(charge.step.shape[1]):
            if charge.price[i, k] > 0:
                count = _insert(levels, count, charge.level[i, k])
        if largest_order[i] < np.inf:
            count = _add_full_orders(levels, count, largest_order[i], steps[i] - first)

        value[0] = 0.0
        for j in range(1, count):
            value[j] = np.inf
        for t in range(steps[i]):
            reachable = count if t >= first else 1
            prices = _Prices(model.order_cost[i, t], model.unit_cost[i, t])
            if largest_order[i] < np.inf:
                _order_within(levels, reachable, value, came_from[t], prices, largest_order[i], reduced, queue)
            else:
                _order(levels, reachable, value, came_from[t], prices)
            low, high = net[i, t] - gamma[i] * below[i, t], net[i, t] + gamma[i] * above[i, t]
            h, b = holding[i, t], shortage[i, t]
            for j in range(reachable):
                value[j] += max(h * (levels[j] - low), b * (high - levels[j]))
            for k in range(charge.step.shape[1]):
                if charge.step[i, k] == t and charge.price[i, k] > 0:
                    for j in range(reachable):
                        value[j] += charge.price[i, k] * max(levels[j] - charge.level[i, k], 0.0)

        at = _cheapest_level(value, count)
        least[i] = value[at]
        for t in range(steps[i] - 1, first - 1, -1):
            orders[i, t] = min(levels[at] - levels[came_from[t, at]], largest_order[i])
            at = came_from[t, at]
    return orders, least


@subroutine
def _is_cheaper(cost: float, other: float) -> bool:
    """Steady demand makes plans tie. Rounding must not choose among them, since it differs between processors."""
    return cost + TOTAL_NOISE * abs(cost) < other


@subroutine
def _cheapest_level(value: Floats, count: int) -> int:
    at = 0
    for j in range(1, count):
        if _is_cheaper(value[j], value[at]):
            at = j
    return at


@subroutine
def _insert(levels: Floats, count: int, level: float) -> int:
    """Keeps the levels rising and distinct. They mostly come in order, so this is quick."""
    if not level > 0:
        return count
    place = count
    while levels[place - 1] > level:
        place -= 1
    if level - levels[place - 1] <= _SAME_LEVEL * level:
        return count
    for j in range(count, place, -1):
        levels[j] = levels[j - 1]
    levels[place] = level
    return count + 1


@subroutine
def _add_full_orders(levels: Floats, count: int, capacity: float, orders: int) -> int:
    if capacity <= 0:
        return 1
    corners = levels[:count].copy()
    top = min(corners[-1], capacity * orders * (1 + TOTAL_NOISE))
    count = 1
    for full in range(-orders, orders + 1):
        for corner in corners:
            if corner + full * capacity <= top:
                count = _insert(levels, count, corner + full * capacity)
    return count


@subroutine
def _order(levels: Floats, count: int, value: Floats, came_from: Ints, prices: _Prices) -> None:
    """Lets each level be reached by an order from the best level below it."""
    fixed, unit = prices.per_order, prices.per_unit
    best, best_at = np.inf, 0
    for j in range(count):
        staying, ordering = value[j], best + fixed + unit * levels[j]
        came_from[j] = best_at if _is_cheaper(ordering, staying) else j
        value[j] = min(ordering, staying)
        reduced = staying - unit * levels[j]
        # As one `if`, these two lines make the programme three times as slow.
        best_at = j if _is_cheaper(reduced, best) else best_at
        best = min(best, reduced)


@subroutine
def _order_within(
    levels: Floats,
    count: int,
    value: Floats,
    came_from: Ints,
    prices: _Prices,
    capacity: float,
    reduced: Floats,
    queue: Ints,
) -> None:
    """The same from the levels within one capacity below, whose best a monotone queue keeps at its head."""
    fixed, unit = prices.per_order, prices.per_unit
    head = tail = 0
    for j in range(count):
        reduced[j], came_from[j] = value[j] - unit * levels[j], j
        while head < tail and levels[j] * (1 - _REACH_MARGIN) - levels[queue[head]] > capacity:
            head += 1
        if head < tail and _is_cheaper(reduced[queue[head]] + fixed + unit * levels[j], value[j]):
            value[j], came_from[j] = reduced[queue[head]] + fixed + unit * levels[j], queue[head]
        while head < tail and _is_cheaper(reduced[j], reduced[queue[tail - 1]]):
            tail -= 1
        queue[tail] = j
        tail += 1


@kernel
def exchange_plans(choices: Choices, room: Floats, draws: Floats, slack: float, enough: float) -> Floats:
    """Simulated annealing. A round's `draws` pick its items, how much dearer it may be, its prices and its size."""
    size, width = choices.order_cost.shape
    orders, cost, best = np.zeros((size, width)), np.full(size, np.inf), np.zeros((size, width))
    least, turn = np.inf, np.arange(size)
    for done in range(len(draws)):
        count = min(2 + int(draws[done, -1] * (MOST_TAKEN - 1)), size) if done else size
        for k in range(min(count, MOST_TAKEN)):
            other = k + int(draws[done, k] * (size - k))
            turn[k], turn[other] = turn[other], turn[k]
        tried, tried_cost, left = orders.copy(), cost.copy(), room.copy()
        for k in range(count):
            _use(choices, turn[k], tried[turn[k]], left, -1.0)
        for k in range(count):
            # Those that choose first pay a part of the prices, so that they leave room for the rest.
            share = 2 * draws[done, -2] * (k < count - 1)
            tried_cost[turn[k]] = _plan_one(choices, turn[k], left, share, tried[turn[k]])
            _use(choices, turn[k], tried[turn[k]], left, 1.0)
        if tried_cost.sum() < cost.sum() - slack * (1 - done / len(draws)) * np.log(draws[done, -3]):
            orders, cost, room = tried, tried_cost, left
            if cost.sum() < least:
                best, least = orders, cost.sum()
        if least <= enough:
            break
    return best


@subroutine
def _use(choices: Choices, i: int, orders: Floats, room: Floats, sign: float) -> None:
    for limit in range(len(choices.constraint)):
        for t in range(len(orders)):
            room[choices.constraint[limit, i, t]] -= sign * choices.weight[limit, i, t] * orders[t]


@subroutine
def _plan_one(choices: Choices, i: int, room: Floats, share: float, orders: Floats) -> float:
    """Fills in the item's cheapest `orders` within the room, and returns their cost without the prices."""
    levels, width = choices.levels[i], len(orders)
    count = len(levels)
    value, reduced, queue = np.full(count, np.inf), np.empty(count), np.empty(count, np.int64)
    came_from = np.empty((width, count), np.int64)
    value[0] = 0.0
    for t in range(width):
        most = np.inf
        for limit in range(len(choices.constraint)):
            most = min(most, room[choices.constraint[limit, i, t]] / choices.weight[limit, i, t])
        prices = _Prices(choices.order_cost[i, t], choices.unit_cost[i, t] + share * choices.charge[i, t])
        _order_within(levels, count, value, came_from[t], prices, most, reduced, queue)
        for j in range(count):
            value[j] += choices.stock_cost[i, t, j]
    at = _cheapest_level(value, count)
    cost = value[at]
    for t in range(width - 1, -1, -1):
        orders[t] = levels[at] - levels[came_from[t, at]]
        cost -= share * choices.charge[i, t] * orders[t]
        at = came_from[t, at]
    return float(cost)
