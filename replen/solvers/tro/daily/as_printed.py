"""`tro-paper`: Problem 14 as the paper's case studies set it up."""

import numpy as np

from replen.arrays import Ints, Items, Notes, add_note
from replen.messages import solver_notes
from replen.periods import Calendar
from replen.settings import Settings
from replen.sharing import gamma_groups, under_a_limit
from replen.solvers.interface import Orders, Problem
from replen.solvers.tro.daily.explanation import explain_limits, explain_search
from replen.solvers.tro.daily.gamma import search_within
from replen.solvers.tro.daily.layout import Layout
from replen.solvers.tro.daily.shared_limits import limits_of
from replen.solvers.tro.daily.timeline import Timeline
from replen.solvers.tro.engines.engine import Engine
from replen.solvers.tro.engines.model import Model

_USUAL_GAP = 0.001


def horizon(items: Items, settings: Settings, calendar: Calendar) -> int:
    """Periods to forecast: the longest of the items' horizons."""
    return int(_own_horizons(items, settings).max(initial=1))


def solve(problem: Problem) -> Orders:
    """Today's need: what Problem 14 orders in its first period."""
    items, groups = problem.items, gamma_groups(problem.items.supplier, problem.settings)
    longest = np.zeros(len(items), dtype=np.int64)
    np.maximum.at(longest, groups, _own_horizons(items, problem.settings))
    layout = Layout.plain(items.lead_time, items.review, longest[groups])
    timeline = Timeline.of(problem, lost_sales=False)
    limits = limits_of(problem, layout, timeline)
    settings = problem.settings.tro
    engine = Engine(settings.engine, settings.time_limit, _USUAL_GAP if settings.gap is None else settings.gap)
    model = _model(problem, layout, timeline)
    result = search_within(problem, engine, model, limits)
    alone, plans = result.alone, result.plans
    need = plans.orders[layout.now]
    if not problem.explain:
        return Orders(need)
    notes: Notes = {}
    add_note(
        notes,
        solver_notes.PRINTED_NEVER_ORDERS,
        items.unit_cost >= items.shortage_cost * (layout.steps - items.lead_time),
    )
    add_note(notes, solver_notes.PRINTED_BACKORDERS_ALL, items.backorder_fraction < 1)
    figures = explain_search(result.found, plans, notes) | {"horizon": layout.steps.astype(np.float64)}
    figures |= explain_limits(engine, limits, alone, plans, result.joint, need - alone.orders[layout.now], notes)
    last = np.minimum(items.lead_time + items.review, layout.steps)[:, None] - 1
    safety_stock = np.take_along_axis(model.best_totals(result.found.gamma) - model.net_demand, last, axis=1)[:, 0]
    return Orders(need, figures, notes, safety_stock=safety_stock)


def _own_horizons(items: Items, settings: Settings) -> Ints:
    if settings.tro.paper_horizon is None:
        return items.lead_time + items.review + 1
    return np.maximum(settings.tro.paper_horizon, items.lead_time + 1)


def _model(problem: Problem, layout: Layout, timeline: Timeline) -> Model:
    items, width = problem.items, layout.start.shape[1]
    reach = problem.settings.forecast.bound_sigmas * problem.forecast.sigma[:, :width]
    decided = problem.position.decided & under_a_limit(items, problem.settings)
    possible = (layout.placed >= 0) & (layout.length > 0) & ~(layout.now & decided[:, None])
    return Model(
        net_demand=timeline.net_demand_to(layout.start),
        below=np.cumsum(np.minimum(reach, problem.forecast.mean[:, :width]), axis=1),
        above=np.cumsum(reach, axis=1),
        holding_cost=items.holding_cost[:, None] * layout.length,
        shortage_cost=items.shortage_cost[:, None] * layout.length,
        order_cost=np.where(possible, items.order_cost[:, None], np.inf),
        unit_cost=np.nan_to_num(items.unit_cost)[:, None] * layout.length,
        steps=layout.steps,
        largest_order=np.full(len(items), np.inf),
    )
