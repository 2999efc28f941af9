"""A problem's supplier capacities, budget and warehouse limit, as constraints on a model's steps."""

import numpy as np

from replen.arrays import Floats, Ints
from replen.messages import Message
from replen.messages.rule_notes import BUDGET, CAPACITY, WAREHOUSE
from replen.sharing import supplier_groups
from replen.solvers.interface import Problem
from replen.solvers.order_days import takes_orders
from replen.solvers.tro.daily.layout import Layout
from replen.solvers.tro.daily.timeline import Timeline
from replen.solvers.tro.engines.limits import Limits, LimitUse


def limits_of(problem: Problem, layout: Layout, timeline: Timeline) -> Limits:
    """Capacity counts units ordered, the budget money, and the warehouse volume in stock."""
    limits, settings = Limits.none(), problem.settings.limits
    if problem.items.has_capacity.any():
        limits = limits.adding(*_capacity(problem, layout))
    if settings.budget is not None:
        limits = limits.adding(*_budget(problem, layout, settings.budget))
    if settings.warehouse is not None:
        limits = limits.adding(*_warehouse(problem, layout, timeline, settings.warehouse))
    return limits


def _span_of(layout: Layout, periods: Ints) -> Ints:
    return np.searchsorted(layout.grid, periods, side="right") - 1


def _whole_spans(layout: Layout, spans: int) -> Ints:
    """The edges of the first spans of the grid."""
    return np.append(layout.grid, layout.grid[-1] + 1)[: spans + 1]


def _on_orders(limit: Message, layout: Layout, group: Ints, span: Ints, spans: int, weight: Floats) -> LimitUse:
    constraint = np.where((layout.placed >= 0) & (layout.length > 0), group[:, None] * spans + span, -1)
    steps = np.broadcast_to(np.arange(span.shape[1]), span.shape)
    return LimitUse(limit, constraint, steps, np.broadcast_to(weight[:, None], span.shape))


def _capacity(problem: Problem, layout: Layout) -> tuple[LimitUse, Floats]:
    items, group = problem.items, supplier_groups(problem.items.supplier)
    first = np.unique(group, return_index=True)[1]
    # A supplier's own grid counts in its order days, since capacity on the days between is of no use.
    review = np.full(len(first), items.review.max())
    np.minimum.at(review, group, items.review)
    span = _span_of(layout, layout.placed // review[group, None])
    edges = _whole_spans(layout, span.max() + 1)
    order_days = np.arange(edges[-1]) * review[:, None]
    by_period = items.take(first).capacity_by_period(problem.period, order_days.max() + 1)
    room = np.add.reduceat(np.take_along_axis(by_period, order_days, axis=1), edges[:-1], axis=1)
    room[:, 0] -= np.bincount(group, problem.position.ordered)
    return _on_orders(CAPACITY, layout, group, span, room.shape[1], 1 / items.yield_rate), room.ravel()


def _budget(problem: Problem, layout: Layout, budget: float) -> tuple[LimitUse, Floats]:
    items, price = problem.items, np.nan_to_num(problem.items.unit_cost)
    # An order that the supplier cannot take today leaves today's budget to the others.
    is_open = takes_orders(items, problem.calendar, np.full(len(items), problem.period))
    span = _span_of(layout, layout.placed + ~is_open[:, None])
    room = budget * np.diff(_whole_spans(layout, span.max() + 1)).astype(np.float64)
    room[0] -= price @ problem.position.ordered
    everyone = np.zeros(len(items), dtype=np.int64)
    return _on_orders(BUDGET, layout, everyone, span, len(room), price / items.yield_rate), room


def _warehouse(problem: Problem, layout: Layout, timeline: Timeline, space: float) -> tuple[LimitUse, Floats]:
    """Stock at mean demand must fit just after each first delivery, and then at the points of the grid."""
    items = problem.items
    location = np.unique(items.location, return_inverse=True)[1]
    checked = np.zeros((location.max() + 1, layout.last.max() + 1), dtype=bool)
    checked[location, items.lead_time] = True
    longest = checked.shape[1] - 1 - checked[:, ::-1].argmax(axis=1)
    checked |= np.isin(np.arange(checked.shape[1]) - longest[:, None], layout.grid)
    times = np.flatnonzero(checked.any(axis=0))
    at = np.broadcast_to(times, (len(items), len(times)))
    free = timeline.demand_to(at - 1) - timeline.lost[:, None] - timeline.supply_to(at)
    room = np.where(checked[:, times], space, np.inf)
    np.subtract.at(room, location, np.maximum(-free, 0) * items.volume[:, None])

    started = (layout.start[:, None] <= at[:, :, None]) & (layout.length > 0)[:, None]
    step = np.maximum(started.sum(axis=2) - 1, 0)
    # A merged step stands for small deliveries all through it, so the stock that counts is what its end leaves.
    merged = np.take_along_axis(layout.length > items.review[:, None], step, axis=1)
    free = np.where(merged, np.take_along_axis(timeline.net_demand_to(layout.last - 1), step, axis=1), free)
    counts = (at >= items.lead_time[:, None]) & (at <= layout.last.max(axis=1, keepdims=True))
    constraint = np.where(counts, location[:, None] * len(times) + np.arange(len(times)), -1)
    weight = np.broadcast_to(items.volume[:, None], at.shape)
    return LimitUse(WAREHOUSE, constraint, step, weight, np.maximum(free, 0)), room.ravel()
