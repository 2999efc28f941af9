"""No solver buys for demand that the forecast says will not come."""

from dataclasses import replace

import numpy as np
import pytest

from replen.arrays import Forecast
from replen.planning.context import Context, Policy
from replen.planning.step import Prepared, recommend
from replen.simulation.simulate import Simulation
from tests.solvers.problems import notes_of, problem

SOLVERS = ["tro", "sampled", "dynamic-rq", "scenario-rq", "crashing-rq", "crashing-periodic", "assembly-rq"]
TERMS = {"lead_time": 3, "order_cost": 50.0, "unit_cost": 2.0, "kit_holding_cost": 0.1, "period": "week"}


def step(steady, solver, selling):
    """What `recommend` takes, for a forecast that keeps only the periods in which `selling` holds."""
    size, kept = len(steady.items), selling(np.arange(steady.forecast.mean.shape[1]))
    forecast = Forecast.of(steady.forecast.mean * kept, steady.forecast.sigma * kept)
    policy = Policy(np.arange(size), solver, "auto", steady.settings)
    context = Context(steady.settings, steady.calendar, steady.period)
    return Prepared(steady.items, np.ones(size, dtype=bool), forecast, [policy]), context


def planned(steady, solver, selling):
    prepared, context = step(steady, solver, selling)
    return recommend(prepared, steady.position, context)


@pytest.mark.parametrize("solver", [*SOLVERS, "tro-paper", "myopic"])
def test_an_order_that_would_arrive_after_the_end_is_only_for_customers_who_wait(solver):
    steady = problem([10] * 3, 4, [21, 0, -5], backorder_fraction=[1, 0, 1], shortage_cost=100.0, **TERMS)
    assert planned(steady, solver, lambda period: period < 2).quantity.tolist() == [0, 0, 25]


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_last_lot_ends_with_the_demand(solver):
    plan = planned(problem(10, 4, 20, **TERMS), solver, lambda period: period < 8)
    assert 50 <= plan.quantity[0] <= 60


def test_a_cut_is_explained_and_leaves_no_safety_stock():
    plan = planned(problem(10, 4, 20, **TERMS), "dynamic-rq", lambda period: period < 4)
    assert "Demand ends after about 40 more" in notes_of(plan.orders)
    assert plan.orders.safety_stock[0] == 0


def test_a_minimum_far_above_the_demand_that_is_left_is_not_bought():
    steady = problem([10, 10], 4, 35, moq=[500, 40], **TERMS)
    assert planned(steady, "dynamic-rq", lambda period: period < 6).quantity.tolist() == [0, 40]


@pytest.mark.parametrize("solver", SOLVERS)
def test_no_lot_arrives_at_the_start_of_a_long_silence(solver):
    assert planned(problem(10, 4, 21, **TERMS), solver, lambda period: (period < 2) | (period > 30)).quantity[0] == 0


def test_a_pause_is_not_an_end():
    assert planned(problem(10, 4, 20, **TERMS), "dynamic-rq", lambda period: period % 8 < 5).quantity[0] > 100


@pytest.mark.parametrize("solver", ["tro", "sampled", "dynamic-rq"])
def test_stock_runs_down_in_few_orders_and_little_is_left(solver):
    steady, end = problem(np.full(40, 10), 10**0.5, 45, backorder_fraction=0.0, **TERMS), 20
    simulation, random = Simulation(steady.items, steady.position), np.random.default_rng(0)
    for now in range(end + 4):
        prepared, context = step(steady, solver, lambda period, now=now: period + now < end)
        demand = random.poisson(10, 40) * float(now < end)
        simulation.advance(prepared, demand, replace(context, period=context.period + now))
    sums = simulation.ledger.sums
    assert simulation.position.total.mean() < 10
    assert sums.served.sum() > 0.88 * sums.demand.sum()
    assert sums.orders.mean() < 2
