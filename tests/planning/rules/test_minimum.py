import numpy as np

from tests.support.rules import notes_of, rule

BELOW_MINIMUM = (
    "The order is below the supplier's minimum of 500, and too little else would sell in time to fill it."
    " Ask the supplier to take it, or raise it yourself."
)


def test_the_line_that_is_due_soonest_fills_the_order():
    lines = rule([40, 0, 0], demand=[0.1, 10, 10], stock=[-40, 20, 500], minimum_order_value=500)
    assert lines.quantity.tolist() == [40, 10, 0]
    assert notes_of(lines, 1) == ["Brought forward to reach the supplier's minimum of 500."]


def test_a_small_need_with_stock_in_hand_waits():
    lines = rule(2, demand=2, sigma=1, stock=4, minimum_order_value=500)
    assert lines.quantity[0] == 0
    assert notes_of(lines) == [
        "Waits: the order is 480 short of the supplier's minimum, and filling it now costs more."
    ]


def test_a_lone_backorder_that_nothing_will_ever_join_does_not_wait():
    lines = rule(1, demand=0, stock=-1, shortage_cost=0.02, minimum_order_value=500)
    assert lines.quantity[0] == 1
    assert notes_of(lines) == [BELOW_MINIMUM]


def test_what_was_ordered_earlier_in_the_period_counts():
    facts = {"stock": -5, "orderable": [True, False], "minimum_order_value": 500}
    assert rule([5, 0], ordered=[0, 45], **facts).quantity.tolist() == [5, 0]
    assert rule([5, 0], ordered=[0, 30], **facts).quantity.tolist() == [20, 0]


def test_each_location_meets_the_minimum_by_itself():
    assert rule([30, 30], stock=-30, location=[0, 1], minimum_order_value=500).quantity.tolist() == [50, 50]


def test_a_line_with_no_price_does_not_count():
    lines = rule([100, 5], stock=-5, unit_cost=[np.nan, 10], minimum_order_value=500)
    assert lines.quantity.tolist() == [100, 50]
    assert notes_of(lines) == ["It has no price, so it does not count toward the supplier's minimum."]


def test_a_customer_order_that_nothing_can_join_is_shown_with_a_warning():
    lines = rule([5, 0], stock=[-5, 0], stocked=False, minimum_order_value=500)
    assert lines.quantity.tolist() == [5, 0]
    assert notes_of(lines) == [BELOW_MINIMUM]


def test_filling_past_a_price_break_still_reaches_the_minimum():
    lines = rule(5, stock=-5, shortage_cost=100, price_breaks=[[50, 8]], minimum_order_value=500)
    assert (lines.quantity[0], lines.unit_cost[0]) == (63, 8)


def test_min_max_items_are_filled_to_their_maximum_before_any_passes_it():
    levels = {"min_stock": 0, "max_stock": [20, 60], "solver": {"reorder_point": 0, "ceiling": [20, 60]}}
    lines = rule([30, 0], demand=[10, 1], stock=[-10, 30], minimum_order_value=500, **levels)
    assert lines.quantity.tolist() == [30, 20]
