"""The paper's simulations: a horizon that shrinks to the periods left, and many runs side by side."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.stats import beta, qmc

from replen import tro
from replen.arrays import Floats

MOST_DEMAND = 5.0

# From the period and the positions (runs, products) to the orders.
Policy = Callable[[int, Floats], Floats]


@dataclass(frozen=True, slots=True)
class Setting:
    """Costs have one value per product. Demand lies between 0 and 5."""

    order_cost: Floats
    unit_cost: Floats
    holding_cost: Floats
    shortage_cost: Floats
    periods: int
    capacity: float
    lead_time: int = 0  # 0 or 1
    stock: float = 0.0

    @property
    def costs(self) -> dict[str, Floats]:
        return {name: getattr(self, name) for name in ("order_cost", "unit_cost", "holding_cost", "shortage_cost")}

    def products(self, mean: float, periods: int, positions: Floats) -> tro.Products:
        """A copy of the products for each row of `positions`."""
        costs = {name: np.tile(cost, len(positions))[:, None] for name, cost in self.costs.items()}
        means = np.full((positions.size, periods), mean)
        return tro.Products(means, 0, MOST_DEMAND, **costs, lead_time=self.lead_time, stock=positions.ravel())


def tro_policy(setting: Setting, mean: float, alpha: float) -> Policy:
    def orders(period: int, positions: Floats) -> Floats:
        states, run = np.unique(positions.round(9), axis=0, return_inverse=True)
        products = setting.products(mean, setting.periods - period, states)
        groups = np.arange(len(states)).repeat(states.shape[1])
        solved = tro.solve_groups(products, groups, alpha=alpha, capacity=setting.capacity, gap=0.001)
        return solved.orders[:, 0].reshape(states.shape)[run]

    return orders


def costs_of(setting: Setting, policy: Policy, demand: Floats) -> Floats:
    """The total cost of each run. `demand` is (runs, products, periods)."""
    positions, total = np.full(demand.shape[:2], float(setting.stock)), np.zeros(len(demand))
    for period in range(setting.periods):
        orders = policy(period, positions)
        positions = positions + orders - demand[:, :, period]
        stock = positions - orders * setting.lead_time
        buying = setting.order_cost * (orders > 1e-9) + setting.unit_cost * orders
        total += (buying + np.maximum(setting.holding_cost * stock, -setting.shortage_cost * stock)).sum(axis=1)
    return total


def draws(runs: int, products: int, periods: int, seed: int = 0) -> Floats:
    """Uniform numbers as a Latin hypercube, which gives a mean as steady as that of many more plain runs."""
    return qmc.LatinHypercube(products * periods, rng=seed).random(runs).reshape(runs, products, periods)


def beta_on_grid(a: float, b: float, step: float) -> Floats:
    edges = (np.arange(round(MOST_DEMAND / step) + 2) - 0.5) * step
    return np.diff(beta.cdf(edges / MOST_DEMAND, a, b))
