"""A network's cost and service, against known optima and searches of every allocation."""

from itertools import product

import numpy as np
import pytest
from scipy.stats import poisson

from tests.support.network import items_of, plan_of, play


def chains(copies, above, **columns):
    """Copies of one network. `above` has each row's warehouse, or -1."""
    size, above = len(above), np.array(above)
    first = np.repeat(np.arange(copies) * size, size)
    from_seed = np.where(np.tile(above, copies) >= 0, first + np.tile(above, copies), -1)
    return items_of(
        copies * size, from_seed=from_seed, **{name: np.resize(one, copies * size) for name, one in columns.items()}
    )


def cost_a_period(items, rates, copies, solver="auto", periods=150):
    mean = np.tile(rates, copies)
    demand = np.random.default_rng(0).poisson(mean[:, None], (len(mean), periods + 20))
    return (sums := play(items, mean, np.sqrt(mean), demand, solver)).total.sum() / copies / periods, sums


@pytest.mark.parametrize("solver", ["tro", "sampled", "dynamic-rq"])
def test_three_shops_cost_little_more_than_the_lower_bound(solver):
    """Kaynov's instance 1. The bound of 15.581 lets the shops swap stock for free."""
    items = chains(60, [-1, 0, 0, 0], lead_time=[2, 1, 1, 1], holding_cost=[0.5, 1, 1, 1])
    assert 0.98 < cost_a_period(items, [0, 3, 3, 3], 60, solver)[0] / 15.581 < 1.05


def test_a_chain_of_four_stages_costs_about_its_optimum():
    """Shang and Song's instance 25, in periods of a quarter."""
    terms = {"lead_time": [1, 1, 1, 0], "holding_cost": [0.25, 2.75, 5.25, 5.5], "shortage_cost": 99}
    assert 0.96 < cost_a_period(chains(100, [-1, 0, 1, 2], **terms), [0, 0, 0, 4], 100)[0] / 41.564 < 1.06


@pytest.mark.parametrize("waits", [1, 0], ids=["backorders", "lost sales"])
def test_shops_get_their_service_level_although_the_warehouse_runs_short(waits):
    terms = {"service_level": 0.95, "shortage_cost": 19, "shortage_derived": True, "backorder_fraction": waits}
    items = chains(30, [-1, 0, 0, 0, 0], lead_time=[6, 1, 1, 2, 2], order_cost=[40, 0, 0, 0, 0], **terms)
    sums = cost_a_period(items, [0, 20, 8, 8, 4], 30)[1]
    assert 0.93 < 1 - sums.short_periods[items.is_transferred].mean() / 150 < 0.985


def test_a_warehouses_own_customers_are_served_like_a_shop():
    items = chains(40, [-1, 0], lead_time=[3, 1], holding_cost=[0.5, 1], shortage_cost=19)
    sums = cost_a_period(items, [10, 10], 40)[1]
    assert sums.served[0::2].sum() / sums.demand[0::2].sum() > 0.95 < sums.served[1::2].sum() / sums.demand[1::2].sum()


def test_scarce_stock_goes_where_a_search_of_every_share_puts_it():
    rates, penalty, stock = np.array([8, 3, 5]), np.array([4, 30, 9]), np.array([6, 2, 1])
    items = items_of(
        4, from_seed=[-1, 0, 0, 0], lead_time=[5, 1, 1, 1], shortage_cost=[9, *penalty], holding_cost=[0.5, 1, 1, 1]
    )
    given = plan_of(items, [0, *rates], np.sqrt([0, *rates]), [24, *stock]).quantity[1:]

    def cost(shares):
        demand = np.arange(80)[:, None]
        gap = stock + shares - demand
        return np.sum(poisson.pmf(demand, 2 * rates) * np.where(gap > 0, gap, -penalty * gap))

    best = min(cost(np.array([a, b, 24 - a - b])) for a, b in product(range(25), repeat=2) if a + b <= 24)
    assert given.sum() == 24 and cost(given) <= 1.02 * best


def test_shares_are_whole_packs_and_never_below_the_smallest_order():
    items = items_of(4, from_seed=[-1, 0, 0, 0], lead_time=[5, 1, 1, 1], pack_size=[1, 6, 6, 4], moq=[0, 0, 18, 0])
    given = plan_of(items, [0, 10, 10, 10], [0, 3, 3, 3], [29, 0, 0, 0]).quantity[1:]
    assert 25 < given.sum() <= 29 and not (given % [6, 6, 4]).any() and not 0 < given[1] < 18


def test_one_shops_excess_does_not_stop_the_buying_for_another():
    items = items_of(3, from_seed=[-1, 0, 0], lead_time=[5, 1, 1])
    assert 60 <= plan_of(items, [0, 10, 10], [0, 2, 2], [0, 5000, 20]).quantity[0] + 20 - 10 <= 90


def test_the_warehouse_buys_for_a_promotion_that_only_its_shop_knows_of():
    items, mean = items_of(2, from_seed=[-1, 0], lead_time=[5, 2]), np.array([[0], [10]]).repeat(420, axis=1)
    usual = plan_of(items, mean, [0, 0], [0, 70]).quantity[0]
    mean[1, 7:9] = 110
    assert (usual, plan_of(items, mean, [0, 0], [0, 70]).quantity[0]) == (10, 110)


def test_a_warehouse_with_no_lead_time_ships_what_it_orders_today():
    plan = plan_of(items_of(3, from_seed=[-1, 0, 1], lead_time=0), [0, 0, 10], [0, 0, 0], [0, 0, 0])
    assert plan.quantity.tolist() == [10, 10, 10]
