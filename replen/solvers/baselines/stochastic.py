"""Section 3: the policy with the least expected cost, by dynamic programming on a grid.

Demands are independent and backordered, so each product's stock and open orders reduce to their sum, its position.
"""

import itertools
import math
from dataclasses import dataclass
from functools import reduce

import numpy as np
from numpy.typing import ArrayLike

from replen.arrays import Floats, Ints
from replen.errors import InvalidInput
from replen.solvers.tro.paper.checks import numbers, whole_numbers
from replen.tolerances import SUM_NOISE

MOST_WORK = 2e9  # additions and comparisons: a few seconds
MOST_STATES = 2e7  # over all periods, each of which keeps its orders


class TooManyStates(InvalidInput):
    """The dynamic programme would take too long or too much memory."""


@dataclass(frozen=True, slots=True)
class StochasticPolicy:
    expected_cost: float  # of the whole horizon, from the opening stock
    step: float
    _lowest: Floats  # the position at the start of each product's axis
    _orders: list[Ints]  # by period, (*positions, products), in steps

    def orders(self, period: int, position: ArrayLike) -> Floats:
        """What to order in `period`, counted from 0, at these positions. The last axis is the product's."""
        if not 0 <= period < len(self._orders):
            raise InvalidInput(f"period must be from 0 to {len(self._orders) - 1}, not {period}")
        table = self._orders[period]
        places = np.rint((numbers("position", position, least=-np.inf) - self._lowest) / self.step).astype(np.int64)
        places = places.clip(0, np.array(table.shape[:-1]) - 1)
        return np.asarray(table[tuple(np.moveaxis(places, -1, 0))] * self.step)


def stochastic_dp(
    probabilities: ArrayLike,
    *,
    holding_cost: ArrayLike,
    shortage_cost: ArrayLike,
    order_cost: ArrayLike = 0.0,
    unit_cost: ArrayLike = 0.0,
    lead_time: ArrayLike = 0,
    stock: ArrayLike = 0.0,
    capacity: ArrayLike | None = None,
    step: float = 1.0,
) -> StochasticPolicy:
    """`probabilities[i, t, k]` is the chance that product i's demand in period t is k × `step`.

    One product may leave out the first axis. Costs, `lead_time` and `stock` are a number or one per product, and
    `capacity` a number or one per period. Raises TooManyStates, before doing any work, where it would take too long.
    """
    odds = numbers("probabilities", probabilities)
    odds = odds[None] if odds.ndim == 2 else odds
    if odds.ndim != 3 or not odds.size or not np.allclose(odds.sum(axis=2), 1) or not step > 0:
        raise InvalidInput("probabilities must be (products, periods, values) and add up to 1, and step be above 0")
    size, periods, values = odds.shape
    h, b = numbers("holding_cost", holding_cost, (size,)), numbers("shortage_cost", shortage_cost, (size,))
    fixed, price = numbers("order_cost", order_cost, (size,)), numbers("unit_cost", unit_cost, (size,)) * step
    lead = np.minimum(whole_numbers("lead_time", lead_time, (size,)), periods)
    opening = numbers("stock", stock, (size,), least=-np.inf)
    room = numbers("capacity", np.inf if capacity is None else capacity, (periods,), unlimited=True)

    # The grid reaches as far down as demand can take the position, and as far up as all the demand there can be.
    reach = (values - 1) * periods
    widths = [reach + 1 + max(math.ceil(reach - start / step), 0) for start in opening]
    room = np.floor(room / step + SUM_NOISE)
    _check_size(widths, periods, values, room.max() if capacity is not None else None)
    positions = [start + step * (np.arange(width) - reach) for start, width in zip(opening, widths, strict=True)]

    def stock_cost(product: int, first: int, last: int) -> Floats:
        """At the end of `last`, by the position in `first`."""
        total = reduce(np.convolve, odds[product, first : last + 1])
        return _expected_stock_cost(positions[product], total, step, h[product], b[product])

    value, tables = np.zeros(widths), []
    for period in reversed(range(periods)):
        for product in range(size):
            value = _after_demand(value, odds[product, period], product)
        for product in np.flatnonzero(period + lead < periods).tolist():
            value = value + _along(stock_cost(product, period, period + lead[product]), product, size)
        value, table = _best_orders(value, fixed, price, room[period])
        tables.append(table)
    sunk = sum(stock_cost(product, 0, period)[reach] for product in range(size) for period in range(lead[product]))
    return StochasticPolicy(float(value[(reach,) * size] + sunk), step, opening - step * reach, tables[::-1])


def _check_size(widths: list[int], periods: int, values: int, capacity: float | None) -> None:
    states = math.prod(widths) * periods
    choices = 1 if capacity is None else math.comb(int(min(capacity, sum(widths))) + len(widths), len(widths))
    if states > MOST_STATES or max(states, 2000 * periods) * (values * len(widths) + choices) > MOST_WORK:
        raise TooManyStates(
            f"The dynamic programme would have about 10^{math.log10(states):.0f} states, which is too many. "
            "Use a larger step, or fewer products or periods."
        )


def _along(values: Floats, axis: int, size: int) -> Floats:
    return values.reshape([-1 if each == axis else 1 for each in range(size)])


def _expected_stock_cost(positions: Floats, odds: Floats, step: float, holding: float, shortage: float) -> Floats:
    demand = step * np.arange(len(odds))
    covered = np.searchsorted(demand, positions, side="right")
    chance, mass = np.append(0, np.cumsum(odds)), np.append(0, np.cumsum(odds * demand))
    left = positions * chance[covered] - mass[covered]
    return np.asarray((holding + shortage) * left + shortage * (mass[-1] - positions))


def _after_demand(value: Floats, odds: Floats, axis: int) -> Floats:
    """The expectation over one product's demand. Positions below the grid cannot be reached, so any value will do."""
    from scipy.ndimage import correlate1d

    return np.asarray(correlate1d(value, odds[::-1], axis, mode="nearest", origin=(len(odds) - 1) // 2))


def _best_orders(value: Floats, fixed: Floats, price: Floats, capacity: float) -> tuple[Floats, Ints]:
    return (
        _best_without_limit(value, fixed, price) if np.isinf(capacity) else _best_within(value, fixed, price, capacity)
    )


def _best_without_limit(value: Floats, fixed: Floats, price: Floats) -> tuple[Floats, Ints]:
    """The choice separates, so each product in turn moves up its axis to the best position above."""
    orders = np.zeros((*value.shape, value.ndim), dtype=np.int64)
    for axis in range(value.ndim):
        value, orders = value.swapaxes(0, axis), orders.swapaxes(0, axis)
        place = _along(np.arange(len(value), dtype=np.float64), 0, value.ndim)
        gross = value + price[axis] * place
        least = np.minimum.accumulate(gross[::-1])[::-1]
        goal = np.minimum.accumulate(np.where(gross == least, place, np.inf)[::-1])[::-1]
        ordering = least + fixed[axis] < gross - SUM_NOISE * np.abs(gross)
        goal = np.where(ordering, goal, place).astype(np.int64)
        orders = np.take_along_axis(orders, goal[..., None], axis=0)
        orders[..., axis] = goal - place
        value = np.where(ordering, least + fixed[axis] - price[axis] * place, value)
        value, orders = value.swapaxes(0, axis), orders.swapaxes(0, axis)
    return value, orders


def _best_within(value: Floats, fixed: Floats, price: Floats, capacity: float) -> tuple[Floats, Ints]:
    best, orders = value.copy(), np.zeros((*value.shape, value.ndim), dtype=np.int64)
    for choice in itertools.product(*(range(int(min(capacity, width - 1)) + 1) for width in value.shape)):
        if 0 < sum(choice) <= capacity:
            before = tuple(slice(width - amount) for width, amount in zip(value.shape, choice, strict=True))
            cost = value[tuple(slice(amount, None) for amount in choice)] + fixed @ np.sign(choice) + price @ choice
            better = cost < best[before] - SUM_NOISE
            best[before][better], orders[before][better] = cost[better], choice
    return best, orders
