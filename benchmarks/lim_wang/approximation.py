"""Section 5.5: Problem 14 against the exact Problem 7. The paper does not print its instances, so these are drawn."""

from dataclasses import dataclass

import numpy as np

from replen import tro

STOCKS = ((0, 0), (2, 1), (4, 3))


@dataclass(frozen=True, slots=True)
class Instance:
    costs: int
    stock: tuple[int, int]
    exact: tro.ExactSolution
    static: tro.Solution


def section_5_5() -> list[Instance]:
    random, instances = np.random.default_rng(0), []
    for number in range(1, 5):
        ranges = {"order_cost": (0.5, 2), "unit_cost": (1, 2), "holding_cost": (0.5, 2), "shortage_cost": (3, 8)}
        costs = {name: random.uniform(*ends, (2, 1)) for name, ends in ranges.items()}
        for stock in STOCKS:
            products = tro.Products(np.full((2, 2), 2.5), 0, 5, stock=stock, **costs)
            static = tro.solve(products, capacity=8)
            instances.append(Instance(number, stock, tro.solve_adaptive(products, static.target, capacity=8), static))
    return instances
