from dataclasses import replace

import numpy as np
import pytest

from replen.arrays import History, Items, Position
from replen.periods import Calendar
from replen.planning.context import Chunk, Context
from replen.planning.costs import complete_costs
from replen.planning.rules.apply import apply_rules
from replen.settings import Settings
from replen.simulation.simulate import PoolsByPeriod, SimulationInput, simulate
from replen.solvers.interface import Orders
from tests.support.rules import notes_of, problem_of, rule

TEMPTATIONS = [{"minimum_order_value": 50_000}, {"supplier_order_cost": 5000}, {"price_breaks": [[5000, 1]]}]


def test_a_minimum_is_not_filled_with_years_of_a_slow_mover():
    facts = {"demand": [1, 0.01], "stock": [-5, 0], "shortage_cost": 100, "holding_cost": [0.01, 1e-6]}
    assert rule([5, 0], minimum_order_value=500, **facts).quantity.tolist() == [49, 1]


@pytest.mark.parametrize("temptation", TEMPTATIONS)
@pytest.mark.parametrize(("facts", "most"), [({}, 180), ({"max_cover_days": 30}, 30), ({"ends": 12}, 12)])
def test_no_rule_buys_past_the_cover_or_the_end_of_demand(temptation, facts, most):
    assert 5 <= rule(5, stock=-4, shortage_cost=1000, **temptation, **facts).quantity[0] <= most + 4


def test_demand_that_has_ended_is_not_carried_on_into_a_second_year():
    facts = {"stock": -5, "shortage_cost": 1000, "max_cover_days": 1000, "minimum_order_value": 5000}
    assert rule(5, **facts).quantity[0] == 500
    assert rule(5, ends=300, **facts).quantity[0] == 5


def test_the_setting_is_the_cover_of_items_that_state_none():
    problem = problem_of(1, stock=-5, shortage_cost=1000, minimum_order_value=2500)
    longer = replace(problem, settings=problem.settings.changed({"planning.forward_cover_days": 300}))
    asked = Orders(np.array([5.0])), np.array([True])
    assert [apply_rules(each, *asked).quantity[0] for each in (problem, longer)] == [5, 250]


def test_an_order_that_cannot_be_filled_waits_while_stock_lasts():
    lines = rule(5, stock=2, sigma=3, shortage_cost=1000, minimum_order_value=5000)
    assert lines.quantity[0] == 0
    assert notes_of(lines) == [
        "Waits: the order is 4950 short of the supplier's minimum, and more would not sell in time."
    ]


@pytest.mark.parametrize(
    ("facts", "quantity"),
    [
        ({}, 300),
        ({"stock": 100, "lead_time": 4}, 240),
        ({"lead_time": 4, "backorder_fraction": 0}, 300),
        ({"yield_rate": 0.5}, 600),
        ({"pack_size": 70}, 280),
        ({"moq": 400}, 400),
        ({"review": 45, "pack_size": 20}, 460),
    ],
)
def test_a_stated_cover_cuts_the_lot_as_far_as_packs_and_the_next_delivery_allow(facts, quantity):
    lines = rule(900, demand=10, max_cover_days=30, **facts)
    assert lines.quantity[0] == quantity
    assert "Cut back, since stock should last no more than 30 calendar days." in notes_of(lines)
    assert any("Check this line" in note for note in notes_of(lines)) == ("moq" in facts or "review" in facts)


def test_stock_that_already_outlasts_a_stated_cover_gets_no_line():
    lines = rule(7, stock=40, pack_size=5, max_cover_days=30)
    assert lines.quantity[0] == 0
    assert notes_of(lines) == ["Held back: stock and open orders already last the 30 calendar days allowed."]


def test_the_default_cover_flags_a_solvers_lot_and_leaves_it():
    lines = rule([180, 250])
    assert lines.quantity.tolist() == [180, 250]
    assert notes_of(lines) == []
    assert notes_of(lines, 1) == ["Check this line: the forecast leaves 70 unsold 180 calendar days after delivery."]


@pytest.mark.parametrize(
    ("calendar", "sold", "quantity"),
    [(Calendar("day", (0, 1, 2, 3, 4)), 10, 100), (Calendar("week"), 10, 20), (Calendar(), np.nan, 500)],
)
def test_a_min_max_simulation_counts_calendar_days_and_spares_a_product_with_no_history(calendar, sold, quantity):
    context = Context(Settings(planning={"solver": "min-max", "forecast": "moving-average"}), calendar, 30)
    items, _ = complete_costs(Items.of(1, min_stock=5, max_stock=500, max_cover_days=14), context.settings, calendar)
    chunk, plans = Chunk.of(items, History.of(np.full(30, sold))), []
    given = SimulationInput(chunk, np.zeros((1, 1)), Position.of(0))
    simulate(given, PoolsByPeriod(chunk, context), context, lambda now, prepared, plan: plans.append(plan))
    assert plans[0].quantity[0] == quantity
