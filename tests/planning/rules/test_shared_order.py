import numpy as np
import pytest

from tests.support.rules import notes_of, rule


@pytest.mark.parametrize("order_cost", [2, 10, 50, 400])
def test_steady_lines_are_ordered_for_the_economic_cycle(order_cost):
    demand = np.array([10.0, 30.0])
    lines = rule(demand, demand=demand, shortage_cost=100, supplier_order_cost=order_cost)
    cycles = lines.quantity / demand
    assert cycles[0] == cycles[1] == pytest.approx(np.sqrt(2 * order_cost / (0.01 * demand.sum())), rel=0.15)


def test_only_stocked_lines_that_would_soon_call_for_an_order_join():
    lines = rule(
        [10, 0, 0, 0], demand=10, stock=[0, 30, 900, 30], stocked=[True, True, True, False], supplier_order_cost=20
    )
    assert (lines.quantity > 0).tolist() == [True, True, False, False]
    assert notes_of(lines) == ["Raised to last until the next order from this supplier."]
    assert notes_of(lines, 1) == ["Brought forward to share the order cost of 20."]


def test_a_slight_need_waits_unless_the_order_cost_is_already_paid():
    facts = {"demand": 10, "sigma": 3, "stock": 15, "supplier_order_cost": 20, "orderable": [True, False]}
    waiting = rule([2, 0], **facts)
    assert waiting.quantity[0] == 0
    assert notes_of(waiting) == ["Waits for more lines to share the order cost of 20."]
    assert rule([2, 0], ordered=[0, 5], **facts).quantity[0] == 2


def test_lost_sales_do_not_wait_for_ever_however_cheap_they_are():
    assert rule(1, shortage_cost=0.05, backorder_fraction=0, supplier_order_cost=500).quantity[0] > 0


def test_a_customer_order_never_waits():
    assert rule([1, 0], stock=[0, 20], demand=[0, 10], stocked=[False, True], supplier_order_cost=500).quantity[0] == 1
