import numpy as np
import pytest

from replen import InvalidInput, crashing
from replen.solvers.crashing import CrashOption

PARTS = [CrashOption(20, 6, 0.4), CrashOption(20, 6, 1.2), CrashOption(16, 9, 5.0)]
EXAMPLE = {"annual_demand": 600, "sigma": 7, "order_cost": 200, "holding_cost": 20, "fill_rate": 0.985, "parts": PARTS}


def item(**changes):
    return crashing.Item(**(EXAMPLE | changes))


def test_the_cheapest_parts_are_cut_and_one_with_no_slack_is_skipped():
    policy = crashing.solve_continuous(item(parts=[CrashOption(0, 0, 0), *PARTS[::-1]]))
    assert policy.days_cut == (0, 0, 14, 14)
    assert policy.crash_cost == pytest.approx(22.4)


def test_both_baselines_cost_more_than_the_optimum():
    best, fixed = crashing.solve_continuous(item()), crashing.solve_continuous(item(), safety_factor=0.845)
    assert round(crashing.solve_continuous(item(), safety_factor=0.845, lead_time=4).lot) == 116  # the paper's remark 1
    assert best.cost < fixed.cost < crashing.solve_continuous(item(), lead_time=8).cost


def test_a_fixed_safety_factor_takes_a_lot_large_enough_for_the_fill_rate():
    assert crashing.solve_continuous(item(), safety_factor=0).fill_rate == pytest.approx(0.985)


@pytest.mark.parametrize("distribution", ["normal", "free"])
@pytest.mark.parametrize("fill_rate", [0.9, 1])
def test_certain_demand_plans_a_shortage(distribution, fill_rate):
    policy, share = crashing.solve_continuous(item(sigma=0, fill_rate=fill_rate), distribution), 1 - fill_rate
    assert policy.lot == pytest.approx(np.sqrt(2 * 600 * 200 / (20 * (1 - 2 * share))), rel=1e-6)
    assert policy.safety_stock == pytest.approx(-share * policy.lot, abs=1e-6)
    assert policy.safety_factor is None
    assert len(policy.warnings) == (share > 0)


def test_no_demand_means_no_order_and_no_crashing():
    for solve in (crashing.solve_continuous, crashing.solve_periodic):
        policy = solve(item(annual_demand=0))
        assert (policy.order(-5), policy.lead_time, policy.crash_cost) == (0, 8, 0)


def test_reviews_within_the_lead_time_are_warned_of_or_ruled_out():
    cheap = item(order_cost=100)
    assert "several orders" in crashing.solve_periodic(cheap, service_basis="protection").warnings[0]
    policy = crashing.solve_periodic(cheap, service_basis="protection", one_open_order=True)
    assert policy.review_period >= policy.lead_time
    assert not policy.warnings


def test_the_periodic_value_of_the_distribution_is_at_most_the_gap_between_the_two_optima():
    gap = crashing.solve_periodic(item(), "free").cost - crashing.solve_periodic(item()).cost
    assert crashing.value_of_distribution(item(), "periodic") == pytest.approx(gap)  # With β = 1 no sale is lost.
    lost = item(backorder_fraction=0)
    gap = crashing.solve_periodic(lost, "free").cost - crashing.solve_periodic(lost).cost
    assert 0 < crashing.value_of_distribution(lost, "periodic") < gap


def test_orders_follow_the_policy():
    continuous, periodic = crashing.solve_continuous(item()), crashing.solve_periodic(item())
    assert [continuous.order(position) / continuous.lot for position in (57, 56, -70)] == [0, 1, 2]
    assert [periodic.order(position) for position in (300, 12)] == pytest.approx([0, 200.07], abs=0.01)


@pytest.mark.parametrize(
    ("build", "named"),
    [
        (lambda: CrashOption(5, 6, 1), "minimum_days"),
        (lambda: item(holding_cost=0), "holding_cost"),
        (lambda: item(order_cost=0), "order_cost"),
        (lambda: item(fill_rate=1), "infeasible"),
        (lambda: item(fill_rate=0.5), "unbounded"),
        (lambda: crashing.solve_continuous(item(), lead_time=2), "from 3 to 8"),
        (lambda: crashing.solve_periodic(item(), "gamma"), "distribution"),
    ],
)
def test_bad_input_is_refused_by_name(build, named):
    with pytest.raises(InvalidInput, match=named):
        build()
