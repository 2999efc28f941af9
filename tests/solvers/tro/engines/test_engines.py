"""The compiled programme, the facility-location form and the prices, against the paper's own form and each other."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from replen import tro
from replen.solvers.tro.engines.engine import Engine
from replen.solvers.tro.engines.programme import Programme
from replen.solvers.tro.paper.printed_form import PrintedForm
from replen.solvers.tro.paper.products import limits_of, model_of

seeds = st.integers(0, 2**32)


def random_products(seed, count=1, periods=6):
    """With costs that vary by period, periods without demand, a backlog or late open orders."""
    random = np.random.default_rng(seed)
    shape = (count, periods)
    mean = random.uniform(0, 20, shape) * (random.random(shape) < 0.85)

    def cost(low, high):
        return random.uniform(low, high, shape if random.random() < 0.5 else (count, 1))

    return tro.Products(
        mean,
        mean * random.random(shape),
        mean + random.uniform(0, 20, shape),
        holding_cost=cost(0.1, 3),
        shortage_cost=cost(0.5, 15),
        order_cost=cost(0, 60) * (random.random() < 0.8),
        unit_cost=cost(0, 3),
        lead_time=random.integers(0, 3, count),
        stock=random.uniform(-15, 30, count),
        volume=random.uniform(0.5, 2, count),
        arrivals=random.uniform(0, 40, shape) * (random.random(shape) < 0.2),
    )


def one_group(products, **limits):
    return limits_of(products, np.zeros(len(products), dtype=int), **limits)


def printed_rho(products, gamma, **limits):
    programme = Programme()
    variable = programme.variables([0.0], 1)
    programme.add(programme.constraints(gamma, gamma), variable)
    PrintedForm(programme, products, variable, one_group(products, **limits), cost_weight=1)
    return programme.solve(30).objective


def closing_stock(products, orders, demand):
    received = products.arrivals.copy()
    for row, lead_time in enumerate(products.lead_time):
        received[row, lead_time:] += orders[row, : products.periods - lead_time]
    return products.stock[:, None] + np.cumsum(received - demand, axis=1)


def cost_of(products, orders, demand):
    stock = closing_stock(products, orders, demand)
    buying = products.order_cost * (orders > 0) + products.unit_cost * orders
    return (buying + np.maximum(products.holding_cost * stock, -products.shortage_cost * stock)).sum()


@settings(max_examples=60)
@given(seeds, st.floats(0, 1), st.none() | st.floats(0, 40))
def test_both_engines_find_the_least_cost_of_the_printed_form(seed, gamma, capacity):
    products = random_products(seed)
    model = model_of(products).replace(largest_order=np.array([np.inf if capacity is None else capacity]))
    expected = printed_rho(products, gamma, capacity=capacity)
    for name in ("dp", "ortools"):
        plans = Engine(name).alone(model, np.array([gamma]))
        assert plans.cost[0] == pytest.approx(expected, rel=1e-6)
        assert model.worst_case_cost(plans.orders, np.array([gamma]))[0] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("capacity", [np.inf, 200.0])
def test_the_last_bit_does_not_choose_between_plans_that_tie(capacity):
    """25 periods of steady demand split as 12 and 13, or as 13 and 12, at one cost."""
    mean = 11.17 * (1 + np.random.default_rng(0).integers(-2, 3, (200, 25)) * np.finfo(float).eps)
    products = tro.Products(mean, mean, mean, holding_cost=0.01, shortage_cost=5, order_cost=9)
    model = model_of(products).replace(largest_order=np.full(200, capacity))
    assert Engine("dp").alone(model, np.zeros(200)).orders[:, 0] == pytest.approx(12 * 11.17)


@settings(max_examples=25)
@given(seeds, st.integers(1, 3), st.floats(0.05, 0.95))
def test_the_search_finds_the_gamma_that_the_printed_form_maximises(seed, count, alpha):
    products = random_products(seed, count, periods=5)
    compiled, ortools = (tro.solve(products, alpha=alpha, engine=engine) for engine in ("dp", "ortools"))
    programme = Programme()
    form = PrintedForm(programme, products, programme.variables([-1.0], 1), one_group(products))
    form.keep_cost_within(programme.constraints(compiled.target))
    assert compiled.gamma == pytest.approx(-programme.solve(30).objective, abs=1e-6)
    assert ortools.gamma == pytest.approx(compiled.gamma, abs=1e-6)


@settings(max_examples=25)
@given(seeds, st.floats(0, 1))
def test_no_demand_in_the_set_costs_more_than_the_target(seed, alpha):
    products = random_products(seed, periods=5)
    solved = tro.solve(products, alpha=alpha)
    for ends in itertools.product((False, True), repeat=5):
        demand = products.mean + solved.gamma * (np.where(ends, products.upper, products.lower) - products.mean)
        assert cost_of(products, solved.orders, demand) <= solved.target * (1 + 1e-7)


@settings(max_examples=30)
@given(seeds, st.floats(0, 1), st.sets(st.sampled_from(["capacity", "budget", "warehouse"]), min_size=1))
def test_joint_plans_keep_the_limits_and_their_gap_is_a_true_bound(seed, gamma, names):
    products, random = random_products(seed, 3, periods=5), np.random.default_rng(seed)
    most = {"capacity": 50, "budget": 80, "warehouse": 150}
    limits = {name: random.uniform(0, most[name], 5) * (random.random(5) < 0.9) for name in sorted(names)}
    least, shared = printed_rho(products, gamma, **limits), one_group(products, **limits)
    exact, priced = (Engine(name).cheapest(model_of(products), np.full(3, gamma), shared) for name in ("auto", "dp"))
    assert exact.cost.sum() == pytest.approx(least, rel=1e-6)
    assert priced.cost.sum() * (1 - priced.gap.max()) - 1e-4 <= least <= priced.cost.sum() + 1e-4
    assert not shared.broken(exact.orders).any()
    assert not shared.broken(priced.orders).any()


@pytest.mark.parametrize("time_limit", [0, 30])
def test_many_products_keep_all_three_limits_even_with_no_time(time_limit):
    products = random_products(1, 150, periods=8)
    solved = tro.solve(products, capacity=1200, budget=1500, warehouse=6000, gap=0.005, time_limit=time_limit)
    after_receipts = closing_stock(products, solved.orders, products.mean) + products.mean
    uses = (
        solved.orders.sum(axis=0) / 1200,
        (solved.orders * products.unit_cost).sum(axis=0) / 1500,
        products.volume @ np.maximum(after_receipts, 0) / 6000,
    )
    assert max(use.max() for use in uses) == pytest.approx(1, abs=1e-8)
    assert solved.worst_case_cost <= solved.target * (1 + 1e-9)
    assert solved.status == ("optimal" if time_limit else "time limit")
    assert (solved.gap <= 0.005) == bool(time_limit)


def test_groups_solved_together_get_the_answers_they_get_apart():
    products = random_products(2, 5)
    labels = np.array(["b", "a", "b", "c", "a"])
    together = tro.solve_groups(products, labels, capacity=[[20], [30], [np.inf]])
    for place, (label, capacity) in enumerate(zip("abc", (20, 30, None), strict=True)):
        own = {name: getattr(products, name)[labels == label] for name in products.__slots__}
        apart = tro.solve(tro.Products(**own), capacity=capacity)
        assert together.gamma[place] == pytest.approx(apart.gamma, abs=1e-6)
        assert together.worst_case_cost[place] == pytest.approx(apart.worst_case_cost)


def test_or_tools_prints_nothing(capfd):
    tro.solve(random_products(3, 4), capacity=15, engine="ortools")
    assert capfd.readouterr() == ("", "")
