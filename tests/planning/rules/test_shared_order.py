import numpy as np
import pytest

from benchmarks.testbeds import play
from tests.support.rules import notes_of, rule


@pytest.mark.parametrize("order_cost", [2, 10, 50, 400])
def test_steady_lines_are_ordered_for_the_economic_cycle(order_cost):
    demand = np.array([10.0, 30.0])
    lines = rule(demand, demand=demand, shortage_cost=100, supplier_order_cost=order_cost)
    cycles = lines.quantity / demand
    assert cycles[0] == pytest.approx(cycles[1], abs=0.1)
    assert cycles[0] == pytest.approx(np.sqrt(2 * order_cost / (0.01 * demand.sum())), rel=0.15)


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


@pytest.mark.parametrize("lead_time", [0, 20])
@pytest.mark.parametrize("review", [1, 7])
def test_lines_run_out_together_whatever_the_lead_time_and_the_order_days(lead_time, review):
    demand = np.array([10.0, 30.0])
    stock = demand * (lead_time + np.array([0, 10]))
    facts = {"lead_time": lead_time, "review": review, "shortage_cost": 100, "supplier_order_cost": 160}
    lines = rule([10, 0], demand=demand, stock=stock, **facts)
    assert (stock + lines.quantity) / demand - lead_time == pytest.approx([28, 28], abs=2)


def test_a_line_follows_the_forecast_and_gets_nothing_past_the_end_of_its_demand():
    lines = rule([10, 0, 0], demand=10, stock=[0, 20, 20], ends=[400, 6, 2], shortage_cost=100, supplier_order_cost=100)
    assert lines.quantity[0] > 200
    assert lines.quantity[1:] == pytest.approx([40, 0], abs=1)


def test_a_line_with_a_cost_or_a_large_pack_joins_only_when_it_would_not_last_the_cycle():
    facts = {"demand": [100, 1, 1, 1, 1], "stock": [0, 2, 15, 2, 15], "shortage_cost": 100, "supplier_order_cost": 50}
    lines = rule([100, 0, 0, 0, 0], order_cost=[0, 18, 18, 0, 0], pack_size=[1, 1, 1, 60, 60], **facts)
    assert lines.quantity[1:] == pytest.approx([60, 0, 60, 0], rel=0.15)


def test_an_open_order_that_comes_too_late_does_not_make_a_line_wait():
    facts = {"demand": 10, "lead_time": 2, "stock": 0, "shortage_cost": 100, "supplier_order_cost": 20}
    assert rule(30, arrivals=[0] * 9 + [300], **facts).quantity[0] == 30
    assert rule(30, arrivals=[0, 0, 150], **facts).quantity[0] == 0


def test_a_service_target_above_the_costs_is_not_waited_away():
    facts = {"demand": 10, "sigma": 3, "stock": 5, "shortage_cost": 0.02, "supplier_order_cost": 20}
    assert rule(10, **facts).quantity[0] == 0
    assert rule(10, service_level=0.99, **facts).quantity[0] > 0


def test_a_lot_that_outlasts_the_cycle_is_cut_unless_it_has_a_reason():
    facts = {"demand": 10, "shortage_cost": 100, "supplier_order_cost": 20}
    lines = rule(600, **facts)
    assert lines.quantity[0] == pytest.approx(200, rel=0.1)
    assert notes_of(lines) == ["Cut back, since it need only last until the next order from this supplier."]
    for reason in (
        {"solver": {"ceiling": 600}},
        {"solver": {"reorder_point": 300}},
        {"price_breaks": [[500, 9]]},
        {"minimum_order_value": 6000},
        {"capacity": 1000},
    ):
        assert rule(600, **facts, **reason).quantity[0] == 600


def _item(demand, lead_time, holding_cost, penalty, line_cost):
    costs = {"holding_cost": holding_cost, "penalty": penalty, "line_cost": line_cost}
    return {"demand": demand, "lead_time": lead_time, **costs}


def test_small_groups_cost_little_more_than_the_optimum_by_value_iteration():
    uniform = [
        {"dist": "uniform", "low": 0, "high": top, "mean": top / 2, "variance": top * (top + 2) / 12} for top in (5, 3)
    ]
    poisson = [{"dist": "poisson", "mean": mean, "variance": mean} for mean in (4, 2, 0.5)]
    two = [_item(uniform[0], 0, 1, 19, 10), _item(uniform[1], 0, 5, 95, 10)]
    three = [_item(law, 2, 1, 19, 5) for law in poisson]
    instances = [
        {"name": "two", "items": two, "joint_cost": 75, "best_cost": 51.9957},
        {"name": "three", "items": three, "joint_cost": 100, "best_cost": 48.4662},
    ]
    for gap in play(instances, size=90, days=150, known=True):
        assert abs(gap.mean) < 0.025
