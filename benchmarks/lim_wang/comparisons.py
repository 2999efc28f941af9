"""Sections 5.1, 5.3 and 5.4: TRO against policies that assume a distribution, when that is right and when it is not."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.stats import beta

from benchmarks.lim_wang.rolling import MOST_DEMAND, Policy, Setting, costs_of, draws, tro_policy
from replen import baselines
from replen.arrays import Floats

RUNS = 1000
JOINT_RUNS = 200  # where every period of every run may need a joint programme


@dataclass(frozen=True, slots=True)
class Point:
    """The mean and standard deviation of a policy's cost under one true demand."""

    demand: str
    policy: str
    variant: str
    mean: float
    deviation: float


def section_5_1() -> list[Point]:
    setting, random = _products(10), np.random.default_rng(0)
    policies = {("Optimal", ""): _optimal_for_one_period(setting, 2, 5)}
    for number in range(5):
        policies["Myopic", f"sample {number + 1}"] = _myopic(setting, MOST_DEMAND * random.beta(2, 5, (10, 50)))
    policies |= _tro_policies(setting, MOST_DEMAND * 2 / 7, np.arange(0.1, 1, 0.1))
    demands = {f"Beta({a}, {b})": MOST_DEMAND * beta.ppf(draws(RUNS, 10, 1), a, b) for a, b in ((2, 5), (5, 2))}
    return _points(setting, policies, demands)


def section_5_3() -> list[Point]:
    setting, values, odds = _products(3, periods=5), np.array([0, 2.5, 5]), np.array([0.6, 0.3, 0.1])
    optimal = baselines.stochastic_dp(np.tile(odds, (3, 5, 1)), **setting.costs, capacity=setting.capacity, step=2.5)
    policies = {("Optimal", ""): optimal.orders} | _tro_policies(setting, values @ odds, (0.3, 0.5, 0.7))
    demands = {
        name: values[np.searchsorted(np.cumsum(chances), draws(JOINT_RUNS, 3, 5))]
        for name, chances in (("As assumed", odds), ("Reversed", odds[::-1]))
    }
    return _points(setting, policies, demands)


def section_5_4_shapes() -> list[Point]:
    setting = _products(10)
    policies = {("Optimal", ""): _optimal_for_one_period(setting, 4, 4)} | _tro_policies(setting, 2.5, [0.7])
    shapes = (0.1, 0.3, 0.5, 1, 2, 4, 6)
    demands = {f"η = {shape}": MOST_DEMAND * beta.ppf(draws(RUNS, 10, 1), shape, shape) for shape in shapes}
    return _points(setting, policies, demands)


def section_5_4_random() -> list[Point]:
    number, random = np.arange(1, 6), np.random.default_rng(0)
    setting = Setting(np.ones(5), np.ones(5), 1 + 0.2 * number, 2.5 * number, periods=1, capacity=15)
    policies = {("Optimal", ""): _optimal_for_one_period(setting, 4, 4)}
    policies |= _tro_policies(setting, 2.5, (0.1, 0.3, 0.476, 0.6, 0.7, 0.8, 0.938))
    shapes = random.choice([0.2, 0.6, 0.8, 1, 2, 4, 6], (2, 20_000, 5, 1))
    return _points(setting, policies, {"Random shapes": MOST_DEMAND * random.beta(*shapes)})


def _products(count: int, periods: int = 1) -> Setting:
    number = np.arange(1, count + 1)
    return Setting(np.ones(count), np.full(count, 2.0), 1 + 0.2 * number, 3.0 * number, periods, capacity=15)


def _tro_policies(setting: Setting, mean: float, alphas: Iterable[float]) -> dict[tuple[str, str], Policy]:
    return {("TRO", f"α = {alpha:.3g}"): tro_policy(setting, mean, alpha) for alpha in alphas}


def _myopic(setting: Setting, samples: Floats) -> Policy:
    orders = baselines.myopic(samples, **setting.costs, capacity=setting.capacity).orders
    return lambda period, positions: np.broadcast_to(orders, positions.shape)


def _optimal_for_one_period(setting: Setting, a: float, b: float) -> Policy:
    """Over one period, the dynamic programme is Problem 18 on the whole distribution."""
    quantiles = MOST_DEMAND * beta.ppf((np.arange(200) + 0.5) / 200, a, b)
    return _myopic(setting, np.tile(quantiles, (len(setting.order_cost), 1)))


def _points(setting: Setting, policies: dict[tuple[str, str], Policy], demands: dict[str, Floats]) -> list[Point]:
    points = []
    for name, demand in demands.items():
        for (policy, variant), orders in policies.items():
            costs = costs_of(setting, orders, demand)
            points.append(Point(name, policy, variant, costs.mean(), costs.std()))
    return points
