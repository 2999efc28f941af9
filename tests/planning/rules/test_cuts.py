from itertools import product

import numpy as np
import pytest
from scipy.stats import norm

from tests.support.rules import notes_of, rule


def test_a_capacity_of_zero_holds_back_every_line_with_a_note():
    lines = rule([5, 7, 0], capacity=0, pack_size=4)
    assert lines.quantity.tolist() == [0, 0, 0]
    held = ["Held back to stay within the supplier's capacity."]
    assert [notes_of(lines, row) for row in range(3)] == [held, held, []]


def test_rounding_to_packs_does_not_break_what_is_left_of_the_capacity():
    lines = rule(25, pack_size=10, capacity=45, ordered=20)
    assert lines.quantity[0] == 20
    assert notes_of(lines)[-1] == "Cut from 30 to stay within the supplier's capacity."


def test_fractional_packs_fill_a_limit_exactly():
    assert rule(1, pack_size=0.1, capacity=0.3).quantity[0] == 0.3


def test_a_line_is_not_cut_below_its_smallest_order():
    lines = rule([20, 20], demand=20, moq=[20, 0], shortage_cost=[9, 1], capacity=15)
    assert lines.quantity.tolist() == [0, 15]


@pytest.mark.parametrize("seed", range(10))
def test_the_packs_kept_leave_the_least_expected_shortage_cost(seed):
    random = np.random.default_rng(seed)
    demand, sigma, penalty = random.uniform([5, 1, 1], [25, 6, 9], (3, 3)).T

    def shortage_cost(quantities):
        z = (np.asarray(quantities) - demand) / sigma
        return (sigma * (norm.pdf(z) - z * norm.sf(z))) @ penalty

    allowed = [choice for choice in product(range(0, 31, 5), repeat=3) if sum(choice) <= 42]
    lines = rule([30] * 3, demand=demand, sigma=sigma, shortage_cost=penalty, pack_size=5, capacity=42)
    assert shortage_cost(lines.quantity) == pytest.approx(shortage_cost(allowed).min(), abs=1e-4)


def test_the_budget_goes_to_what_avoids_most_shortage_for_the_money():
    lines = rule([10] * 3, demand=10, unit_cost=[10, 2, np.nan], ordered=[3, 0, 0], limits={"budget": 100})
    assert lines.quantity.tolist() == [5, 10, 10]
    assert notes_of(lines, 2) == ["It has no price, so it does not count toward the budget."]


def test_a_line_cut_below_its_break_fits_the_budget_at_the_higher_price():
    lines = rule(100, demand=100, price_breaks=[[100, 5]], limits={"budget": 400})
    assert (lines.quantity[0], lines.unit_cost[0]) == (40, 10)


def test_a_budget_for_one_minimum_sends_the_more_urgent_order_whole():
    facts = {"supplier": [0, 1, 2], "minimum_order_value": [500, 500, 0], "limits": {"budget": 800}}
    lines = rule([10, 10, 30], stock=[-10, -10, 50], shortage_cost=[1, 2, 1], **facts)
    assert lines.quantity.tolist() == [0, 50, 30]
    assert notes_of(lines) == ["Held back: what fits the budget is below the supplier's minimum of 500."]


def test_the_warehouse_counts_stock_as_it_will_be_on_arrival():
    facts = {"demand": 10, "stock": 50, "lead_time": 3, "volume": 2, "location": [0, 1], "limits": {"warehouse": 140}}
    assert rule([100, 40], **facts).quantity.tolist() == [50, 40]


def test_the_warehouse_keeps_room_for_an_order_that_is_on_its_way():
    lines = rule(100, demand=10, arrivals=[[0, 0, 80]], backorder_fraction=0, limits={"warehouse": 100})
    assert lines.quantity[0] == 40


def test_a_full_warehouse_still_takes_what_goes_straight_to_backorders():
    assert rule([30, 0], stock=[-12, 500], limits={"warehouse": 100}).quantity.tolist() == [12, 0]
