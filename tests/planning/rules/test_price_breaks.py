import numpy as np
import pytest

from tests.support.rules import notes_of, rule


@pytest.mark.parametrize("holding_cost", [0.001, 0.01, 0.03, 0.1, 0.5])
def test_the_chosen_break_has_the_least_cost_per_unit_by_the_all_units_formula(holding_cost):
    demand, prices = 10, {10: 10.0, 100: 9.5, 400: 9.1, 2000: 8.8}
    best = min(prices, key=lambda lot: prices[lot] + holding_cost * (lot - demand) / (2 * demand))
    breaks = list(prices.items())[1:]
    lines = rule(10, demand=demand, holding_cost=holding_cost, price_breaks=breaks, max_cover_days=365)
    assert (lines.quantity[0], lines.unit_cost[0]) == (best, prices[best])


def test_a_break_is_reached_in_whole_packs_and_explained():
    lines = rule(84, demand=10, pack_size=12, price_breaks=[[100, 9], [np.nan, np.nan]])
    assert lines.quantity[0] == 108
    assert notes_of(lines) == ["Raised to a price break, for 9 a unit."]


def test_units_that_will_not_sell_within_a_year_are_bought_only_if_the_bill_falls():
    lines = rule([50, 95], demand=0.1, max_cover_days=2000, price_breaks=[[100, 8]])
    assert lines.quantity.tolist() == [50, 100]


def test_a_break_starts_no_order_and_raises_no_item_that_is_not_stocked():
    assert rule([0, 95], demand=10, stocked=[True, False], price_breaks=[[100, 5]]).quantity.tolist() == [0, 95]


def test_a_break_that_a_limit_puts_out_of_reach_adds_nothing():
    lines = rule(60, demand=10, price_breaks=[[100, 8]], capacity=90)
    assert (lines.quantity[0], lines.unit_cost[0]) == (60, 10)
    assert notes_of(lines) == ["A price break would pay, but does not fit the supplier's capacity."]
