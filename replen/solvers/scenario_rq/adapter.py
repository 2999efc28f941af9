"""The `scenario-rq` solver."""

import numpy as np

from replen.arrays import Floats, Items, Mask, Notes, add_note
from replen.messages import solver_notes, solver_refusals
from replen.solvers.interface import Orders, Problem, Solver
from replen.solvers.reorder_point.lots import Lots, economic_lots
from replen.solvers.reorder_point.normal import Mixture
from replen.solvers.reorder_point.ordering import Trigger, note_free_orders, place_order
from replen.solvers.reorder_point.targets import LEAST_RISK, lacks_target, target_level
from replen.solvers.reorder_point.windows import lead_time_scenarios, protected_demand
from replen.solvers.scenario_rq import approaches
from replen.solvers.scenario_rq.approaches import Scenarios
from replen.solvers.scenario_rq.tolerance import tolerance_of

_MOST_RISK = 1 - 1e-6


def _solve(problem: Problem) -> Orders:
    items, settings = problem.items, problem.settings.scenario_rq
    lots = economic_lots(problem)
    scenarios = _scenarios(problem, lots)
    by_cost = ~np.isnan(items.backorder_cost) & (settings.approach != "shortage-rate")

    risk = _shortage_rate(items, scenarios.demand, lots)
    level = approaches.shortage_rate_level(scenarios, risk, settings.method)
    if by_cost.any():
        critical = _critical_rate(items, lots)[by_cost]
        priced = scenarios.take(by_cost)
        level[by_cost] = approaches.backorder_cost_level(
            priced, approaches.regret_of(priced, critical), settings.method
        )
        risk[by_cost] = critical

    orders = place_order(problem, lots, Trigger(level, scenarios.demand.expected, items.lead_time + items.review))
    orders.figures["shortage_rate"] = np.where(lots.idle, np.nan, risk)
    note_free_orders(orders.notes, lots)
    add_note(orders.notes, solver_notes.TARGET_FROM_COSTS, lacks_target(items) & ~by_cost)
    add_note(orders.notes, solver_notes.CHEAP_BACKORDERS, (risk >= 1) & ~lots.idle)
    add_note(orders.notes, solver_notes.BACKORDER_COST_DECIDES, by_cost & ~lacks_target(items))
    if settings.method == "robust" and problem.explain:
        uncapped = (approaches.risk_caps(scenarios, risk) >= 1) & (scenarios.demand.odds > 0)
        add_note(orders.notes, solver_notes.RARE_LEAD_TIME, uncapped.any(axis=1) & ~by_cost & ~lots.idle)
    return orders.replace(refusals=_refusals(problem, scenarios, by_cost))


def _scenarios(problem: Problem, lots: Lots) -> Scenarios:
    lead_times, odds = lead_time_scenarios(problem.items)
    mean_lead_time = np.sum(lead_times * odds, axis=1, keepdims=True)
    return Scenarios(
        protected_demand(problem, lead_times, odds, lots.delivery),
        protected_demand(problem, mean_lead_time, np.ones_like(mean_lead_time), lots.delivery),
        tolerance_of(odds, problem.settings.scenario_rq.zeta, problem.settings.scenario_rq.nu),
    )


def _shortage_rate(items: Items, demand: Mixture, lots: Lots) -> Floats:
    """α0. A fill rate, or the costs, become the stock-out probability at the level that they call for."""
    implied = demand.average(demand.stockouts(target_level(items, demand, lots)[:, None]))
    risk = np.where(np.isnan(items.fill_rate) & ~lacks_target(items), 1 - items.service_level, implied)
    return np.clip(risk, LEAST_RISK, _MOST_RISK)


def _critical_rate(items: Items, lots: Lots) -> Floats:
    """α_b, at most 1."""
    cycle_holding = items.holding_cost * lots.delivery / lots.rate
    return np.asarray(cycle_holding / np.maximum(items.backorder_cost, cycle_holding))


def _refusals(problem: Problem, scenarios: Scenarios, by_cost: Mask) -> Notes:
    settings = problem.settings.scenario_rq
    refusals: Notes = {}
    if settings.approach == "backorder-cost":
        add_note(refusals, solver_refusals.APPROACH_NEEDS_BACKORDER_COST, ~by_cost)
    elif settings.method == "closeness":
        add_note(refusals, solver_refusals.METHOD_NEEDS_BACKORDER_COST, ~by_cost)
    unsuited = ~scenarios.tolerance.valid & (settings.method == "robust")
    add_note(refusals, solver_refusals.NU_OUT_OF_RANGE.of(nu=settings.nu), unsuited)
    return refusals


SCENARIO_RQ = Solver(_solve)
