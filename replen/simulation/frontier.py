"""Cost against risk as TRO's α varies, on a small sample of a backtest's items."""

from dataclasses import replace

import numpy as np

from replen.arrays import CapacityChanges
from replen.planning.context import Context, Policy
from replen.planning.step import Prepared
from replen.registry import AUTO
from replen.simulation.comparison import totals
from replen.simulation.simulate import PoolsByPeriod, Simulation, SimulationInput, prepared_periods

FRONTIER_ITEMS = 50
_ALPHAS = (0.1, 0.3, 0.5, 0.7, 0.9)


def alpha_frontier(given: SimulationInput, pools: PoolsByPeriod, context: Context) -> list[dict[str, float]]:
    """Each α's measures, and its `cost_deviation`: the standard deviation of the cost of a period."""
    # Service targets would overrule α, and limits shared with items outside the sample mean nothing within it.
    size, items = len(given.chunk.items), given.chunk.items
    unset, zero = np.full(size, np.nan), np.zeros(size)
    items = (
        items.with_solver(AUTO)
        .outside_the_network()
        .replace(
            service_level=unset,
            fill_rate=unset,
            shortage_derived=np.zeros(size, dtype=bool),
            capacity=unset,
            capacity_changes=CapacityChanges.none(size),
            minimum_order_value=zero,
            supplier_order_cost=zero,
        )
    )
    alone = {
        "limits.budget": None,
        "limits.warehouse": None,
        "moves.allowed": False,
        "tro.target": None,
        "tro.gamma": "item",
        "tro.engine": "auto",
    }
    context = replace(
        context, settings=context.settings.changed({"planning.solver": "tro", **alone}), tuning={}, budget=None
    )
    periods = given.demand.shape[1]
    # So few items cost more in calls than in sums, so each α gets a copy of them in one simulation.
    copies, alphas = np.tile(np.arange(size), len(_ALPHAS)), np.repeat(_ALPHAS, size)
    simulation = Simulation(items.take(copies), given.opening.take(copies))
    spent = [np.zeros(len(_ALPHAS))]
    steps = prepared_periods(replace(given.chunk, items=items, sources=None), periods, pools, context)
    for demand, (now, one) in zip(given.demand.T, steps, strict=True):
        copied = one.items.take(copies).replace(alpha=alphas)
        policies = [_on_every_copy(policy, size) for policy in one.policies]
        simulation.advance(
            Prepared(copied, one.order_day[copies], one.forecast.take(copies), policies), demand[copies], now
        )
        spent.append(simulation.ledger.sums.total.reshape(-1, size).sum(axis=1))
    deviations = np.diff(spent, axis=0).std(axis=0)
    sums = [simulation.ledger.sums.take(alphas == alpha) for alpha in _ALPHAS]
    return [
        {"alpha": alpha, "cost_deviation": float(deviation)} | totals(own, periods)
        for alpha, deviation, own in zip(_ALPHAS, deviations, sums, strict=True)
    ]


def _on_every_copy(policy: Policy, size: int) -> Policy:
    return replace(policy, rows=(size * np.arange(len(_ALPHAS))[:, None] + policy.rows).ravel())
