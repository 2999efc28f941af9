import numpy as np
import pytest
from scipy import stats

from replen import InvalidInput, dynamic_rq, scenario_rq
from tests.support.reorder_point import said, solve

LEAD_TIMES = {3: 0.05, 4: 0.2, 5: 0.5, 6: 0.2, 7: 0.05}
USUAL = {"mean": [100] * 100, "sigma": 30, "lead_time": LEAD_TIMES, "order_cost": 10, "holding_cost": 5}
METHODS = ["robust", "expected", "max-lead", "mean-lead"]


def by_rate(**changes):
    return scenario_rq.solve_shortage_rate(**(USUAL | {"shortage_rate": 0.05} | changes))


def by_cost(**changes):
    return scenario_rq.solve_backorder_cost(**(USUAL | {"backorder_cost": 2} | changes))


def test_with_one_scenario_all_methods_agree():
    points = [by_rate(lead_time=4, method=method).reorder_point for method in METHODS]
    points += [by_cost(lead_time=4, method=method).reorder_point for method in [*METHODS, "closeness"]]
    assert points == pytest.approx([stats.norm.ppf(0.95, 400, 60)] * 9)


@pytest.mark.parametrize("changes", [{"zeta": 1}, {"lead_time": dict.fromkeys([3, 5, 7], 1 / 3), "nu": 0.9}])
def test_robust_plans_for_the_longest_lead_time_where_all_count_alike(changes):
    assert by_rate(**changes).reorder_point == pytest.approx(by_rate(method="max-lead").reorder_point)


def test_a_scenario_that_cannot_happen_changes_nothing():
    assert by_rate(lead_time=LEAD_TIMES | {30: 0}) == by_rate()


def test_a_very_rare_scenario_is_reported_as_unprotected():
    assert "so rare" in by_rate(lead_time={3: 0.7, 5: 0.295, 20: 0.005}).warnings[0]
    assert "so rare" in said(solve("scenario-rq", service_level=0.95, lead_time_scenarios=[[5, 0.995], [20, 0.005]]))
    assert not by_rate().warnings


def test_tolerances_average_one_and_robust_is_never_below_expected():
    for odds in np.random.default_rng(0).dirichlet(np.ones(4), 30):
        lead_time = dict(zip([2, 3, 5, 9], odds, strict=True))
        robust = by_rate(lead_time=lead_time, zeta=0.3, nu=-0.1)
        assert odds @ robust.tolerances == pytest.approx(1)
        assert robust.reorder_point >= by_rate(lead_time=lead_time, method="expected").reorder_point - 1e-6


def test_the_robust_cost_point_has_the_least_rank_on_a_fine_grid():
    rng = np.random.default_rng(1)
    for odds in rng.dirichlet(np.ones(5), 30):
        lead_times = np.sort(rng.choice(np.arange(1, 25), 5, replace=False))
        mean, sd = 100.0 * lead_times, 30 * np.sqrt(lead_times)
        levels = np.linspace(0, stats.norm.ppf(0.9999, mean[-1], sd[-1]), 8000)[:, None]
        z = (levels - mean) / sd
        costs = 0.1 * (levels - mean) + 2 * sd * (stats.norm.pdf(z) - z * stats.norm.sf(z))
        regrets = (costs - costs.min(axis=0)) / np.ptp(costs, axis=0)
        ordered, falling = odds[regrets.argsort(axis=1)], np.sort(odds)[::-1]
        ranks = np.searchsorted(falling.cumsum() - falling, ordered.cumsum(axis=1) - ordered + 1e-9, "right") - 1
        least = (np.sort(regrets, axis=1) * 5 * falling[ranks]).max(axis=1).min()
        rank = by_cost(lead_time=dict(zip(lead_times, odds, strict=True))).rank
        assert least * 0.99 < rank < least + 1e-6


@pytest.mark.parametrize("method", [*METHODS, "closeness"])
def test_certain_demand_and_cheap_backorders_have_plain_answers(method):
    assert 300 <= by_cost(sigma=0, method=method).reorder_point <= 700
    assert by_cost(sigma=0, lead_time=0, method=method).reorder_point == 0
    cheap = by_cost(backorder_cost=0.05, method=method)
    assert (cheap.reorder_point, len(cheap.warnings)) == (0, 1)


def test_no_demand_means_no_order():
    assert by_rate(mean=[0] * 5).order(-3) == by_cost(mean=[0] * 5).order(-3) == 0


def test_enough_lots_are_ordered_to_pass_the_reorder_point():
    certain = by_rate(sigma=0, lead_time=5)
    assert [certain.order(position) for position in (501, 500, 300, 0)] == [0, 200, 400, 600]


@pytest.mark.parametrize(
    "changes", [{"nu": 0.9}, {"nu": -2}, {"nu": -1.5}, {"zeta": 2}, {"shortage_rate": 0}, {"method": "closeness"}]
)
def test_bad_input_is_refused_by_name(changes):
    with pytest.raises(InvalidInput, match=next(iter(changes.keys() - {"method"}), "closeness")):
        by_rate(**changes)


def test_expected_with_a_review_period_is_the_dynamic_reorder_point():
    dynamic = dynamic_rq.solve([100], 30, lead_time=LEAD_TIMES, order_cost=1, holding_cost=1, service_level=0.95)
    reviewed = {lead_time + 1: odds for lead_time, odds in LEAD_TIMES.items()}
    assert by_rate(lead_time=reviewed, method="expected").reorder_point == pytest.approx(dynamic.reorder_point)


@pytest.mark.parametrize("method", METHODS)
def test_the_solver_agrees_with_the_functions_and_picks_the_approach_by_its_inputs(method):
    scenarios = [[lead_time - 1, odds] for lead_time, odds in LEAD_TIMES.items()]
    changes = {"scenario_rq.method": method, "scenario_rq.zeta": 0.4, "scenario_rq.nu": 0.15}
    facts = {"mean": 100.0, "sigma": 30.0, "order_cost": 10, "holding_cost": 0.05, "service_level": 0.95}
    orders = solve(
        "scenario-rq", 2, lead_time_scenarios=scenarios, backorder_cost=[np.nan, 2], changes=changes, **facts
    )
    expected = [function(method=method, zeta=0.4, nu=0.15).reorder_point for function in (by_rate, by_cost)]
    assert orders.reorder_point == pytest.approx(expected)


@pytest.mark.parametrize("changes", [{"scenario_rq.approach": "backorder-cost"}, {"scenario_rq.method": "closeness"}])
def test_a_missing_backorder_cost_is_named(changes):
    [(refusal, refused)] = solve("scenario-rq", 2, backorder_cost=[np.nan, 2], changes=changes).refusals.items()
    assert "needs backorder_cost" in str(refusal)
    assert refused.tolist() == [True, False]


def test_a_nu_that_does_not_suit_an_items_scenarios_refuses_that_item_alone():
    scenarios = [[[5, 0.55], [8, 0.45]], [[5, 0.9], [8, 0.1]]]
    [refused] = solve(
        "scenario-rq", 2, lead_time_scenarios=scenarios, changes={"scenario_rq.nu": 0.5}
    ).refusals.values()
    assert refused.tolist() == [True, False]
