"""`sampled` against exact optima and against simulations of its own orders."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from replen.arrays import Forecast, Items, Position
from replen.periods import Calendar
from replen.planning.context import Context, Policy
from replen.planning.step import Prepared
from replen.settings import Settings
from replen.simulation.ledger import Ledger
from replen.simulation.simulate import Simulation
from replen.solvers.interface import Problem
from replen.solvers.sampled.adapter import SAMPLED
from tests.support.forecasts import noted

WEEKS, SETTINGS = Calendar("week"), Settings()
COSTS = {"order_cost": 0, "holding_cost": 1, "shortage_cost": 9}


def _solve(mean, sigma, stock, arrivals=None, settings=SETTINGS, calendar=WEEKS, **columns):
    position = Position.of(stock, arrivals)
    items = Items.of(len(position.stock), **COSTS | columns)
    forecast = Forecast.of(np.full((len(items), SAMPLED.horizon(items, settings, calendar)), mean), sigma)
    return SAMPLED.solve(Problem(items, forecast, position, settings, calendar, 0))


def _simulate(mean, variance, review=1, size=60, periods=220, **columns):
    """The ledger of a simulation, after it has settled, on negative binomial demand that the forecast knows exactly."""
    items = Items.of(size, review=review, **COSTS | columns)
    forecast = Forecast.of(np.full((size, 80), mean), variance**0.5)
    random = np.random.default_rng(0)
    demand = random.negative_binomial(mean**2 / (variance - mean), mean / variance, (periods, size)).astype(float)
    warehouse = Simulation(items, Position.of(random.uniform(0, 10 * mean, size).round()))
    for period in range(periods):
        if period == 20:
            warehouse.ledger = Ledger(items)
        order_day = np.full(size, period % review == 0)
        prepared = Prepared(items, order_day, forecast, [Policy(np.arange(size), "sampled", "auto", SETTINGS)])
        warehouse.advance(prepared, demand[period], Context(SETTINGS, WEEKS, period, explain=False))
    return warehouse.ledger


@pytest.mark.parametrize(("mean", "variance"), [(0.4, 0.9), (4, 12), (300, 8000)])
def test_with_backorders_and_no_order_cost_it_orders_up_to_the_critical_quantile(mean, variance):
    total = stats.nbinom(4 * mean**2 / (variance - mean), mean / variance)
    need = _solve(mean, variance**0.5, [0], lead_time=3).need[0]
    assert need == pytest.approx(total.ppf(0.9), abs=0.05 * total.std())


def _cost_of_levels(reorder, up_to, mean, order_cost, lead_time):
    """The exact cost per period of an (s, S) policy under Poisson demand, from its renewal equation."""
    chances, visits = stats.poisson.pmf(np.arange(up_to - reorder), mean), []
    for j in range(up_to - reorder):
        visits.append(((j == 0) + chances[1 : j + 1] @ visits[::-1]) / (1 - chances[0]))
    units = np.arange(200)
    left = (up_to - np.arange(len(visits)))[:, None] - units
    costs = np.where(left > 0, left, -9 * left) @ stats.poisson.pmf(units, mean * (lead_time + 1))
    return (order_cost + costs @ visits) / sum(visits)


@pytest.mark.parametrize(("mean", "order_cost", "lead_time"), [(10, 64, 0), (4, 30, 3), (0.6, 8, 2)])
def test_with_an_order_cost_its_levels_are_within_one_percent_of_the_best(mean, order_cost, lead_time):
    stocks = np.arange(-5, 40)
    need = _solve(mean, mean**0.5, stocks, order_cost=order_cost, lead_time=lead_time).need
    last = np.flatnonzero(need)[-1]
    reorder, up_to = stocks[last], int(stocks[last] + need[last])
    nearby = [(reorder + s, up_to + S) for s in range(-2, 3) for S in range(-6, 7) if up_to + S > reorder + s]
    best = min(_cost_of_levels(*levels, mean, order_cost, lead_time) for levels in nearby)
    assert _cost_of_levels(reorder, up_to, mean, order_cost, lead_time) < 1.01 * best


def _lost_sales_cost(orders=None, top=24):
    """Cost per period by value iteration, for Poisson demand of 5, lead time 2 and a lost sale at 4.

    The state is (stock after receipts, next arrival). With no `orders` for each state, the best are taken.
    """
    chances, units = stats.poisson.pmf(np.arange(60), 5), np.arange(top)
    left = np.maximum(units[:, None] - np.arange(60), 0)
    cost = (left + 4 * np.maximum(np.arange(60) - units[:, None], 0)) @ chances
    following = np.minimum(left[:, None, :] + units[None, :, None], top - 1)
    value = np.zeros((top, top))
    for _ in range(80):
        by_order = cost[:, None, None] + np.einsum("sadq,d->saq", value[following], chances)
        new = by_order.min(axis=2) if orders is None else np.take_along_axis(by_order, orders[..., None], 2)[..., 0]
        gain, value = new[0, 0], new - new[0, 0]
    return gain


def test_under_lost_sales_it_is_near_the_optimum_and_beats_every_rule_on_the_position():
    stock, arriving = np.indices((24, 24))
    arrivals = np.column_stack([np.zeros(24 * 24), arriving.ravel()])
    need = _solve(5, 5**0.5, stock.ravel(), arrivals, lead_time=2, shortage_cost=4, backorder_fraction=0).need
    cost = _lost_sales_cost(need.astype(int).reshape(24, 24))
    assert cost < 1.01 * _lost_sales_cost()
    assert cost < 0.97 * min(_lost_sales_cost(np.maximum(level - stock - arriving, 0)) for level in range(14, 19))


@pytest.mark.parametrize(
    "columns",
    [
        {},
        {"backorder_fraction": 0},
        {"order_cost": 400},
        {"order_cost": 400, "backorder_fraction": 0},
        {"moq": 150, "pack_size": 10},
        {"backorder_fraction": 0.5, "review": 4},
        {"lead_time_scenarios": [[1, 0.3], [3, 0.4], [5, 0.3]]},
        {"yield_rate": 0.8, "yield_sigma": 0.2},
    ],
    ids=str,
)
def test_a_stated_service_level_is_delivered(columns):
    ledger = _simulate(20, 100, lead_time=3, service_level=0.9, shortage_derived=True, **columns)
    assert 0.885 < 1 - ledger.sums.short_periods.mean() / 200 < 0.935


@pytest.mark.parametrize("columns", [{}, {"order_cost": 400, "backorder_fraction": 0}], ids=str)
def test_a_stated_fill_rate_is_delivered(columns):
    ledger = _simulate(20, 100, lead_time=3, fill_rate=0.95, shortage_derived=True, **columns)
    assert 0.94 < ledger.sums.served.sum() / ledger.sums.demand.sum() < 0.965


def test_beside_a_shortage_cost_a_service_level_only_ever_raises_the_order():
    need = _solve(100, 20, [0, 0, 0], service_level=[np.nan, 0.5, 0.99]).need
    assert need[1] == need[0]
    assert need[2] == pytest.approx(stats.gamma.ppf(0.99, 25, scale=4), abs=1.5)


def test_a_distant_order_hides_no_shortage():
    arrivals = np.zeros(91)
    arrivals[90] = 100
    for lost, gap in ((0, 60), (1, 10)):
        orders = _solve(10, 0, [0], arrivals, calendar=Calendar(), lead_time=5, backorder_fraction=1 - lost)
        assert orders.need[0] == gap


def test_an_order_that_slips_two_days_brings_no_second_one_and_the_gap_is_reported():
    arrivals = np.zeros((2, 8))
    arrivals[0, 7] = 100
    costs = {"order_cost": 20, "holding_cost": 0.01, "shortage_cost": 0.19}
    orders = _solve(5, 1, [0, 0], arrivals, calendar=Calendar(), lead_time=5, **costs)
    assert orders.need[0] == 0
    assert orders.need[1] > 100
    assert noted(orders, "gap") == [0]


def test_a_minimum_that_costs_more_than_the_shortage_is_not_ordered_and_says_so():
    orders = _solve(2, 1, [0, 0], backorder_fraction=0, moq=[10, 1000])
    assert orders.need.tolist() == [10, 0]
    assert noted(orders, "cost less than an order") == [1]


def test_a_share_of_the_suppliers_order_cost_counts_as_the_lines_own():
    need = _solve(10, 3, [0, 0, 0], order_cost=[0, 50, 0], supplier_order_cost=[200, 0, 0]).need
    assert need[0] == need[1] > 2 * need[2]


def test_doubt_about_the_level_lowers_the_order():
    items = Items.of(1, lead_time=2, **COSTS)
    known = Forecast.of(np.full((1, 3), 100), 60)
    doubtful = known.replace(sigma=known.sigma * 0.7)
    needs = [SAMPLED.solve(Problem(items, one, Position.of([0]), SETTINGS, WEEKS, 0)).need for one in (known, doubtful)]
    assert needs[1] < needs[0]


def test_an_items_order_depends_on_neither_its_chunk_nor_the_horizon():
    random, size = np.random.default_rng(1), 620
    items = Items.of(
        size,
        **COSTS | {"order_cost": random.choice([0, 30], size)},
        seed=random.integers(2**62, size=size),
        lead_time=random.integers(0, 9, size),
        review=random.choice([1, 1, 3, 10], size),
        backorder_fraction=random.choice([0, 0.5, 1], size),
        service_level=random.choice([np.nan, 0.97], size),
    )
    mean = random.gamma(1, 10, (size, 100))
    position = Position.of(random.integers(-5, 60, size), random.poisson(1, (size, 12)) * 5)
    problem = Problem(items, Forecast.of(mean, 2 * mean**0.5), position, SETTINGS, WEEKS, 0)
    whole = SAMPLED.solve(problem).need
    for row in range(0, size, 13):
        one = problem.take(np.array([row]))
        short = one.forecast.mean[:, : SAMPLED.horizon(one.items, SETTINGS, WEEKS)]
        alone = Problem(one.items, Forecast.of(short, 2 * short**0.5), one.position, SETTINGS, WEEKS, 0, explain=False)
        assert SAMPLED.solve(alone).need[0] == whole[row]


@given(
    demand=st.sampled_from([(0, 0), (0, 1), (5, 0), (0.5, 0.7), (1e-9, 1e-3), (1e9, 1e8), (1, 300)]),
    stock=st.sampled_from([-10, 0, 0.5, 1e12]),
    lead_time=st.sampled_from([0, 1, 1000]),
    order_cost=st.sampled_from([0, 1e-6, 10, 1e9]),
    backorder_fraction=st.sampled_from([0, 0.3, 1]),
    moq=st.sampled_from([0, 1e6]),
    target=st.sampled_from([{}, {"service_level": 0.999}, {"fill_rate": 0.9, "shortage_derived": True}]),
)
def test_extreme_inputs_give_a_finite_order(demand, stock, target, **columns):
    need = _solve(*demand, [stock], **columns, **target).need[0]
    assert 0 <= need < np.inf
    if demand[0] == 0 and stock >= 0:
        assert need == 0


@pytest.mark.parametrize("order_cost", [0, 10])
@pytest.mark.parametrize("target", [{}, {"service_level": 0.95, "shortage_derived": True}], ids=str)
def test_with_no_demand_it_orders_the_backlog_and_no_more(order_cost, target):
    assert _solve(0, 0, [-4, 0], lead_time=2, order_cost=order_cost, **target).need.tolist() == [4, 0]
