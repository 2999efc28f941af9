"""What to buy from the fast supplier, for the time until an order from the usual one could arrive."""

from dataclasses import replace

import numpy as np

from replen.arrays import Floats, Ints, Items
from replen.planning.rules.exposure import demand_within, expected_shortage
from replen.solvers.interface import Problem
from replen.tolerances import SUM_NOISE

_SIZES = np.linspace(0, 1, 33)
_SIGMAS = 3


def bridging_need(problem: Problem, fast: Items) -> Floats:
    """It must pay over the whole gap, and not be able to wait for the fast supplier's next order day."""
    need = np.zeros(len(fast))
    rows = np.flatnonzero(fast.lead_time < problem.items.lead_time)
    if not rows.size:
        return need
    problem, fast, every = problem.take(rows), fast.take(rows), np.arange(len(rows))
    items, gap = problem.items, problem.items.lead_time - fast.lead_time
    # A stand-in for a service target is a cost for each period, and says nothing of a sale that is lost once.
    waiting = np.where(items.shortage_derived, 1, items.backorder_fraction)
    sooner = items.replace(lead_time=fast.lead_time, backorder_fraction=waiting)
    demand = demand_within(problem, every, np.zeros_like(every), items.lead_time[:, None])[:, 0]
    most = demand + _SIGMAS * problem.forecast.spread[every, items.lead_time - 1] - problem.position.stock
    pack = fast.pack_size * fast.yield_rate
    sizes = np.ceil(np.outer(np.maximum(most, 0) / pack, _SIZES) - SUM_NOISE) * pack[:, None]
    sizes = np.where(sizes > 0, np.maximum(sizes, (fast.smallest_order * fast.yield_rate)[:, None]), 0)

    def avoided(periods: Ints) -> Floats:
        short = expected_shortage(replace(problem, items=sooner.replace(review=periods)), every, sizes)
        return np.asarray((short[:, :1] - short) * items.shortage_cost[:, None])

    first = np.minimum(fast.review, gap)
    at_once, premium = avoided(first), np.maximum(fast.premium - items.premium, 0)
    # Units beyond the gap's demand take the place of cheap ones only as fast as they sell.
    unused = (
        np.maximum(sizes - np.maximum(most, 0)[:, None], 0) / np.maximum(demand / items.lead_time, SUM_NOISE)[:, None]
    )
    spent = sizes * (premium[:, None] + items.holding_cost[:, None] * (gap[:, None] + unused) / 2)
    ordering = fast.order_cost + fast.supplier_order_cost
    gain = np.maximum(avoided(gap), at_once) - spent - ordering[:, None] * (sizes > 0)
    urgent = sizes[every, (at_once - spent * (first / gap)[:, None]).argmax(axis=1)]
    lot = np.sqrt(2 * ordering * demand / items.lead_time / items.holding_cost)
    wanted = sizes[every, gain.argmax(axis=1)]
    need[rows] = np.where(urgent > 0, np.minimum(wanted, urgent + lot), 0)
    return need
