"""`tro`: Problem 14 made safe for daily use."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from replen.arrays import Floats, Mask, Notes, add_note
from replen.messages import solver_notes
from replen.sharing import gamma_groups, under_a_limit
from replen.solvers.interface import Orders, Problem
from replen.solvers.slow_movers import with_slow_margin
from replen.solvers.tro.daily.explanation import explain_limits, explain_search
from replen.solvers.tro.daily.formulation import layout_of, model_of
from replen.solvers.tro.daily.gamma import search_within
from replen.solvers.tro.daily.layout import Layout
from replen.solvers.tro.daily.lots import Lots, bridging_order
from replen.solvers.tro.daily.order_cycle import OrderCycle
from replen.solvers.tro.daily.protection import Protection
from replen.solvers.tro.daily.risk import excess
from replen.solvers.tro.daily.shared_limits import limits_of
from replen.solvers.tro.daily.timeline import Timeline
from replen.solvers.tro.engines.engine import Engine
from replen.solvers.tro.engines.gamma_search import GammaResult
from replen.solvers.tro.engines.joint import Effort
from replen.solvers.tro.engines.limits import Limits
from replen.solvers.tro.engines.model import Model
from replen.solvers.tro.engines.programme import OrToolsFailed
from replen.tolerances import QUANTITY_NOISE

# Bounds cannot be stretched to give any protection at γ = 0.
_LEAST_GAMMA = 0.05
# Most of a joint plan's gap lies in later orders, which are planned anew before they are placed.
_USUAL_GAP = 0.05


@dataclass(frozen=True, slots=True)
class _Setup:
    problem: Problem
    timeline: Timeline
    order_cycle: OrderCycle
    layout: Layout
    protection: Protection
    model: Model
    level: Floats  # the stock, before this period's demand and the lead time's, that the first step aims at
    floor: Floats  # the least level that meets the service target

    @classmethod
    def of(cls, problem: Problem) -> Self:
        items = problem.items
        timeline = Timeline.of(problem, lost_sales=True)
        order_cycle = OrderCycle.of(problem, timeline)
        layout = layout_of(problem, order_cycle)
        protection = Protection.of(problem, timeline, order_cycle.periods)
        gamma = _usual_gamma(problem)
        floor = np.max([target.levels(len(items)) for target in protection.service_targets], axis=0)
        by_cost = protection.cost_target(problem, gamma).levels(len(items))
        level = np.maximum(np.where(items.shortage_derived, floor, by_cost), 0)
        model = model_of(problem, timeline, layout, order_cycle.order_cost, protection, level, gamma)
        return cls(problem, timeline, order_cycle, layout, protection, model, level, floor)

    def held_to_service(self, gamma: Floats) -> Self:
        """Moves the reference demand so that γ never undercuts a service target, nor adds to one that stands alone."""
        first = self.model.first_steps(1)
        level = self.level + (first.best_totals(gamma) - first.best_totals(_usual_gamma(self.problem)))[:, 0]
        alone = self.problem.items.shortage_derived & (self.problem.settings.tro.target is None)
        held = np.where(alone, self.level, np.maximum(level, self.floor))
        model = self.model.replace(net_demand=self.model.net_demand + (held - level)[:, None])
        return replace(self, model=model, level=held)


def solve(problem: Problem) -> Orders:
    """Today's need: the first order of each item's cheapest plan at its γ, if that is worth placing now."""
    setup = _Setup.of(with_slow_margin(problem))
    limits = limits_of(problem, setup.layout, setup.timeline)
    found = _find_gamma(problem, setup.model, limits)
    setup = setup.held_to_service(found.gamma)
    plans = _engine(problem).alone(setup.model, found.gamma)

    notes: Notes = {}
    targets = (*setup.protection.service_targets, setup.protection.cost_target(problem, found.gamma))
    lots = Lots.of(problem, targets, setup.protection.longer_wait)
    need, figures = _need_now(setup, lots, _first_order(setup, found.gamma, plans.orders[:, 0]), notes)
    if limits.uses:
        try:
            need, more = _keep_within_limits(setup, limits, found.gamma, lots, need, notes)
            figures |= more
        except OrToolsFailed as error:  # The supplier rules still keep to the limits.
            add_note(
                notes,
                solver_notes.JOINT_PLAN_FAILED.of(error=error.message),
                under_a_limit(problem.items, problem.settings),
            )
    safety_stock = setup.level - setup.protection.mean
    if not problem.explain:
        return Orders(need, safety_stock=safety_stock)
    figures = explain_search(found, plans, notes) | _explain_protection(setup, notes) | figures
    return Orders(need, figures, notes, safety_stock=safety_stock, lost=setup.timeline.lost)


def _engine(problem: Problem) -> Engine:
    settings = problem.settings.tro
    gap = _USUAL_GAP if settings.gap is None else settings.gap
    usual = Effort.BOUND if problem.explain else Effort.REPAIR
    return Engine(settings.engine, settings.time_limit, gap, usual if settings.gap is None else Effort.FULL)


def _alpha(problem: Problem) -> Floats:
    return np.where(np.isnan(problem.items.alpha), problem.settings.tro.alpha, problem.items.alpha)


def _usual_gamma(problem: Problem) -> Floats:
    """Where the search ends when ρ is a straight line."""
    return np.maximum(1 - _alpha(problem), _LEAST_GAMMA)


def _find_gamma(problem: Problem, model: Model, limits: Limits) -> GammaResult:
    if problem.settings.tro.target is not None:
        return search_within(problem, _engine(problem), model, limits).found
    # Spare stock raises ρ(0), and so the target, and so γ, which orders more spare stock: a slow mover would climb
    # to its upper bound. The target is therefore set as if there were none.
    without_spare = model.replace(net_demand=model.net_demand - np.minimum(model.net_demand[:, :1], 0))
    groups = gamma_groups(problem.items.supplier, problem.settings)
    found, _ = _engine(problem).search(without_spare, groups, Limits.none(), _alpha(problem), None)
    return found


def _first_order(setup: _Setup, gamma: Floats, planned: Floats) -> Floats:
    """A service target decides when to order, so the plan only says how much, however dear the order is.

    For a cheap item, a year of the shortage cost that stands in for the target may not repay one order.
    """
    stock = setup.timeline.supply_to(setup.problem.items.lead_time[:, None])[:, 0]
    rows = np.flatnonzero((planned <= 0) & (stock < setup.floor) & np.isfinite(setup.model.order_cost[:, 0]))
    if not len(rows):
        return planned
    model, planned = setup.model.take(rows), planned.copy()
    model.order_cost[:, 0] = 0
    planned[rows] = _engine(setup.problem).alone(model, gamma[rows]).orders[:, 0]
    return planned


def _need_now(setup: _Setup, lots: Lots, planned: Floats, notes: Notes) -> tuple[Floats, dict[str, Floats]]:
    """From the plan's first order to a need that is worth rounding up and ordering now."""
    problem = setup.problem
    stock = setup.timeline.supply_to(problem.items.lead_time[:, None])[:, 0]
    wanted, figures = bridging_order(problem, setup.timeline, planned, setup.level - setup.protection.mean, notes)
    need = lots.worth_ordering(wanted, stock, setup.level)

    need = np.where(need > 0, need, _lot_against_lost_sales(setup, lots, stock))

    # Waiting pays only while more demand is coming to fill the lot.
    unserved = np.maximum(-problem.position.total, 0)
    stranded = (unserved > QUANTITY_NOISE) & (setup.order_cycle.yearly_demand < lots.rounded_up(unserved))
    need = np.where(stranded, np.maximum(need, unserved), need)
    waits = need <= 0
    add_note(notes, solver_notes.LOT_WAITS, waits & (wanted > QUANTITY_NOISE))
    add_note(notes, solver_notes.BACKORDER_WAITS, waits & (unserved > QUANTITY_NOISE))
    figures["lot"] = np.where(
        waits & (wanted > QUANTITY_NOISE), lots.rounded_up(wanted) / problem.items.yield_rate, np.nan
    )
    figures["unserved"] = np.where(waits & (unserved > QUANTITY_NOISE), unserved, np.nan)
    return need, figures


def _lot_against_lost_sales(setup: _Setup, lots: Lots, stock: Floats) -> Floats:
    """Lost sales build no backlog that would call for a lot, so a service target has to call for it."""
    items, timeline, risk = setup.problem.items, setup.timeline, setup.protection.short_periods
    allowed = 1 - np.fmax(items.service_level, items.fill_rate)
    losing = (items.backorder_fraction < 1) & ~np.isnan(allowed) & (stock < setup.level)
    if not losing.any():
        return np.zeros(len(stock))
    lot = np.maximum(setup.level - stock, 0) + setup.order_cycle.lot
    before, after = timeline.net_demand_to(items.lead_time[:, None] + np.array([-1, 0])).T
    # What waiting would lose, less the half period by which steady demand passes a reorder point on average.
    lost = timeline.lost + excess(setup.protection.mean, setup.protection.spread, stock, 1) - np.maximum(after, 0) / 2
    too_much = lost > allowed * (np.maximum(lots.rounded_up(lot), setup.protection.mean) + lost)
    empty = -before <= (after - before) / 2
    at_risk = risk.between(stock, stock + np.minimum(lots.pack, 1)) > allowed
    return np.where(losing & at_risk & (too_much | empty), lot, 0)


def _keep_within_limits(
    setup: _Setup, limits: Limits, gamma: Floats, lots: Lots, need: Floats, notes: Notes
) -> tuple[Floats, dict[str, Floats]]:
    """Plans together, each at its own γ, the items whose own plans break a limit."""
    engine, items = _engine(setup.problem), setup.problem.items
    # The joint plan cannot weigh each lot. It lets stock fall as much further as that weighing would, and an order
    # cost raised by the square of the stretch makes its lots as much larger.
    reorder_delay = lots.reorder_delay(
        setup.order_cycle.lot, setup.level, 1 / (1 + items.shortage_cost / items.holding_cost)
    )
    stretch = 1 + reorder_delay / np.maximum(setup.order_cycle.lot, lots.smallest)
    model = setup.model.replace(
        net_demand=setup.model.net_demand - reorder_delay[:, None],
        order_cost=setup.model.order_cost * (stretch * lots.kept)[:, None] ** 2,
    )
    alone = engine.alone(model, gamma)
    own = alone.orders[:, 0].copy()
    need = np.where(np.isfinite(model.order_cost[:, 0]), need, 0)
    alone.orders[:, 0] = need
    plans = alone.take(np.arange(len(model)))
    joint = engine.within(model, gamma, limits, plans)

    first = plans.orders[:, 0]
    first[(first < lots.smallest / 2) & (need <= 0)] = 0
    # Sales being lost, or a backorder with no demand to follow it, may be in no plan. They get the room that is left.
    can_wait = plans.orders.any(axis=1) & (items.backorder_fraction == 1)
    unplanned = np.where(can_wait | (own > 0) | (first > 0), 0, need)
    first = first + limits.after(plans.orders).cut_to_fit(np.where(setup.layout.now, unplanned[:, None], 0.0))[:, 0]
    change = np.where(np.abs(first - own) <= QUANTITY_NOISE * np.maximum(own, 1), 0, first - need)
    change = np.where((own <= 0) & (first <= 0), -unplanned, change)
    return np.where(joint, first, need), explain_limits(engine, limits, alone, plans, joint, change, notes)


def _explain_protection(setup: _Setup, notes: Notes) -> dict[str, Floats]:
    items = setup.problem.items
    by_service: Mask = ~items.shortage_derived & (setup.level <= setup.floor)
    add_note(notes, solver_notes.SERVICE_ABOVE_COSTS, by_service)
    return {
        "protected_demand": setup.protection.mean,
        "order_cycle": setup.order_cycle.periods,
        "horizon": (setup.layout.last.max(axis=1) + 1).astype(np.float64),
    }
