"""A whole TRO search under one binding capacity, at the size of Lim and Wang's case study 2 and 25 times that."""

import itertools
import time
from collections.abc import Iterator

import numpy as np

from benchmarks.measuring import own_mebibytes
from benchmarks.table import Line, duration
from replen import tro

PERIODS = 33
CASES = ((40, 0.001, 10), (1000, 0.005, 60))  # products, gap and seconds to stay within
LOADS = (1.0, 0.6)  # capacity as a share of the mean demand of one period
SEEDS = (0, 1, 2)


def hardware_parts(count: int, seed: int) -> tro.Products:
    """Lead times and costs in the ranges of the case study, and stock for about the lead time."""
    random = np.random.default_rng(seed)
    level = random.lognormal(2, 0.8, (count, 1))
    mean = level * np.resize([1.2, 1.0, 1.0, 0.9, 0.9], PERIODS)
    reach = 3 * mean * random.uniform(0.3, 1.0, (count, 1))
    lead_time = random.integers(5, 32, count)
    return tro.Products(
        mean,
        np.maximum(mean - reach, 0),
        mean + reach,
        order_cost=random.uniform(3.2, 40.18, (count, 1)),
        unit_cost=random.uniform(0.6, 12.05, (count, 1)),
        holding_cost=random.uniform(0.2, 4.02, (count, 1)),
        shortage_cost=random.uniform(2.2, 20.09, (count, 1)),
        lead_time=lead_time,
        stock=level[:, 0] * random.uniform(0, 3, count),
        arrivals=mean * (np.arange(PERIODS) < lead_time[:, None]),
    )


def lines() -> Iterator[Line]:
    """For each size, the worst gap and the longest time over all loads and seeds."""
    tro.solve(hardware_parts(3, 0), capacity=1, gap=0.1)  # compiles and imports, which is not what is measured
    for count, gap, limit in CASES:
        gaps, times = [], []
        for load, seed in itertools.product(LOADS, SEEDS):
            products = hardware_parts(count, seed)
            capacity = load * products.mean.sum() / PERIODS
            start = time.perf_counter()
            solved = tro.solve(products, capacity=capacity, gap=gap, time_limit=limit)
            times.append(time.perf_counter() - start)
            gaps.append(solved.gap)
            assert np.isclose(solved.orders.sum(axis=0), capacity).any(), "the capacity must bind"
        yield Line(
            f"{count:,} products under one capacity, T = {PERIODS}",
            duration(max(times)),
            "proven bound",
            f"{max(gaps):.2%} above it",
            own_mebibytes(),
        )
