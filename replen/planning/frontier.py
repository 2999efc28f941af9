"""Cost against risk as TRO's α varies, on a small sample of a replay's items."""

from dataclasses import replace

import numpy as np

from replen.planning.comparison import totals
from replen.planning.context import Context
from replen.planning.simulate import Pools, Replay, Warehouse, prepared_periods

FRONTIER_ITEMS = 50
_ALPHAS = (0.1, 0.3, 0.5, 0.7, 0.9)


def alpha_frontier(replay: Replay, pools: Pools, context: Context) -> list[dict[str, float]]:
    """Each α's measures, and its `cost_deviation`: the standard deviation of the cost of a period."""
    # Service targets would overrule α, and limits shared with items outside the sample mean nothing within it.
    size, items = len(replay.chunk.items), replay.chunk.items
    unset, zero = np.full(size, np.nan), np.zeros(size)
    items = items.replace(
        solver=np.zeros_like(items.solver),
        service_level=unset,
        fill_rate=unset,
        shortage_derived=np.zeros(size, dtype=bool),
        capacity=unset,
        capacity_changes=items.capacity_changes[:, :0],
        minimum_order_value=zero,
        supplier_order_cost=zero,
    )
    alone = {
        "limits.budget": None,
        "limits.warehouse": None,
        "tro.target": None,
        "tro.gamma": "item",
        "tro.engine": "auto",
    }
    context = replace(context, settings=context.settings.changed({"planning.solver": "tro", **alone}), tuning={})
    periods = replay.demand.shape[1]
    trials = [
        (context.settings.changed({"tro.alpha": alpha}), Warehouse(items, replay.opening, periods)) for alpha in _ALPHAS
    ]
    steps = prepared_periods(replace(replay.chunk, items=items), periods, pools, context)
    for demand, (now, prepared) in zip(np.ascontiguousarray(replay.demand.T), steps, strict=True):
        for settings, warehouse in trials:
            policies = [replace(policy, settings=settings) for policy in prepared.policies]
            warehouse.advance(replace(prepared, policies=policies), demand, now)
    return [
        {"alpha": settings.tro.alpha, "cost_deviation": float(warehouse.ledger.by_period.sum(axis=1).std())}
        | totals(warehouse.ledger.sums, periods)
        for settings, warehouse in trials
    ]
