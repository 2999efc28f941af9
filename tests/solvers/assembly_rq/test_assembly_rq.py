import numpy as np
import pytest
from pydantic import ValidationError

from replen import InvalidInput, assembly_rq
from replen.settings import Settings
from tests.support.reorder_point import said, solve

FIRST = {
    "order_cost": 8,
    "supplier_setup_cost": 40,
    "holding_cost": 0.8,
    "lead_time": 1 / 200,
    "lead_time_exponent": 0.5,
}
SECOND = FIRST | {"order_cost": 9, "holding_cost": 1.0, "lead_time": 1 / 300}


def assembly(first=None, **changes):
    components = [assembly_rq.Component(**(FIRST | (first or {}))), assembly_rq.Component(**SECOND)]
    return assembly_rq.Assembly(**({"components": components, "mean": 100, "sigma": 4} | changes))


def test_unpriced_shortages_leave_the_least_safety_factor_with_a_warning():
    policy = assembly_rq.solve(assembly())
    assert [part.safety_factor for part in policy.components] == pytest.approx([0, 0])
    assert "next to nothing" in policy.warnings[0]
    for safer in (assembly_rq.solve(assembly(), min_safety_factor=1), assembly_rq.solve(assembly(backorder_cost=5))):
        assert safer.fill_rate > policy.fill_rate
        assert not safer.warnings


def test_overlapping_orders_are_warned_of():
    assert "overlap" in assembly_rq.solve(assembly({"lead_time": 0.1}, backorder_cost=5)).warnings[0]


def test_certain_demand_still_needs_safety_stock_for_the_lead_time():
    part = assembly_rq.solve(assembly(sigma=0, backorder_cost=5)).components[0]
    assert part.safety_factor > 0
    assert part.shortage == pytest.approx(part.lead_time_demand * np.exp(-part.reorder_point / part.lead_time_demand))


@pytest.mark.parametrize("model", ["compound", "product"])
def test_the_shortage_matches_a_simulation(model):
    part = assembly_rq.evaluate(
        assembly({"lead_time": 0.03}, sigma=60, coupling="paper", lead_time_demand=model), [100, 100], [1, 1]
    ).components[0]
    rng = np.random.default_rng(0)
    time = rng.exponential(0.3, 1_000_000)
    demand = rng.normal(100 * time, 60 * (time if model == "product" else np.sqrt(time)))
    assert part.shortage == pytest.approx(np.maximum(demand - part.reorder_point, 0).mean(), rel=0.01)


@pytest.mark.parametrize("coupling", ["time-average", "paper"])
def test_a_usage_of_four_is_a_pack_of_four_used_once(coupling):
    costs = {"backorder_fraction": 0.5, "lost_sale_cost": 40, "backorder_cost": 3, "coupling": coupling}
    packed = assembly_rq.solve(assembly(**costs))
    loose = assembly_rq.solve(assembly({"usage": 4, "holding_cost": 0.2, "lead_time_lot": 4}, **costs))
    assert loose.joint_cost == pytest.approx(packed.joint_cost)
    assert loose.components[0].reorder_point == pytest.approx(4 * packed.components[0].reorder_point, rel=1e-6)


def test_one_component_has_no_waiting_stock_and_an_exponent_of_zero_fixes_its_lead_time():
    alone = assembly(components=[assembly_rq.Component(**(FIRST | {"lead_time_exponent": 0}))], coupling="paper")
    [part] = assembly_rq.solve(alone).components
    assert (part.lot, part.lead_time) == pytest.approx((np.sqrt(2 * 100 * 48 / 0.8), 1 / 200), rel=1e-6)
    assert [part.order(position) / part.lot for position in (0.5, 0.4, -200)] == [0, 1, 2]


def test_no_demand_means_no_order():
    assert assembly_rq.solve(assembly(mean=0)).components[0].order(-1) == 0


@pytest.mark.parametrize(
    ("build", "named"),
    [
        (lambda: assembly({"holding_cost": 0}), "holding_cost"),
        (lambda: assembly({"lead_time": 0}), "lead_time"),
        (lambda: assembly({"order_cost": 0, "supplier_setup_cost": 0}), "order_cost"),
        (lambda: assembly(backorder_fraction=1.5), "backorder_fraction"),
        (lambda: assembly(lead_time_demand="product"), "coupling"),
        (lambda: assembly_rq.solve(assembly(), min_safety_factor=-1), "min_safety_factor"),
        (lambda: assembly_rq.evaluate(assembly(), [10], [1]), "2 lots"),
    ],
)
def test_bad_input_is_refused_by_name(build, named):
    with pytest.raises(InvalidInput, match=named):
        build()


def test_the_settings_refuse_a_single_rate_with_the_time_average():
    with pytest.raises(ValidationError, match="needs coupling"):
        Settings().changed({"assembly_rq.lead_time_demand": "product"})


def test_the_solver_agrees_with_the_function_and_its_lead_time_follows_the_lot():
    slow = {"supplier_setup_cost": 4000, "supplier_holding_cost": 0.3, "lead_time": 3, "lead_time_lot": 200}
    parts = [FIRST | slow, SECOND | slow]
    components = [assembly_rq.Component(**part) for part in parts]
    expected = assembly_rq.solve(assembly(components=components, backorder_fraction=0, lost_sale_cost=40))
    columns = {name: [part[name] for part in parts] for name in parts[0]}
    facts = {"mean": 100.0, "sigma": 4.0, "backorder_fraction": 0, "shortage_cost": 40, "kit_holding_cost": 1.8}
    orders = solve("assembly-rq", 2, pack_size=0.01, **columns, **facts)
    for name in ("supplier_cost", "manufacturer_cost", "joint_cost"):
        assert orders.figures[name].sum() == pytest.approx(getattr(expected, name), rel=1e-3)
    assert orders.reorder_point == pytest.approx([p.reorder_point + 100 for p in expected.components], 1e-3)
    assert orders.lead_time.tolist() == [round(part.lead_time) for part in expected.components] != [3, 3]


def test_a_cost_per_period_of_waiting_counts_as_much_as_idle_kits():
    dear_waits, dear_kits = (solve("assembly-rq", shortage_cost=b, kit_holding_cost=h) for b, h in ((9, 1), (1, 9)))
    assert dear_waits.figures["joint_cost"] == pytest.approx(dear_kits.figures["joint_cost"])


def test_missing_inputs_are_named():
    orders = solve("assembly-rq", 3, kit_holding_cost=[np.nan, 1, 1], lead_time_exponent=[0, 0.5, np.nan])
    assert "needs a bill of materials" in said(orders, 0)
    assert "needs lead_time_lot" in said(orders, 1)
    assert "needs" not in said(orders, 2)
    assert "Assumed no set-up cost" in said(orders, 2)
