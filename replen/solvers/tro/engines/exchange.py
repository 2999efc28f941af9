"""A joint plan for a few items, by taking some out and planning them again in the room that the others leave.

Prices prove a close bound for such items, but their plan splits lots, and pays an order cost for each piece.
"""

import numpy as np

from replen.arrays import Floats
from replen.solvers.tro.engines.dynamic_programme import MOST_TAKEN, Choices, exchange_plans
from replen.solvers.tro.engines.limits import Limits
from replen.solvers.tro.engines.model import Model

_PARTS = 8  # into which the span between two best totals is cut, for orders that a limit cuts short
_MOST_ITEMS = 40  # With more, the prices split too few of the lots to matter.
_ROUNDS_PER_ITEM = 300
_SLACK = 0.1  # of a mean order cost: how much dearer a plan may be and still be kept, at first


def suits_exchange(model: Model, limits: Limits) -> bool:
    """For a few items with order costs, whose limits are all shared and all on orders."""
    on_orders = all(use.level is None for use in limits.uses) and np.isinf(model.largest_order).all()
    return bool(on_orders and len(model) <= _MOST_ITEMS and model.order_cost[np.isfinite(model.order_cost)].any())


def exchanged(model: Model, gamma: Floats, limits: Limits, prices: Floats, enough: float) -> Floats:
    """The best orders found. It stops at a cost of `enough`, and repeats exactly."""
    shape, items = model.net_demand.shape, np.arange(len(model))[:, None]
    constraint, weight = np.full((len(limits.uses), *shape), -1), np.ones((len(limits.uses), *shape))
    for place, use in enumerate(limits.uses):
        constraint[place, items, use.step], weight[place, items, use.step] = use.constraint, use.weight
    tops = np.sort(np.where(np.arange(shape[1]) < model.steps[:, None], model.best_totals(gamma), 0).clip(0), axis=1)
    parts = np.repeat(np.diff(tops, axis=1, prepend=0) / _PARTS, _PARTS, axis=1)
    levels = np.cumsum(np.pad(parts, ((0, 0), (1, 0))), axis=1)
    stock = levels[:, None] - model.net_demand[:, :, None]
    holding = model.holding_cost[:, :, None] * (stock + (gamma[:, None] * model.below)[:, :, None])
    shortage = model.shortage_cost[:, :, None] * ((gamma[:, None] * model.above)[:, :, None] - stock)
    charge = (np.append(prices, 0)[constraint] * weight).sum(axis=0)
    parts_of = (levels, np.maximum(holding, shortage), model.order_cost, model.unit_cost, charge, constraint, weight)
    choices = Choices._make(map(np.ascontiguousarray, parts_of))
    slack = _SLACK * model.order_cost[np.isfinite(model.order_cost)].mean()
    draws = np.random.default_rng(0).random((_ROUNDS_PER_ITEM * len(model), MOST_TAKEN + 3))
    # The last place stands for no constraint.
    return limits.cut_to_fit(exchange_plans(choices, np.append(limits.room, np.inf), draws, slack, enough))
