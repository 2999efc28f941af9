"""Simulations of normal demand whose true distribution the forecast knows, as the models assume."""

from types import SimpleNamespace

import numpy as np
import pytest

from replen.arrays import Forecast, History, Items, Position
from replen.periods import Calendar
from replen.planning import step
from replen.planning.context import Chunk, Context
from replen.planning.costs import complete_costs
from replen.settings import Settings
from replen.simulation.simulate import SimulationInput, simulate

ITEMS, PERIODS, MEAN, SIGMA = 200, 300, 100.0, 25.0
USUAL = {"lead_time": 2, "order_cost": 200.0, "holding_cost": 0.25, "kit_holding_cost": 0.5}
SCENARIOS = [[1, 0.3], [2, 0.5], [4, 0.2]]
NOISE = 0.003  # about three standard errors of a share of 60,000 periods


@pytest.fixture
def simulated(monkeypatch):
    def run(solver, changes=None, season=0.0, **columns):
        mean = MEAN * (1 + season * np.sin(np.arange(PERIODS + 200) * 2 * np.pi / 52))

        def true_forecast(chunk, policies, horizon, pool, context):
            return Forecast.of(np.tile(mean[context.period :][:horizon], (ITEMS, 1)), SIGMA)

        monkeypatch.setattr(step, "forecast_chunk", true_forecast)
        rng = np.random.default_rng(0)
        context = Context(Settings().changed({"planning.solver": solver} | (changes or {})), Calendar("week"), 0)
        items, _ = complete_costs(Items.of(ITEMS, **(USUAL | columns)), context.settings, context.calendar)
        demand = np.maximum(rng.normal(mean[:PERIODS], SIGMA, (ITEMS, PERIODS)), 0)
        chunk, opening = Chunk.of(items, History.of(np.empty((ITEMS, 0)))), Position.of(rng.uniform(500, 700, ITEMS))
        ledger = simulate(SimulationInput(chunk, demand, opening), SimpleNamespace(at=lambda period: object()), context)
        assert ledger.planned.all()
        return SimpleNamespace(
            service_level=1 - ledger.sums.short_periods.sum() / (ITEMS * PERIODS),
            cycle_service=1 - ledger.sums.short_cycles.sum() / ledger.sums.cycles.sum(),
            fill_rate=ledger.sums.served.sum() / ledger.sums.demand.sum(),
            cost=ledger.sums.total.sum(),
        )

    return run


@pytest.mark.parametrize("solver", ["dynamic-rq", "scenario-rq"])
@pytest.mark.parametrize(
    "facts", [{}, {"season": 0.4}, {"lead_time_scenarios": SCENARIOS}, {"yield_rate": 0.9, "yield_sigma": 0.35}]
)
def test_a_service_level_holds_in_every_cycle(simulated, solver, facts):
    assert 0.9 <= simulated(solver, service_level=0.9, **({"order_cost": 25.0} | facts)).cycle_service < 0.999


@pytest.mark.parametrize("solver", ["dynamic-rq", "scenario-rq", "crashing-rq", "crashing-periodic"])
def test_with_free_orders_the_service_level_is_met_exactly(simulated, solver):
    assert simulated(solver, service_level=0.9, order_cost=0.0).service_level == pytest.approx(0.9, abs=0.01)


@pytest.mark.parametrize("variant", ["lots", "order-up-to"])
def test_a_fill_rate_holds_under_all_uncertainties_together(simulated, variant):
    facts = {"season": 0.4, "lead_time_scenarios": SCENARIOS, "yield_rate": 0.9, "yield_sigma": 0.2}
    assert 0.95 <= simulated("dynamic-rq", {"dynamic_rq.variant": variant}, fill_rate=0.95, **facts).fill_rate < 0.995


def test_the_papers_single_lot_cannot_keep_up_with_demand_near_the_lot(simulated):
    facts = {"service_level": 0.9, "order_cost": 12.0}
    assert simulated("dynamic-rq", {"dynamic_rq.variant": "single-lot"}, **facts).service_level < 0.8


@pytest.mark.parametrize("solver", ["crashing-rq", "crashing-periodic"])
@pytest.mark.parametrize("target", ["fill_rate", "service_level"])
@pytest.mark.parametrize("facts", [{"backorder_fraction": 0.5}, {"lead_time": 6, "crash_options": [[42, 14, 0.02]]}])
def test_the_crashing_models_meet_either_target(simulated, solver, target, facts):
    assert 0.97 - NOISE <= getattr(simulated(solver, **{target: 0.97}, **facts), target) < 0.999


def test_the_periodic_model_meets_its_fill_rate_closely_and_the_papers_basis_misses_it(simulated):
    facts = {"fill_rate": 0.97, "lead_time": 4}
    assert simulated("crashing-periodic", **facts).fill_rate == pytest.approx(0.97, abs=NOISE)
    assert simulated("crashing-periodic", {"crashing.service_basis": "protection"}, **facts).fill_rate < 0.96


def test_cheap_crashing_lowers_the_simulated_cost(simulated):
    facts = {"fill_rate": 0.99, "lead_time": 8}
    crashed, usual = simulated("crashing-rq", crash_options=[[56, 7, 0.05]], **facts), simulated("crashing-rq", **facts)
    assert crashed.cost < usual.cost


def test_components_meet_their_fill_rate_with_nearly_exponential_lead_times(simulated):
    odds = 0.5 ** np.arange(1, 10)
    scenarios = np.column_stack([np.arange(1, 10), odds / odds.sum()])
    assert 0.97 <= simulated("assembly-rq", fill_rate=0.97, lead_time_scenarios=scenarios).fill_rate < 0.999


@pytest.mark.parametrize("backorder_fraction", [0.0, 1.0])
def test_the_target_derived_from_costs_is_as_cheap_as_the_best_given_one(simulated, backorder_fraction):
    facts = {"shortage_cost": 5.0, "backorder_fraction": backorder_fraction}
    best = min(simulated("dynamic-rq", service_level=level, **facts).cost for level in (0.1, 0.3, 0.5, 0.7, 0.9))
    assert simulated("dynamic-rq", **facts).cost < best * 1.01
