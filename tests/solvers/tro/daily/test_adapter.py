"""`tro` and `tro-paper` as solvers, for items that share no limit."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import gamma, poisson

from replen import tro
from replen.solvers.registry import solver_named
from replen.solvers.tro.daily.adapter import TRO, TRO_PAPER
from tests.solvers.problems import due_in, mixed_problem, notes_of, problem

COSTS = {"holding_cost": 1.0, "shortage_cost": 9.0}


def need(*arguments, **columns):
    return TRO.solve(problem(*arguments, **columns)).need[0]


@pytest.mark.parametrize("shortage_cost", [0.5, 3, 19, 99])
def test_with_no_order_cost_it_orders_up_to_the_newsvendor_quantile(shortage_cost):
    level = gamma.ppf(shortage_cost / (1 + shortage_cost), 400**2 / 3600, scale=3600 / 400)
    ordered = need(100, 30, 250, lead_time=3, holding_cost=1.0, shortage_cost=shortage_cost, pack_size=0.01)
    assert ordered == pytest.approx(level - 250, abs=0.2)


def test_with_certain_demand_it_orders_the_economic_lot():
    assert need(10, 0, 0, order_cost=500, holding_cost=0.04, shortage_cost=1e3) == pytest.approx(500, rel=0.08)


def test_real_prices_stop_the_printed_model_and_not_tro():
    real = problem(10, 3, 0, lead_time=5, unit_cost=20, order_cost=10)
    printed = TRO_PAPER.solve(real)
    assert printed.need[0] == 0
    assert "never orders" in notes_of(printed)
    assert TRO.solve(real).need[0] > 60


def test_tro_paper_is_problem_14_with_boxes_and_a_horizon_of_the_lead_time_plus_two():
    costs = {"order_cost": 12.0, "unit_cost": 2.0, **COSTS}
    orders = TRO_PAPER.solve(problem(10, 4, 15, [[0, 8]], lead_time=3, **costs))
    expected = tro.solve(tro.Products([10] * 5, 0, 22, lead_time=3, stock=15, arrivals=[0, 8], **costs))
    assert orders.need[0] == pytest.approx(expected.orders[0, 0])
    assert orders.figures["gamma"][0] == pytest.approx(expected.gamma)
    assert not orders.notes


@pytest.mark.parametrize("solver", [TRO, TRO_PAPER])
def test_a_looser_target_or_wider_bounds_order_more(solver):
    changes = [{"tro.alpha": 0.9}, {}, {"tro.alpha": 0.5}, {"tro.alpha": 0.5, "forecast.bound_sigmas": 4}]
    needs = [solver.solve(problem(100, 20, 0, lead_time=2, settings=each, **COSTS)).need[0] for each in changes]
    assert (np.diff(needs) > 1).all()


def test_a_slow_mover_stops_at_the_poisson_quantile_and_does_not_creep_up():
    stock = np.arange(8.0)
    orders = TRO.solve(problem(np.full(8, 0.3), 0.3**0.5, stock, lead_time=2, **COSTS))
    assert (stock + np.ceil(orders.need)).tolist() == np.maximum(stock, poisson.ppf(0.9, 0.9)).tolist()


def test_a_large_minimum_waits_with_a_note_until_it_pays():
    orders = TRO.solve(problem([2, 2], 2, [11, 0], lead_time=4, moq=60, **COSTS))
    assert orders.need[0] == 0
    assert "Waits: ordering a lot of 60 now" in notes_of(orders, 0)
    assert orders.figures["lot"][0] == 60
    assert orders.need[1] > 0


def test_a_backorder_is_ordered_or_explained():
    orders = TRO.solve(problem([0, 0, 10], 0, [-4, -1, -1], moq=[0, 1000, 1000], order_cost=1e4, **COSTS))
    assert orders.need.tolist() == [4, 1, 0]
    assert "on backorder will go with a later order" in notes_of(orders, 2)


def test_a_distant_open_order_hides_no_shortage():
    orders = TRO.solve(problem(10, 0, 0, due_in(90, 100), lead_time=5, **COSTS))
    assert orders.need[0] == pytest.approx(60)


@pytest.mark.parametrize("order_cost", [0, 20, 60])
def test_an_order_that_slips_is_bridged_and_not_repeated(order_cost):
    columns = {"lead_time": 5, "order_cost": order_cost, "holding_cost": 0.05, "shortage_cost": 2}
    assert need(5, 0, 0, due_in(5, 100), **columns) == 0
    orders = TRO.solve(problem(5, 0, 0, due_in(7, 100), **columns))
    assert 30 <= orders.need[0] <= 35
    assert orders.figures["gap"][0] == 35
    assert "would be 35 short" in notes_of(orders)


def test_sales_lost_before_the_delivery_are_not_ordered():
    orders = TRO.solve(problem([10] * 3, 0, 20, lead_time=6, backorder_fraction=[1, 0.5, 0], **COSTS))
    assert orders.need == pytest.approx([50, 30, 10])


def test_an_item_is_protected_until_the_next_order_can_arrive():
    assert need(10, 0, 0, lead_time=2, review=5, holding_cost=1.0, shortage_cost=50.0) == pytest.approx(70, abs=1e-3)


def test_uncertain_supply_widens_the_bounds_and_the_yield_rate_is_left_to_the_rules():
    def with_supply(**columns):
        return need(100, 10, 100, [[100, 100]], lead_time=3, pack_size=0.001, **COSTS, **columns)

    assert with_supply(yield_rate=0.5) == pytest.approx(with_supply(), abs=0.01)
    assert with_supply(yield_sigma=0.2) > with_supply() + 15
    assert with_supply(lead_time_scenarios=[[1, 0.5], [5, 0.5]]) > with_supply() + 80


def test_lines_share_the_suppliers_order_cost_so_that_their_cycles_match():
    costs = {"holding_cost": 0.1, "shortage_cost": 1e3}
    orders = TRO.solve(problem([10, 30], 0, 0, supplier=1, supplier_order_cost=128, **costs))
    assert orders.need == pytest.approx([80, 240])  # √(2 × 128 / (0.1 × 40)) = 8 periods


def test_a_service_target_beside_a_shortage_cost_is_a_floor():
    orders = TRO.solve(problem([100] * 3, 30, 0, service_level=[np.nan, 0.5, 0.99], pack_size=0.01, **COSTS))
    assert orders.need[1] == pytest.approx(orders.need[0])
    assert orders.need[2] == pytest.approx(gamma.ppf(0.99, 100 / 9, scale=9), abs=0.1)
    assert "service target" in notes_of(orders, 2)


@pytest.mark.parametrize("solver", [TRO, TRO_PAPER])
def test_an_explicit_target_is_met_or_said_to_be_out_of_reach(solver):
    def solved(target):
        return solver.solve(problem(50, 10, 0, order_cost=30, settings={"tro.target": target}, **COSTS))

    met, missed = solved(120), solved(5)
    assert met.figures["worst_case_cost"][0] == pytest.approx(120)
    assert 0 < met.figures["gamma"][0] < 1
    assert "cannot be met" in notes_of(missed)
    assert missed.figures["rho0"][0] > 5
    assert missed.need[0] == pytest.approx(50, abs=1)


@pytest.mark.parametrize(("scope", "distinct"), [("item", 4), ("supplier", 3), ("all", 1)])
def test_gamma_is_shared_as_the_setting_says(scope, distinct):
    settings = {"tro.gamma": scope, "tro.target": 150}
    four = problem([50, 60, 70, 80], [20, 25, 30, 35], 0, supplier=[3, 3, -1, -1], settings=settings, **COSTS)
    for solver in (TRO, TRO_PAPER):
        assert len(set(solver.solve(four).figures["gamma"])) == distinct


@pytest.mark.parametrize("name", ["tro", "tro-paper", "myopic", "stochastic-dp"])
def test_degenerate_items_get_a_finite_answer(name):
    mean, sigma = [5, 5, 0, 0, 0.5, 1e-9, 1e9], [0, 2, 0, 3, 0.7, 1e3, 1e-3]
    for columns in ({}, {"lead_time": 3, "order_cost": 5}, {"fill_rate": 0.9, "backorder_fraction": 0.0}):
        orders = solver_named(name).solve(problem(mean, sigma, 0, period="month", **columns))
        assert np.isfinite(orders.need).all()
        assert orders.need.min() >= 0
        assert orders.need[2] == 0


@pytest.mark.parametrize("solver", [TRO, TRO_PAPER])
def test_an_answer_depends_on_neither_the_chunk_nor_the_explanation(solver):
    mixed = mixed_problem(60)
    whole = solver.solve(mixed).need
    assert (whole > 0).sum() > 10
    assert solver.solve(replace(mixed, explain=False)).need.tolist() == whole.tolist()
    for row in range(0, 60, 3):
        one = mixed.take(np.array([row]))
        width = solver.horizon(one.items, one.settings, one.calendar)
        short = {name: getattr(one.forecast, name)[:, :width] for name in ("mean", "sigma", "spread")}
        assert solver.solve(replace(one, forecast=one.forecast.replace(**short))).need[0] == pytest.approx(whole[row])


@pytest.mark.parametrize("solver", [TRO, TRO_PAPER])
def test_both_engines_give_the_same_plan(solver):
    compiled, ortools = (solver.solve(mixed_problem(25, {"tro.engine": engine})) for engine in ("dp", "ortools"))
    assert ortools.figures["gamma"] == pytest.approx(compiled.figures["gamma"], abs=1e-6)
    assert ortools.need == pytest.approx(compiled.need, abs=1e-4)
