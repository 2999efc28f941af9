"""Orders that only bridge a gap, because an open order arrives after a new one would."""

import numpy as np

from replen.arrays import Floats
from replen.solvers.interface import Problem
from replen.solvers.sampled.inputs import near_rate, reach
from replen.solvers.sampled.levels import CostCurve, Levels, Terms
from replen.tolerances import SUM_NOISE

_SHARES = np.linspace(0, 1, 11)


def late_arrivals(problem: Problem) -> Floats:
    """The open orders that come after the periods which an order placed now has to serve."""
    items, arrivals = problem.items, problem.position.arrivals
    return np.where(np.arange(arrivals.shape[1]) >= (items.lead_time + items.review)[:, None], arrivals, 0.0)


def bridging_order(problem: Problem, need: Floats, curve: CostCurve, levels: Levels, terms: Terms) -> Floats:
    """The part of `need` that saves more during the gap than it costs to hold once the late order is in."""
    items, rate = problem.items, near_rate(problem)[:, None, None]
    times = np.arange(reach(problem.calendar))
    received = np.cumsum(late_arrivals(problem), axis=1)
    received = np.take_along_axis(received, np.minimum(items.lead_time[:, None] + times, received.shape[1] - 1), axis=1)
    in_gap = received[:, None, :] == 0

    packs = np.ceil(need[:, None] * _SHARES / terms.pack[:, None] - SUM_NOISE)
    sizes = np.where(packs > 0, np.maximum(packs * terms.pack[:, None], terms.smallest[:, None]), 0.0)
    position = sizes[:, :, None] - rate * times
    empty = curve.start[:, None, None]
    unserved = np.maximum(empty - (sizes[:, :, None] - rate * in_gap.sum(axis=2, keepdims=True)), 0)
    position = position + np.where(in_gap, 0, received[:, None, :] + terms.lost_share[:, None, None] * unserved)

    excess = curve.at(position) - levels.cost[:, None, None]
    before_next_order = in_gap | (position > levels.reorder[:, None, None])
    cost = np.sum(excess * before_next_order, axis=2) + (sizes > 0) * (terms.ordering * items.review)[:, None]
    return np.asarray(sizes[np.arange(len(need)), cost.argmin(axis=1)])
