"""Problem 7, which Problem 14 approximates: in closed form for one period, and by enumeration for tiny cases."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from replen.arrays import Floats
from replen.errors import InvalidInput, ReplenError
from replen.solvers.tro.engines.programme import Programme
from replen.solvers.tro.paper.checks import numbers
from replen.solvers.tro.paper.problem14 import Status
from replen.solvers.tro.paper.products import Products, model_of, placed_in

MOST_UNCERTAIN_DEMANDS = 8


@dataclass(frozen=True, slots=True)
class ExactSolution:
    status: Status
    gamma: float  # γ*
    first_orders: Floats  # Later orders depend on the demand seen by then.


def solve_one_period(products: Products, target: float) -> ExactSolution:
    """Theorem 2, for one product and one period with no lead time, no order cost and b > c.

    The theorem's three intervals of stock overlap when the target is tight, so γ is the least of their three values.
    """
    if products.mean.shape != (1, 1) or products.lead_time.any() or products.order_cost.any():
        raise InvalidInput("Theorem 2 is for one product and one period, with no lead time and no order cost")
    model, target = model_of(products), float(numbers("target", target, ()))
    need, below, above = model.net_demand.item(), model.below.item(), model.above.item()
    h, b, c = model.holding_cost.item(), model.shortage_cost.item(), model.unit_cost.item()
    if b <= c:
        raise InvalidInput(f"Theorem 2 needs shortage_cost ({b:g}) above unit_cost ({c:g})")
    # What is left of the target at γ = 0, and how fast γ uses it up: with an order, and without one.
    budgets = (
        (target - c * need, ((c + h) * b * above + (b - c) * h * below) / (b + h)),
        (target + h * need, h * below),
    )
    feasible = all(left >= 0 for left, _ in budgets)
    gamma = min([1.0, *(left / rate for left, rate in budgets if rate > 0)]) if feasible else 0.0
    order = np.maximum(model.best_totals(np.array([gamma]))[0], 0)
    return ExactSolution(Status.OPTIMAL if feasible else Status.INFEASIBLE, gamma, order)


def solve_adaptive(
    products: Products, target: float, *, capacity: ArrayLike | None = None, time_limit: float = 60.0
) -> ExactSolution:
    """Section 5.5: Problem 7 over every path of extreme demands, with orders that adapt to the path so far."""
    count, periods = products.mean.shape
    if count * periods > MOST_UNCERTAIN_DEMANDS:
        raise InvalidInput(
            f"{count} products over {periods} periods have 2^{count * periods} paths of extreme demands. "
            f"Products times periods may be at most {MOST_UNCERTAIN_DEMANDS}; use solve() for more."
        )
    model, paths = model_of(products), np.arange(2 ** (count * periods))
    # Bit t × count + i of a path says whether product i's demand in period t is high, so its low bits are its past.
    high = (paths[:, None, None] >> np.arange(count * periods).reshape(periods, count).T) & 1
    swing = np.cumsum(np.where(high, products.upper, products.lower) - products.mean, axis=2)
    sizes = 2 ** (count * np.arange(periods))
    node = (np.cumsum(sizes) - sizes) + paths[:, None] % sizes

    programme = Programme()
    gamma = programme.variables(-1.0, 1)
    largest = np.maximum((model.net_demand + model.above).max(axis=1), 0)
    quantity = programme.variables(np.zeros((sizes.sum(), count)), largest)
    placed = programme.variables(np.zeros(quantity.shape), 1, whole=True)
    links = programme.constraints(np.zeros(quantity.shape))
    programme.add(links, quantity)
    programme.add(links, placed, -largest)
    if capacity is not None:
        room = numbers("capacity", capacity, (periods,), unlimited=True)
        programme.add(programme.constraints(np.repeat(room, sizes))[:, None], quantity)

    orders = quantity[node].transpose(0, 2, 1)  # (paths, products, periods)
    cost = programme.variables(np.zeros(orders.shape))
    arrived = np.arange(periods) <= placed_in(products)[:, :, None]
    for rate in (products.holding_cost, -products.shortage_cost):
        bounds = programme.constraints(np.broadcast_to(rate * model.net_demand, cost.shape))
        programme.add(bounds[..., None], orders[:, :, None], rate[:, :, None] * arrived)
        programme.add(bounds, gamma, -rate * swing)
        programme.add(bounds, cost, -1)
    totals = programme.constraints(np.full((len(paths), 1, 1), numbers("target", target, ())))
    programme.add(totals, cost)
    programme.add(totals, orders, products.unit_cost)
    programme.add(totals, placed[node].transpose(0, 2, 1), products.order_cost)

    result = programme.solve(time_limit)
    if result.infeasible:
        return ExactSolution(Status.INFEASIBLE, 0.0, np.zeros(count))
    if result.values is None:
        raise ReplenError(f"No plan that meets the target was found in {time_limit:g} s. Raise time_limit.")
    status = Status.TIME_LIMIT if result.stopped else Status.OPTIMAL
    return ExactSolution(status, abs(result.objective), result.values[quantity[0]].clip(min=0))
