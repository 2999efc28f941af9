"""The paper's special cases and generalisations, through the public API."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import norm

from replen import InvalidInput, tro
from tests.solvers.tro.engines.test_engines import closing_stock, random_products, seeds


def figure_1(stock):
    return tro.Products([10 / 7], 0, 5, holding_cost=1.2, shortage_cost=4, unit_cost=2, stock=stock)


@settings(max_examples=40)
@given(st.floats(-3, 8), st.floats(0.1, 15))
def test_theorem_2_problem_14_and_problem_7_agree_for_one_period(stock, target):
    products = figure_1(stock)
    closed, searched = tro.solve_one_period(products, target), tro.solve(products, target=target)
    assert closed.status == searched.status
    assert closed.gamma == pytest.approx(searched.gamma, abs=1e-6)
    assert closed.first_orders == pytest.approx(searched.orders[:, 0], abs=1e-5)
    assert tro.solve_adaptive(products, target).gamma == pytest.approx(closed.gamma, abs=1e-6)


def test_theorem_2_takes_the_lower_value_where_its_intervals_overlap():
    assert tro.solve_one_period(figure_1(3.5), target=3).gamma == pytest.approx(0.3)


def test_orders_that_adapt_cover_at_least_as_much_and_sometimes_more():
    gains = []
    for seed in range(8):
        products = random_products(seed, 2, periods=2)
        static = tro.solve(products, capacity=25)
        gains.append(tro.solve_adaptive(products, static.target, capacity=25).gamma - static.gamma)
    assert min(gains) > -1e-6
    assert max(gains) > 0.01


def test_a_late_demand_is_ordered_in_the_cheapest_period():
    demand = [0, 0, 0, 0, 0, 7]
    products = tro.Products(
        demand, demand, demand, order_cost=[110, 108, 110, 120, 125, 134], holding_cost=1, shortage_cost=1e6
    )
    for engine in ("dp", "ortools"):
        solved = tro.solve(products, engine=engine)
        assert solved.orders[0] == pytest.approx([0, 0, 7, 0, 0, 0])
        assert solved.worst_case_cost == pytest.approx(131)


def test_the_tightest_target_still_widens_the_set_while_that_is_free():
    # Stock of 14 costs 4 until demand can reach 15: b (10 + 10 γ - 14) = 4 at γ = 0.5.
    products = tro.Products([10], 10, 20, holding_cost=1, shortage_cost=4, stock=14, lead_time=1)
    assert tro.solve(products, alpha=1).gamma == pytest.approx(0.5, abs=1e-6)


@settings(max_examples=15)
@given(seeds)
def test_each_period_meets_its_own_target_and_one_of_them_binds(seed):
    products = random_products(seed, 2, periods=4)

    def worst_costs(orders, gamma):
        low, high = (
            closing_stock(products, orders, products.mean + gamma * (end - products.mean))
            for end in (products.lower, products.upper)
        )
        buying = products.order_cost * (orders > 0) + products.unit_cost * orders
        return (buying + np.maximum(products.holding_cost * low, -products.shortage_cost * high)).sum(axis=0)

    known = tro.solve(products)
    targets = worst_costs(known.orders, known.gamma) + 1e-6
    solved = tro.solve_period_targets(products, targets)
    assert solved.gamma == pytest.approx(known.gamma, abs=1e-5)
    assert (worst_costs(solved.orders, solved.gamma) <= targets + 1e-4).all()


def test_period_targets_that_cannot_be_met_are_infeasible():
    assert tro.solve_period_targets(figure_1(-1), [1.0]).status == tro.Status.INFEASIBLE


def test_a_gamma_of_its_own_goes_to_the_product_with_the_weight():
    products = tro.Products([[10], [10]], 0, 20, holding_cost=1, shortage_cost=4)
    solved = tro.solve_weighted(products, [[0.9], [0.1]], alpha=0.7)
    assert solved.gammas == pytest.approx(np.array([[0.6], [0]]))


def test_quantiles_of_a_uniform_demand_give_the_plain_sets():
    products = tro.Products([[10, 12, 8]], [[4, 2, 6]], [[16, 22, 10]], holding_cost=1, shortage_cost=6, order_cost=9)
    solved = tro.solve_quantile_sets(products, lambda p: products.lower + p * (products.upper - products.lower))
    assert solved.gamma == pytest.approx(tro.solve(products).gamma, abs=1e-6)
    assert solved.orders == pytest.approx(tro.solve(products).orders, abs=1e-5)


def test_quantile_sets_of_a_normal_demand_cover_the_chance_worked_out_by_hand():
    # With h = b = 1 the worst case of demand within ±z costs z, so a target of one σ covers 68.3 %.
    products = tro.Products([50], 0, 100, holding_cost=1, shortage_cost=1)
    assert tro.solve_quantile_sets(products, norm(50, 5).ppf, target=5).gamma == pytest.approx(0.682689, abs=1e-6)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: tro.Products([1, 2], 0, 1, holding_cost=1, shortage_cost=1), r"between lower and upper at \[0, 1\]"),
        (lambda: tro.Products([1, 2], 0, 3, holding_cost=[1, 1, 1], shortage_cost=1), "holding_cost has the shape"),
        (lambda: tro.Products([1, np.nan], 0, 3, holding_cost=1, shortage_cost=1), "mean must be finite"),
        (lambda: tro.Products([], 0, 3, holding_cost=1, shortage_cost=1), "mean must have"),
        (lambda: tro.Products([1], 0, 3, holding_cost=1, shortage_cost=1, lead_time=0.5), "lead_time must be a whole"),
        (lambda: tro.solve(figure_1(0), alpha=2), "alpha must be between"),
        (lambda: tro.solve(figure_1(0), capacity=-1), "capacity must be at least 0"),
        (lambda: tro.solve(figure_1(0), engine="cbc"), "engine must be"),
        (lambda: tro.solve_groups(figure_1(0), ["a", "b"]), "one label for each"),
        (lambda: tro.solve_weighted(figure_1(0), [0.5]), "add up to 1"),
        (lambda: tro.solve_one_period(random_products(0), 10), "one product and one period"),
        (lambda: tro.solve_adaptive(random_products(0, 3), 10), "at most 8"),
    ],
)
def test_bad_input_is_refused_by_name(call, message):
    with pytest.raises(InvalidInput, match=message):
        call()
