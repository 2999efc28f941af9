"""The `perishable` solver, against optima from value iteration."""

import numpy as np
import pytest
from scipy.stats import poisson

from tests.support.network import items_of, plan_of, play

FRESH_FOOD = {"holding_cost": 0.1, "shortage_cost": 9, "waste_cost": 3, "backorder_fraction": 0}


def played(items, rate=4, periods=100):
    demand = np.random.default_rng(1).poisson(rate, (len(items), periods + 20))
    return play(items, np.full(len(items), rate), np.full(len(items), rate**0.5), demand)


@pytest.mark.parametrize(("life", "lead_time", "freshest", "best"), [(3, 2, False, 1.8764), (2, 1, True, 5.6962)])
def test_it_costs_little_more_than_the_optimum(life, lead_time, freshest, best):
    """A plain base stock costs 8 % and 27 % more."""
    items = items_of(80, shelf_life=life, lead_time=lead_time, sells_freshest=freshest, **FRESH_FOOD)
    assert 0.94 < played(items).total.mean() / 100 / best < 1.06


def test_a_life_of_one_period_is_the_newsvendors():
    plan = plan_of(items_of(1, shelf_life=1, lead_time=1, **FRESH_FOOD), [20], [20**0.5], [50])
    assert plan.quantity[0] == poisson.ppf(9 / 12, 20)


@pytest.mark.parametrize("freshest", [False, True])
def test_a_service_level_holds_although_waste_costs_far_more_than_holding(freshest):
    terms = FRESH_FOOD | {"service_level": 0.95, "shortage_cost": 1.9, "shortage_derived": True}
    sums = played(items_of(30, shelf_life=2, lead_time=1, sells_freshest=freshest, **terms), rate=20)
    assert 0.93 < 1 - sums.short_periods.mean() / 100 < 0.975


def test_an_order_cost_makes_lots_that_still_sell():
    items = items_of(10, shelf_life=5, lead_time=1, order_cost=30, pack_size=6, **FRESH_FOOD)
    sums = played(items, rate=20)
    assert 20 < sums.orders.mean() < 40 and sums.waste.sum() < 0.2 * sums.ordering.sum()
    assert sums.served.sum() > 0.97 * sums.demand.sum()
