"""The myopic policy and the stochastic dynamic programme, against brute force and known optima."""

import itertools
from functools import cache

import numpy as np
import pytest
from scipy.stats import gamma, poisson

from replen import InvalidInput, baselines
from replen.solvers.baselines.adapter import MYOPIC, STOCHASTIC_DP
from tests.solvers.problems import notes_of, problem, simulated

COSTS = {"holding_cost": 1.0, "shortage_cost": 9.0}


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("capacity", [None, 7])
def test_myopic_finds_the_best_of_all_whole_orders(seed, capacity):
    random = np.random.default_rng(seed)
    samples, position = random.integers(0, 8, (3, 7)), random.integers(-2, 3, 3)
    h, b, fixed, price = random.uniform([[0.2], [2], [0], [0]], [[2], [9], [6], [2]], (4, 3))
    choices = np.array([each for each in itertools.product(range(10), repeat=3) if sum(each) <= (capacity or 99)])
    left = (choices + position)[:, :, None] - samples
    costs = fixed * (choices > 0) + price * choices + np.maximum(h[:, None] * left, -b[:, None] * left).mean(axis=2)
    solved = baselines.myopic(
        samples,
        holding_cost=h,
        shortage_cost=b,
        order_cost=fixed,
        unit_cost=price,
        position=position,
        capacity=capacity,
    )
    assert solved.expected_cost.sum() == pytest.approx(costs.sum(axis=1).min())
    assert solved.orders.sum() <= (capacity or 99)


@pytest.mark.parametrize(("capacity", "values"), [(None, 2), (2, 3)])
def test_the_programme_equals_a_search_over_stock_and_open_orders(capacity, values):
    odds = np.random.default_rng(values).dirichlet(np.ones(values), (2, 3))
    h, b, fixed, price = np.array([[1, 0.5], [6, 9], [1.5, 1], [0.5, 1]])

    @cache
    def best(period, first, second, due):
        """The first product has no lead time, and the second has one period."""
        if period == 3:
            return 0
        totals = []
        for orders in itertools.product(range(5), repeat=2):
            if sum(orders) <= (capacity or 99):
                totals.append(fixed @ np.sign(orders) + price @ orders)
                for one, two in itertools.product(range(values), repeat=2):
                    stock = np.array([first + orders[0] - one, second + due - two])
                    later = best(period + 1, *stock.tolist(), orders[1])
                    totals[-1] += (
                        odds[0, period, one]
                        * odds[1, period, two]
                        * (max(h[0] * stock[0], -b[0] * stock[0]) + max(h[1] * stock[1], -b[1] * stock[1]) + later)
                    )
        return min(totals)

    costs = {"holding_cost": h, "shortage_cost": b, "order_cost": fixed, "unit_cost": price}
    policy = baselines.stochastic_dp(odds, **costs, lead_time=[0, 1], stock=[-1, 1], capacity=capacity)
    assert policy.expected_cost == pytest.approx(best(0, -1, 1, 0))


def test_following_the_policy_costs_what_the_programme_expects():
    odds, random = poisson.pmf(np.arange(20), 4), np.random.default_rng(0)
    policy = baselines.stochastic_dp(np.tile(odds / odds.sum(), (8, 1)), order_cost=20, **COSTS)
    stock, total = np.zeros((20_000, 1)), 0
    for period in range(8):
        orders = policy.orders(period, stock)
        stock = stock + orders - random.poisson(4, stock.shape)
        total += (20 * (orders > 0) + np.maximum(stock, -9 * stock)).mean()
    assert total == pytest.approx(policy.expected_cost, rel=0.005)


def test_too_many_states_are_refused():
    with pytest.raises(baselines.TooManyStates, match="too many"):
        baselines.stochastic_dp(np.full((10, 12, 20), 0.05), **COSTS)
    with pytest.raises(InvalidInput, match="add up to 1"):
        baselines.stochastic_dp([[0.5, 0.2]], **COSTS)


@pytest.mark.parametrize("solver", [MYOPIC, STOCHASTIC_DP])
def test_with_no_order_cost_both_order_up_to_the_newsvendor_quantile(solver):
    orders = solver.solve(problem(10, 4, 12, lead_time=2, **COSTS))
    assert orders.need[0] == pytest.approx(gamma.ppf(0.9, 900 / 48, scale=48 / 30) - 12, abs=1)


def test_myopic_shares_a_capacity_and_says_when_it_will_never_order():
    columns = {"supplier": [1, 1, 2], "capacity": 12, "holding_cost": 1.0, "unit_cost": [0, 0, 5]}
    orders = MYOPIC.solve(problem([10] * 3, 0, 0, shortage_cost=[3, 30, 4], **columns))
    assert orders.need == pytest.approx([2, 10, 0])
    assert "capacity" in notes_of(orders, 0)
    assert "never orders" in notes_of(orders, 2)


def test_the_programme_refuses_only_the_items_that_are_too_large():
    columns = {"lead_time": [1, 300, 1], "backorder_fraction": [1, 1, 0]}
    orders = STOCHASTIC_DP.solve(problem([50] * 3, 20, 0, **columns, **COSTS))
    assert [mask.tolist() for mask in orders.refusals.values()] == [[False, True, False], [False, False, True]]
    assert orders.need[0] > 100


def test_tro_costs_within_three_percent_of_the_programme_and_less_than_myopic():
    rate = np.resize([0.5, 3, 12], 18)
    demand = np.random.default_rng(0).negative_binomial(rate[:, None], 0.5, (18, 90))
    known = problem(rate, np.sqrt(2 * rate), np.rint(4 * rate), period="month", lead_time=2, order_cost=25, **COSTS)
    cost = {name: simulated(known, demand, name).sums.total.sum() for name in ("tro", "stochastic-dp", "myopic")}
    assert cost["tro"] < 1.03 * cost["stochastic-dp"] < cost["myopic"]
