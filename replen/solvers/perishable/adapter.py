"""The `perishable` solver."""

import numpy as np
from scipy.special import ndtri

from replen.arrays import Floats, Ints, Items, Mask, Notes, add_note
from replen.messages import solver_notes
from replen.periods import Calendar
from replen.settings import Settings
from replen.solvers.doubt import level_doubt
from replen.solvers.interface import Orders, Problem, Solver
from replen.solvers.perishable.rollout import STRATA, Shelf, best_orders, periods_needed
from replen.solvers.sampled import inputs
from replen.solvers.sampled.adapter import SAMPLED
from replen.solvers.sampled.paths import demand_strata
from replen.tolerances import SUM_NOISE

# Periods. The work grows with the square of the life, and a longer one is served well by a cap on the order.
LONGEST_LIFE, _LONGEST_WAIT = 10, 21
_NOTABLE_WASTE = 0.1
_BLOCK = 100  # items at a time, which bounds the memory of their demands


def is_short_lived(items: Items) -> Mask:
    return (items.shelf_life <= LONGEST_LIFE) & (items.lead_time + items.review <= _LONGEST_WAIT)


def _horizon(items: Items, settings: Settings, calendar: Calendar) -> int:
    short = is_short_lived(items)
    own, life = items.take(short), items.shelf_life[short].astype(np.int64)
    longest = int(periods_needed(own.lead_time, life, np.maximum(life, own.review)).max(initial=0))
    return max(longest, 0 if short.all() else SAMPLED.horizon(items.take(~short), settings, calendar))


def _solve(problem: Problem) -> Orders:
    """The other items are left to `sampled`."""
    short = is_short_lived(problem.items)
    rows, others = np.flatnonzero(short), np.flatnonzero(~short)
    blocks = [rows[first : first + _BLOCK] for first in range(0, len(rows), _BLOCK)]
    parts = [(block, _solve_block(problem.take(block))) for block in blocks]
    return Orders.gather([*parts, (others, SAMPLED.solve(problem.take(others)))], len(short))


def _solve_block(problem: Problem) -> Orders:
    need, risk, waste = best_orders(_shelf(problem), problem.explain)
    orders = Orders(need, weighs_waste=np.ones(len(need), dtype=bool))
    if not problem.explain:
        return orders
    notes: Notes = {}
    add_note(notes, solver_notes.WASTE_AND_SHORTAGE, waste >= _NOTABLE_WASTE)
    figures = {"shortage_risk": risk, "waste_per_period": waste, "short_percent": np.ceil(100 * risk)}
    return orders.replace(figures=figures, notes=notes, lost=_lost_before_arrival(problem))


def _shelf(problem: Problem) -> Shelf:
    items, forecast, position = problem.items, problem.forecast, problem.dated or problem.position
    life, doubt, whole = items.shelf_life.astype(np.int64), level_doubt(problem), items.pack_size % 1 == 0
    ordering = inputs.order_cost(items, problem.settings)
    cycle = _cycle(problem, ordering, life)
    periods = np.minimum(np.arange(periods_needed(items.lead_time, life, cycle).max()), forecast.mean.shape[1] - 1)
    mean, variance = np.ascontiguousarray(forecast.mean[:, periods]), forecast.sigma[:, periods] ** 2
    own = np.maximum(variance - doubt[:, None] * mean**2, variance / 4) / (1 + doubt[:, None])
    overage = items.holding_cost + items.waste_cost / life**2
    assert position.expiring is not None
    return Shelf(
        mean=mean,
        variance=np.ascontiguousarray(variance),
        strata=_with_mean(demand_strata(mean, own, whole, STRATA), mean),
        levels=demand_strata(np.ones((len(life), 1)), doubt[:, None], np.zeros_like(whole), STRATA)[:, 0].copy(),
        expiring=np.ascontiguousarray(position.expiring),
        backlog=np.maximum(-position.stock, 0),
        arrivals=position.arrivals_over(len(periods)),
        lead_time=items.lead_time,
        review=items.review,
        cycle=cycle,
        life=life,
        freshest=items.sells_freshest,
        lost_share=1 - items.backorder_fraction,
        holding=items.holding_cost,
        shortage=items.shortage_cost,
        waste=items.waste_cost,
        ordering=ordering,
        pack=items.pack_size * items.yield_rate,
        smallest=items.smallest_order * items.yield_rate,
        margin=np.clip(ndtri(items.shortage_cost / (items.shortage_cost + overage)), -2, 3),
        most_risk=np.nan_to_num(1 - items.service_level, nan=np.inf),
        most_unfilled=np.nan_to_num(1 - items.fill_rate, nan=np.inf),
        target_only=items.shortage_derived & ~np.isnan(np.fmax(items.service_level, items.fill_rate)),
        seed=items.seed ^ (problem.settings.planning.seed * 0x3C6EF372),
    )


def _with_mean(strata: Floats, mean: Floats) -> Floats:
    """Counts lose their far tail. It goes to the highest stratum, in whole units, so that it still shows as a risk."""
    strata[:, :, -1] += np.maximum(np.rint(mean * STRATA - strata.sum(axis=2)), 0)
    return strata


def _cycle(problem: Problem, ordering: Floats, life: Ints) -> Ints:
    """Whole reviews: those of the economic lot, within half of the shelf life unless ordering is dear beside waste."""
    items, rate = problem.items, np.maximum(inputs.near_rate(problem), SUM_NOISE)
    economic = np.sqrt(2 * ordering / (items.holding_cost * rate))
    periods = np.minimum(economic, np.where(ordering > items.waste_cost * rate / 4, life, (life + 1) // 2))
    return np.asarray(np.maximum(periods // items.review, 1) * items.review, dtype=np.int64)


def _lost_before_arrival(problem: Problem) -> Floats:
    items, longest = problem.items, int(problem.items.lead_time.max())
    net = problem.position.arrivals_over(longest) - problem.forecast.mean[:, :longest]
    stock = problem.position.stock[:, None] + np.cumsum(net, axis=1)
    lowest = np.min(stock, axis=1, where=np.arange(longest) < items.lead_time[:, None], initial=0)
    return np.asarray(-lowest * (1 - items.backorder_fraction))


PERISHABLE = Solver(_solve, _horizon)
