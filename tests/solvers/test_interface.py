"""What the reasons and the supplier rules read from every solver."""

from dataclasses import replace

import numpy as np
import pytest

from replen.solvers.registry import solver_named
from tests.solvers.problems import mixed_problem, problem


@pytest.mark.parametrize(
    "solver",
    [
        "tro",
        "tro-paper",
        "sampled",
        "myopic",
        "stochastic-dp",
        "dynamic-rq",
        "crashing-periodic",
        "scenario-rq",
        "crashing-rq",
        "min-max",
    ],
)
def test_with_free_orders_the_need_is_demand_plus_safety_stock_less_the_position(solver):
    costs = {"holding_cost": 1.0, "shortage_cost": 9.0, "min_stock": 80.0, "max_stock": 80.0}
    orders = solver_named(solver).solve(problem(20, 5, 30, period="week", lead_time=2, **costs))
    assert orders.safety_stock[0] > 5
    assert orders.need[0] == pytest.approx(3 * 20 + orders.safety_stock[0] - 30, abs=1)


@pytest.mark.parametrize("solver", ["tro", "sampled"])
def test_sales_lost_before_the_delivery_are_not_taken_out_of_the_safety_stock(solver):
    costs = {"holding_cost": 1.0, "shortage_cost": 9.0, "backorder_fraction": 0.0}
    orders = solver_named(solver).solve(problem(10, 0, 0, period="week", lead_time=3, **costs))
    assert orders.lost == pytest.approx([30])
    assert orders.safety_stock == pytest.approx([0], abs=0.5)


def test_sampled_gives_the_supplier_rules_the_same_reorder_point_in_a_backtest():
    planned = mixed_problem(30, supplier=0, minimum_order_value=100.0)
    points = [solver_named("sampled").solve(replace(planned, explain=on)).reorder_point for on in (True, False)]
    np.testing.assert_array_equal(*points)
