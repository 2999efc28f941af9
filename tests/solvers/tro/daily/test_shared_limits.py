"""`tro` and `tro-paper` under a supplier's capacity, a budget and a warehouse limit."""

from dataclasses import replace

import numpy as np
import pytest

from replen.messages.solver_notes import JOINT_PLAN_TIMED_OUT
from replen.solvers.tro.daily import solver as daily_solver
from replen.solvers.tro.daily.adapter import TRO, TRO_PAPER
from replen.solvers.tro.engines import joint, programme
from replen.solvers.tro.engines.limits import Limits
from tests.solvers.problems import mixed_problem, notes_of, problem, simulated

COSTS = {"holding_cost": 1.0, "shortage_cost": 9.0}
both = pytest.mark.parametrize("solver", [TRO, TRO_PAPER])


@both
def test_a_capacity_of_zero_holds_back_each_item_with_a_note(solver):
    orders = solver.solve(problem([10, 20, 10], 2, 0, supplier=[1, 1, 2], capacity=[0, 0, np.nan], **COSTS))
    assert orders.need[:2].tolist() == [0, 0]
    assert orders.need[2] > 10
    assert ["supplier's capacity" in notes_of(orders, row) for row in range(3)] == [True, True, False]


@both
def test_scarce_capacity_goes_to_the_dearer_shortage(solver):
    scarce = problem([10, 10], 0, 0, supplier=1, capacity=12, holding_cost=1.0, shortage_cost=[3, 30])
    orders = solver.solve(scarce)
    assert orders.need == pytest.approx([2, 10], abs=0.02)
    assert orders.figures["gap_percent"].max() <= 0.2


@both
def test_what_is_already_ordered_uses_capacity_and_a_decided_item_uses_no_more(solver):
    base = problem([10, 10], 0, 0, supplier=1, capacity=12, holding_cost=1.0, shortage_cost=[3, 30])
    position = base.position.replace(ordered=np.array([0, 5.0]), decided=np.array([False, True]))
    assert solver.solve(replace(base, position=position)).need == pytest.approx([7, 0])


def test_it_orders_ahead_of_a_drop_in_capacity():
    changes = [[20_001, 20_004, 0]]
    orders = TRO.solve(problem(10, 0, 0, supplier=1, capacity=100, capacity_changes=changes, **COSTS))
    assert orders.need[0] == pytest.approx(50)
    assert "early" in notes_of(orders)


@both
def test_limits_that_do_not_bind_call_no_programme(solver, monkeypatch):
    monkeypatch.setattr(joint, "price_limits", None)
    monkeypatch.setattr(joint, "solve_mip", None)
    roomy = {"limits.budget": 1e9, "limits.warehouse": 1e9}
    orders = solver.solve(problem([10, 20], 3, 0, supplier=1, capacity=1e6, unit_cost=1, settings=roomy, **COSTS))
    assert orders.need == pytest.approx(solver.solve(problem([10, 20], 3, 0, unit_cost=1, **COSTS)).need)


@both
@pytest.mark.parametrize("settings", [{}, {"tro.time_limit": 1e-9}, {"tro.engine": "dp"}, {"tro.target": 3000}])
def test_orders_keep_capacity_and_budget_in_any_order_of_rows(solver, settings):
    supplier = np.arange(18) % 3
    settings = {"limits.budget": 250, **settings}
    mixed = mixed_problem(18, settings, supplier=supplier, capacity=60, yield_rate=0.9, review=1)
    orders = solver.solve(mixed)
    bought = orders.need / 0.9
    assert 30 < np.bincount(supplier, bought).max() <= 60 + 1e-6
    assert bought @ mixed.items.unit_cost <= 250 + 1e-6
    assert (JOINT_PLAN_TIMED_OUT in orders.notes) == ("tro.time_limit" in settings)
    shuffled = np.random.default_rng(0).permutation(18)
    assert solver.solve(mixed.take(shuffled)).need.tolist() == orders.need[shuffled].tolist()


def test_a_suppliers_plan_does_not_depend_on_the_others_in_the_chunk():
    supplier = np.arange(24) % 3
    mixed = mixed_problem(24, supplier=supplier, capacity=90, review=1)
    whole = TRO.solve(mixed).need
    for each in range(3):
        assert TRO.solve(mixed.take(supplier == each)).need == pytest.approx(whole[supplier == each])


@both
def test_each_location_has_the_warehouse_limit_to_itself(solver):
    columns = {"location": [0, 0, 1], "volume": [1, 2, 1], "lead_time": 1, "order_cost": 20, **COSTS}
    orders = solver.solve(problem([10] * 3, 3, 12, settings={"limits.warehouse": 36}, **columns))
    assert (orders.need[:2] + 2) @ [1, 2] == pytest.approx(36, abs=0.1)
    assert "warehouse" in notes_of(orders, 1)
    assert orders.need[2] == pytest.approx(
        solver.solve(problem(10, 3, 12, lead_time=1, order_cost=20, **COSTS)).need[0]
    )


def test_a_backorder_with_no_forecast_keeps_to_the_capacity_too():
    orders = TRO.solve(problem(0, 0, -9, supplier=1, capacity=4, order_cost=1e5, **COSTS))
    assert orders.need[0] == pytest.approx(4)
    assert "supplier's capacity" in notes_of(orders)


def test_planning_for_a_capacity_costs_less_than_being_cut_to_it(monkeypatch):
    rate = np.array([8.0, 12, 20, 30])
    demands = [np.random.default_rng(seed).poisson(rate[:, None], (4, 60)) for seed in range(6)]
    columns = {"supplier": 1, "capacity": 78, "order_cost": 60, "lead_time": 1, "holding_cost": 0.5}
    tight = problem(rate, rate**0.5, rate * 3, period="week", shortage_cost=10, **columns)
    planned = sum(simulated(tight, demand).sums.total.sum() for demand in demands)
    monkeypatch.setattr(daily_solver, "limits_of", lambda *arguments: Limits.none())
    assert planned < 0.95 * sum(simulated(tight, demand).sums.total.sum() for demand in demands)


def few_lots_under_a_capacity():
    rate = np.array([8.0, 12, 20, 30, 15, 10])
    columns = {"supplier": 1, "capacity": 150, "order_cost": 25, "lead_time": 2, "holding_cost": 0.03}
    return problem(rate, rate**0.5, rate * 4, shortage_cost=0.6, **columns)


def test_a_small_joint_plan_is_proven_close_to_the_best_and_a_backtest_orders_the_same():
    tight = few_lots_under_a_capacity()
    orders = TRO.solve(tight)
    by_prices = TRO.solve(replace(tight, settings=tight.settings.changed({"tro.engine": "dp"})))
    assert orders.figures["gap_percent"].max() < 4 < 15 < by_prices.figures["gap_percent"].max()
    assert 0 < orders.need.sum() <= 150 + 1e-6
    assert TRO.solve(replace(tight, explain=False)).need.tolist() == orders.need.tolist()


def test_an_error_of_or_tools_is_not_called_a_time_limit(monkeypatch):
    monkeypatch.setattr(programme, "_SCIP_PARAMETERS", ("no/such/parameter = 1",))
    tight = few_lots_under_a_capacity()
    with pytest.raises(programme.OrToolsFailed, match="OR-Tools failed with the status"):
        TRO.solve(replace(tight, settings=tight.settings.changed({"tro.engine": "ortools"})))
    orders = TRO.solve(replace(tight, settings=tight.settings.changed({"tro.gap": 0})))
    assert "Planned alone and then cut to the limits. OR-Tools failed" in notes_of(orders)
    assert "time limit" not in notes_of(orders)
