"""A whole TRO search under one binding capacity, at the size of Lim and Wang's case study 2 and 25 times that."""

import time

import numpy as np
from rich.console import Console
from rich.table import Table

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


def main() -> None:
    tro.solve(hardware_parts(3, 0), capacity=1, gap=0.1)  # compiles and imports, which is not what is measured
    table = Table("Products", "Capacity / demand", "Seed", "Full periods", "Status", "Gap", "Seconds", "CPU", "Target")
    for count, gap, seconds in CASES:
        for load in LOADS:
            for seed in SEEDS:
                products = hardware_parts(count, seed)
                capacity = load * products.mean.sum() / PERIODS
                wall, cpu = time.perf_counter(), time.process_time()
                solved = tro.solve(products, capacity=capacity, gap=gap, time_limit=seconds)
                wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
                full = np.isclose(solved.orders.sum(axis=0), capacity).sum()
                figures = (count, load, seed, full, solved.status, f"{solved.gap:.3%}", f"{wall:.1f}", f"{cpu:.1f}")
                table.add_row(*map(str, figures), f"{gap:.1%} in {seconds} s")
    Console(width=120).print(table)


if __name__ == "__main__":
    main()
