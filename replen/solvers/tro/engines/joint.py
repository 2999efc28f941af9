"""ρ(γ) for items that compete for a limit.

Prices come first, since they are quick and prove a bound. If their plan is not within the gap, a few items are planned
again by exchange, and among many SCIP repairs those that the prices mix. After that SCIP takes on all of them.
"""

import time
from enum import Enum

import numpy as np

from replen.arrays import Floats, Mask
from replen.solvers.tro.engines.exchange import exchanged, suits_exchange
from replen.solvers.tro.engines.facility_location import relaxed_bound, solve_mip
from replen.solvers.tro.engines.limits import Limits
from replen.solvers.tro.engines.model import Model, Plans
from replen.solvers.tro.engines.prices import price_limits
from replen.tolerances import NEAR_ZERO, PROGRAMME_NOISE

# The size of a programme is its number of pairs of steps. Past this one, SCIP seldom improves on the prices in time.
_LARGEST_MIP = 40_000
# Unlike the clock, a count of nodes stops SCIP at the same plan on every machine.
_MOST_NODES = 200
# An exchange is so quick that it aims this near the bound, even where a wider gap would do.
_EXCHANGE_GAP = 0.02


class Effort(Enum):
    PRICES = "prices alone"
    REPAIR = "and the root of a programme for the mixed items"
    BOUND = "and a closer bound for a small plan, which changes no order"
    FULL = "and a programme for all items"


def plan_jointly(
    model: Model, gamma: Floats, limits: Limits, *, seconds: float, gap: float, scale: float, effort: Effort
) -> Plans:
    """Plans within the limits. `gap` is a share of their cost, or of `scale` where that is more."""
    deadline = time.monotonic() + seconds
    priced = price_limits(model, gamma, limits, min(gap / 4, 2e-3), deadline)
    orders, bound = priced.orders, priced.bound
    cost = model.worst_case_cost(orders, gamma)
    scale = max(scale, bound, NEAR_ZERO)

    nodes = 1 if effort is not Effort.FULL else _MOST_NODES if gap else -1

    def unproven(gap: float = gap) -> bool:
        return bool(cost.sum() - bound > max(gap, PROGRAMME_NOISE) * scale)

    def improve(free: Mask, choices: Model, allowed: float) -> float:
        """Solves the `free` items again in the room that the others leave, and returns what that proves."""
        part, seconds = choices.take(free), deadline - time.monotonic()
        if seconds <= 0 or not 0 < (np.isfinite(part.order_cost).sum(axis=1) * part.steps).sum() <= _LARGEST_MIP:
            return -np.inf
        room = limits.after(np.where(free[:, None], 0, orders)).take(free)
        share = allowed / max(cost[free].sum(), NEAR_ZERO)
        solved = solve_mip(part, gamma[free], room, seconds, share, nodes)
        better = part.worst_case_cost(solved.orders, gamma[free])
        if better.sum() < cost[free].sum():
            orders[free], cost[free] = solved.orders, better
        return solved.result.bound

    everyone, aim = np.ones(len(model), dtype=bool), min(gap, _EXCHANGE_GAP)
    repairs = effort is not Effort.PRICES and nodes > 0 and time.monotonic() < deadline
    if repairs and unproven(aim) and suits_exchange(model, limits):
        found = exchanged(model, gamma, limits, priced.prices, bound + aim * scale)
        if (found_cost := model.worst_case_cost(found, gamma)).sum() < cost.sum():
            orders[:], cost[:] = found, found_cost
        if unproven(aim):
            improve(everyone, model.closed_at(orders <= 0), 0)
        if effort is Effort.BOUND and unproven(aim):
            bound = max(bound, relaxed_bound(model, gamma, limits, deadline - time.monotonic()))
    elif repairs and unproven():
        improve(priced.mixed, model.closed_at(orders <= 0), gap * scale / 2)
    if effort is Effort.FULL and unproven():
        bound = max(bound, improve(everyone, model, 0.99 * gap * scale))
    reached = (cost.sum() - bound) / scale
    timed_out = unproven() and time.monotonic() >= deadline
    return Plans(
        orders, cost, np.full(len(model), reached * (reached > PROGRAMME_NOISE)), np.full(len(model), timed_out)
    )
