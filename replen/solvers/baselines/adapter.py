"""Lim and Wang's two baselines as the solvers `myopic` and `stochastic-dp`."""

import numpy as np

from replen.arrays import Floats, Ints, Items, Notes, add_note
from replen.messages import solver_notes, solver_refusals
from replen.messages.rule_notes import CAPACITY, HELD_BY_LIMIT
from replen.periods import Calendar
from replen.settings import Settings
from replen.sharing import supplier_groups, under_a_limit
from replen.solvers.baselines.myopic_policy import myopic
from replen.solvers.baselines.stochastic import stochastic_dp
from replen.solvers.interface import Orders, Problem, Solver
from replen.solvers.tro.daily.order_cycle import OrderCycle
from replen.solvers.tro.daily.risk import excess, quantile
from replen.solvers.tro.daily.timeline import Timeline
from replen.solvers.tro.paper.problem14 import Status
from replen.tolerances import QUANTITY_NOISE

_SAMPLES = 50  # as in the paper's section 5.1
_GRID_POINTS = 40  # for one period's demand
_TAIL = 1e-4  # of one period's demand, beyond the grid
_MOST_WORK = 2e8  # per item, so that a plan takes a fraction of a second for each


def _protection(items: Items, settings: Settings, calendar: Calendar) -> int:
    return int((items.lead_time + items.review).max(initial=1))


def _solve_myopic(problem: Problem) -> Orders:
    items, timeline = problem.items, Timeline.of(problem, lost_sales=False)
    last = (items.lead_time + items.review - 1)[:, None]
    tails = (np.arange(_SAMPLES) + 0.5) / _SAMPLES
    samples = quantile(timeline.demand_to(last), np.sqrt(timeline.variance_to(last)), tails)
    inputs = {
        "holding_cost": items.holding_cost * items.review,
        "shortage_cost": items.shortage_cost * items.review,
        "order_cost": items.order_cost,
        "unit_cost": np.nan_to_num(items.unit_cost),
        "position": timeline.supply_to(last)[:, 0],
    }
    alone = myopic(samples, **inputs)  # type: ignore[arg-type]
    need, notes = alone.orders.copy(), Notes()
    for rows, room in _short_of_capacity(problem, need):
        own = {name: column[rows] for name, column in inputs.items()}
        shared = myopic(samples[rows], **own, capacity=room, time_limit=problem.settings.tro.time_limit)
        need[rows] = shared.orders
        stopped = np.isin(np.arange(len(items)), rows) & (shared.status == Status.TIME_LIMIT)
        add_note(notes, solver_notes.MYOPIC_TIMED_OUT, stopped)
    add_note(notes, HELD_BY_LIMIT.of(limit=CAPACITY), need < alone.orders - QUANTITY_NOISE)
    add_note(notes, solver_notes.MYOPIC_NEVER_ORDERS, inputs["unit_cost"] >= inputs["shortage_cost"])
    add_note(notes, solver_notes.BASELINE_BACKORDERS_ALL, items.backorder_fraction < 1)
    safety_stock = _left_by(problem, inputs["position"], alone.orders)
    return Orders(need, {"protected_demand": problem.protected_demand}, notes, safety_stock=safety_stock)


def _left_by(problem: Problem, position: Floats, need: Floats) -> Floats:
    """The baselines set no safety stock apart, so it is what their order leaves beyond the mean demand."""
    return np.where(need > 0, position + need - problem.protected_demand, np.nan)


def _short_of_capacity(problem: Problem, need: Floats) -> list[tuple[Ints, float]]:
    """The rows, in a fixed order, and the room of each supplier that cannot deliver these needs."""
    items, position, groups = problem.items, problem.position, supplier_groups(problem.items.supplier)
    room = items.capacity_by_period(problem.period, 1)[:, 0] - np.bincount(groups, position.ordered)[groups]
    room = np.maximum(room, 0)
    over = ~position.decided & (np.bincount(groups, need * ~position.decided)[groups] > room)
    by_seed = np.argsort(items.seed, kind="stable")
    members = (by_seed[(over & (groups == group))[by_seed]] for group in np.unique(groups[over]))
    return [(rows, float(room[rows[0]])) for rows in members]


def _solve_stochastic_dp(problem: Problem) -> Orders:
    items, forecast = problem.items, problem.forecast
    timeline = Timeline.of(problem, lost_sales=False)
    order_cycle = OrderCycle.of(problem, timeline)
    year = np.ceil(problem.calendar.periods_per_year)
    periods = items.lead_time + items.review + np.minimum(2 * np.ceil(order_cycle.periods), year).astype(np.int64)
    position = timeline.supply_to((items.lead_time + items.review - 1)[:, None])[:, 0]

    inside = np.arange(periods.max()) < periods[:, None]
    mean, sigma = forecast.mean[:, : periods.max()] * inside, forecast.sigma[:, : periods.max()] * inside
    top = np.maximum(quantile(mean, sigma, np.array(_TAIL)), mean).max(axis=1)
    step = np.maximum(np.minimum(items.pack_size, 1), top / _GRID_POINTS)
    step = np.where(step > 1, np.ceil(step), step)
    values = np.ceil(top / step) + 1
    # An item with stock for the most that can be asked of it needs no programme.
    open_ = position < periods * (values - 1) * step
    states = 2 * values * periods + np.maximum(-position, 0) / step
    work = periods * (states * values + (values * (items.lead_time + 1)) ** 2 / 2)

    refusals: Notes = {}
    add_note(refusals, solver_refusals.TOO_MANY_STATES, work > _MOST_WORK)
    lost = (items.backorder_fraction < 1) & (items.lead_time > 0)
    add_note(refusals, solver_refusals.TOO_MANY_STATES_IF_LOST, lost)
    need = np.zeros(len(items))
    for row in np.flatnonzero(open_ & (work <= _MOST_WORK) & ~lost):
        span = slice(periods[row])
        need[row] = stochastic_dp(
            _on_grid(mean[row, span], sigma[row, span], step[row], int(values[row])),
            holding_cost=items.holding_cost[row],
            shortage_cost=items.shortage_cost[row],
            order_cost=order_cycle.order_cost[row],
            lead_time=items.lead_time[row] + items.review[row] - 1,
            stock=position[row],
            step=step[row],
        ).orders(0, [position[row]])[0]
    notes: Notes = {}
    add_note(notes, solver_notes.BASELINE_BACKORDERS_ALL, items.backorder_fraction < 1)
    add_note(notes, solver_notes.PLANNED_ALONE_THEN_CUT, under_a_limit(items, problem.settings))
    figures = {"grid_step": step, "horizon": periods.astype(np.float64)}
    return Orders(need, figures, notes, refusals, safety_stock=_left_by(problem, position, need))


def _on_grid(mean: Floats, sigma: Floats, step: float, values: int) -> Floats:
    """Splits each demand between the two grid points around it, which keeps the mean."""
    beyond = excess(mean[:, None], sigma[:, None], step * np.arange(values, dtype=np.float64), 1)
    at_least = -np.diff(beyond, axis=1) / step
    return np.asarray(-np.diff(at_least, axis=1, prepend=1, append=0)).clip(min=0)


MYOPIC = Solver(_solve_myopic, _protection)
STOCHASTIC_DP = Solver(_solve_stochastic_dp)
