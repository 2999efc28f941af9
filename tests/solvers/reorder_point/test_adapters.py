"""What all five solvers have to do."""

from dataclasses import replace

import numpy as np
import pytest

from replen.arrays import CrashOptions, Forecast, LeadTimeScenarios
from replen.solvers.registry import solver_named
from tests.support.lists import entries_of
from tests.support.reorder_point import SOLVERS, problem_of, said, solve

pytestmark = pytest.mark.parametrize("solver", SOLVERS)
VARIANTS = [
    {},
    {
        "dynamic_rq.variant": "order-up-to",
        "scenario_rq.method": "expected",
        "crashing.distribution": "free",
        "crashing.one_open_order": True,
        "assembly_rq.coupling": "paper",
        "assembly_rq.lead_time_demand": "product",
    },
]


def arriving(quantity, period):
    return np.eye(period + 1)[period] * quantity


def varied(size, changes):
    """Ordinary and extreme values of every input, mixed at random."""
    rng = np.random.default_rng(0)

    def pick(*values):
        return rng.choice(values, size)

    lead_time = pick(0, 1, 6, 90)
    scenarios = np.stack([lead_time[:, None] + [0, 0.5, 1, 4], rng.dirichlet([5, 2, 1, 0.3], size)], axis=2)
    options = np.stack([np.full((size, 2), 60.0), rng.uniform(0, 60, (size, 2)), rng.uniform(0, 2, (size, 2))], axis=2)
    scenarios[rng.random(size) < 0.5] = options[rng.random(size) < 0.5] = np.nan
    return problem_of(
        size,
        changes=changes,
        mean=pick(0, 1e-9, 0.01, 0.5, 30, 1e9)[:, None],
        sigma=pick(0, 1e-9, 0.7, 20, 1e7)[:, None],
        stock=pick(-7, 0, 40, 1e6),
        arrivals=rng.uniform(0, 90, (size, 30)) * (rng.random((size, 30)) < 0.03),
        lead_time=lead_time,
        lead_time_scenarios=scenarios,
        crash_options=options,
        review=pick(1, 1, 7),
        order_cost=pick(0, 1e-6, 20, 1e7),
        holding_cost=pick(1e-7, 0.1, 1e4),
        shortage_cost=pick(1e-6, 2, 1e9),
        backorder_cost=pick(np.nan, np.nan, 0, 5, 1e9),
        backorder_fraction=pick(0, 0.5, 1),
        service_level=pick(np.nan, np.nan, 0.01, 0.95, 1 - 1e-9),
        fill_rate=pick(np.nan, np.nan, 0.51, 0.98, 1 - 1e-9),
        moq=pick(0, 0, 500),
        pack_size=pick(1, 0.1, 24),
        yield_rate=pick(1, 0.8),
        yield_sigma=pick(0, 0.2),
        lead_time_exponent=pick(np.nan, 0.5, 2),
        lead_time_lot=pick(1, 200),
    )


@pytest.mark.parametrize("changes", VARIANTS)
def test_every_mix_of_extreme_inputs_has_a_finite_answer(solver, changes):
    orders = solver_named(solver).solve(varied(3000, changes))
    assert not orders.refusals
    assert (np.isfinite(orders.need) & (orders.need >= 0)).all()
    assert not any(np.isinf(figure).any() for figure in orders.figures.values())
    assert not any("nan" in said(orders, row) for row in range(300))


@pytest.mark.parametrize("changes", VARIANTS)
def test_an_answer_depends_on_neither_the_chunk_nor_the_padding_nor_the_explaining(solver, changes):
    problem, run = varied(60, changes), solver_named(solver).solve
    whole, items = run(problem), problem.items
    padding = {"pad_width": ((0, 0), (0, 2), (0, 0)), "constant_values": np.nan}
    longer = np.pad(problem.forecast.mean, ((0, 0), (0, 50)), constant_values=1e6)
    padded = replace(
        problem,
        items=items.replace(
            lead_time_scenarios=LeadTimeScenarios.of(np.pad(entries_of(items.lead_time_scenarios), **padding)),
            crash_options=CrashOptions.of(np.pad(entries_of(items.crash_options), **padding)),
        ),
        forecast=Forecast.of(longer, problem.forecast.sigma[:, :1]),
        position=problem.position.replace(arrivals=problem.position.arrivals_over(200)),
        explain=False,
    )
    assert run(padded).need == pytest.approx(whole.need, rel=1e-12)
    assert [run(problem.take(np.array([row]))).need[0] for row in range(60)] == pytest.approx(whole.need, rel=1e-12)


@pytest.mark.parametrize("facts", [{"sigma": 0.0}, {"lead_time": 0}, {"mean": 0.5, "sigma": 0.7}])
def test_an_empty_shelf_is_filled_with_no_spread_no_lead_time_or_little_demand(solver, facts):
    assert 0 < solve(solver, **facts).need[0] < 400


def test_with_no_demand_only_backorders_are_ordered(solver):
    orders = solve(solver, 2, mean=1e-6, stock=[0, -4], service_level=0.99)
    assert orders.need.tolist() == [0, 4]
    assert "no demand" in said(orders)


def test_an_order_once_placed_is_not_placed_again(solver):
    need = solve(solver, stock=-2).need[0]
    assert solve(solver, stock=-2, arrivals=arriving(need, 5)).need == [0]


def test_a_distant_order_hides_no_shortage(solver):
    orders = solve(solver, arrivals=arriving(1000, 90))
    assert orders.need == solve(solver).need
    assert "too late" in said(orders)


def test_an_order_that_bridges_to_a_late_one_is_no_larger_than_the_gap(solver):
    facts = {"order_cost": 2000.0, "sigma": 0.0, "service_level": 0.99}
    assert solve(solver, **facts).need[0] > 500
    assert 100 < solve(solver, arrivals=arriving(5000, 12), **facts).need[0] < 200


def test_a_slipping_order_brings_a_note_and_no_second_order(solver):
    on_time, slipped = (solve(solver, arrivals=arriving(300, period)) for period in (5, 7))
    assert on_time.need == slipped.need == [0]
    assert "bring it forward" in said(slipped)
    assert "bring it forward" not in said(on_time)


def test_free_orders_and_a_missing_target_are_noted(solver):
    text = said(solve(solver, order_cost=0.0))
    assert "Orders cost nothing" in text
    assert "No service target" in text or solver == "assembly-rq"


def test_a_suppliers_order_cost_is_shared_by_its_items(solver):
    shared = solve(solver, 3, order_cost=0.0, supplier=[0, 0, 1], supplier_order_cost=[40, 40, 20])
    assert shared.need == pytest.approx(solve(solver, 3, order_cost=20.0).need)


@pytest.mark.parametrize("doubt", [{"yield_sigma": 0.3}, {"sigma": 9.0}, {"review": 14}])
def test_more_doubt_or_a_longer_wait_raises_the_level(solver, doubt):
    name = "order_up_to" if solver == "crashing-periodic" else "reorder_point"
    usual, doubtful = (solve(solver, service_level=0.95, **facts).all_figures[name] for facts in ({}, doubt))
    assert doubtful > usual


def test_the_calibrated_spread_counts_and_not_the_sum_of_sigmas(solver):
    problem = problem_of(service_level=0.95)
    wider = replace(problem, forecast=problem.forecast.replace(spread=problem.forecast.spread * 3))
    expected = solve(solver, service_level=0.95, sigma=9.0).safety_stock
    assert solver_named(solver).solve(wider).safety_stock == pytest.approx(expected)
