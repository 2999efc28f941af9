"""The `dual-index` solver, against optima from value iteration."""

import numpy as np
import pytest

from benchmarks import testbeds
from replen.arrays import Sources
from tests.support.network import items_of, play


@pytest.mark.parametrize(("premium", "best"), [(1, 9.584), (4, 10.968)])
def test_it_costs_little_more_than_the_optimum(premium, best):
    """The best single supplier costs 12.401."""
    items = items_of(60, lead_time=4, shortage_cost=39)
    fast = items.replace(
        lead_time=np.full(60, 1), unit_cost=np.full(60, 1.0 + premium), premium=np.full(60, 1.0 * premium)
    )
    demand = np.random.default_rng(0).poisson(5, (60, 170))
    sums = play(
        items, np.full(60, 5), np.full(60, 5**0.5), demand, sources=Sources(60, np.arange(60), fast, np.full(60, 1))
    )
    assert 0.96 < sums.total.mean() / 150 / best < 1.04 and sums.ordering.min() > 0


def test_demand_with_no_long_tail_is_not_guarded_against_one():
    """Boettcher's instance. Stock for Poisson demand of the same mean and variance would cost 25 % more."""
    demand = {"dist": "uniform", "low": 0, "high": 4, "mean": 2.0, "variance": 2.0}
    terms = {"fast_lead_time": 0, "slow_lead_time": 2, "fast_premium": 5, "holding_cost": 5, "penalty": 95}
    (gap,) = testbeds.play([{"name": "uniform", "demand": demand, "best_cost": 16.771, **terms}], 10, 100, known=True)
    assert abs(gap.mean) < 0.05
