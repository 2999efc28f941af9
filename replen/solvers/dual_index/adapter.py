"""The `dual-index` solver."""

from functools import cache

import numpy as np

from replen.arrays import Floats, Ints, Items, Mask
from replen.solvers.dual_index.model import Case, best_levels
from replen.solvers.interface import Orders, Problem, Solver
from replen.solvers.sampled.adapter import SAMPLED
from replen.solvers.sampled.paths import demand_strata
from replen.tolerances import SAMPLED_NOISE

STRATA = 500
_ROUNDS = 4  # times that the sample holds each stratum
_BLOCK = 500
_SMALL_COUNTS = 12  # a standard deviation up to which whole units matter


def orders_every_period(items: Items) -> Mask:
    """Nothing but its demand decides when it is ordered, or how much arrives."""
    free = (items.order_cost == 0) & (items.supplier_order_cost == 0) & (items.minimum_order_value == 0)
    sure = (items.lead_time_scenarios.counts == 0) & (items.yield_sigma == 0)
    return np.asarray(free & sure & (items.review == 1) & np.isnan(items.container_volume))


def _solve(problem: Problem) -> Orders:
    """An item with no faster supplier, or one that is bought in lots, is left to `sampled`."""
    items, fast = problem.items, problem.fast
    if fast is None:
        return SAMPLED.solve(problem)
    first = problem.forecast.mean[:, 0] + problem.forecast.sigma[:, 0]
    suits = (fast.lead_time < items.lead_time) & orders_every_period(items) & orders_every_period(fast)
    suits &= np.maximum(items.smallest_order, fast.smallest_order) <= np.maximum(first / 2, 1)
    rows, others = np.flatnonzero(suits), np.flatnonzero(~suits)
    blocks = [rows[start : start + _BLOCK] for start in range(0, len(rows), _BLOCK)]
    parts = [(block, _solve_block(problem.take(block), fast.take(block))) for block in blocks]
    return Orders.gather([*parts, (others, SAMPLED.solve(problem.take(others)))], len(items))


def _solve_block(problem: Problem, fast: Items) -> Orders:
    """The levels are those of steady demand, moved by what the forecast adds to that."""
    items, position, rows = problem.items, problem.position, np.arange(len(fast))
    mean, near, far = problem.forecast.mean, fast.lead_time + 1, items.lead_time + 1
    totals = np.cumsum(mean[:, : far.max()], axis=1)
    rate = totals[rows, far - 1] / far
    case = _case(problem, fast, rate)
    levels = best_levels(case)
    fast_level = levels.fast + _whole(totals[rows, near - 1] - rate * near, case.unit)
    slow_level = levels.fast + levels.distance
    cap = np.maximum(levels.cap + _whole(mean[rows, far - 1] - rate, case.unit), 0)
    # A cap of 4.25 allows 4, 4, 4 and 5 in turn.
    cap = np.where(case.unit > 0, np.floor(cap * (problem.period + 1)) - np.floor(cap * problem.period), cap)

    supply = position.stock[:, None] + np.cumsum(position.arrivals_over(int(far.max())), axis=1)
    rush = _to_packs(fast_level - supply[rows, near - 1], fast)
    need = _to_packs(np.minimum(slow_level - supply[rows, far - 1] - rush, cap), items)
    figures = {"fast_level": fast_level, "order_up_to": slow_level, "slow_cap": levels.cap}
    return Orders(need, figures, rush=rush, safety_stock=slow_level - totals[rows, far - 1])


def _case(problem: Problem, fast: Items, rate: Floats) -> Case:
    items, spread, rows = problem.items, problem.forecast.spread, np.arange(len(fast))
    near, far, whole = fast.lead_time + 1, items.lead_time + 1, items.pack_size % 1 == 0
    variances = np.column_stack([spread[rows, far - 1] ** 2 / far, spread[rows, near - 1] ** 2])
    one, exposed = demand_strata(np.column_stack([rate, rate * near]), variances, whole, STRATA).transpose(1, 0, 2)
    unit = whole & (variances[:, 0] <= _SMALL_COUNTS**2) & (one == np.rint(one)).all(axis=1)
    demand = one[:, _shuffled()]
    if problem.shape is not None and (known := np.flatnonzero(~np.isnan(problem.shape[:, 0]))).size:
        unit[known] = (whole & (variances[:, 0] <= _SMALL_COUNTS**2))[known]
        own = np.maximum(rate[known, None] + np.sqrt(variances[known, :1]) * problem.shape[known], 0)
        demand[known] = _whole(own, unit[known, None])[:, _shuffled()]
        exposed[known] = _sums_over(demand[known], near[known])
    return Case(
        np.ascontiguousarray(demand),
        np.ascontiguousarray(exposed),
        far - near,
        unit.astype(np.float64),
        items.holding_cost,
        items.shortage_cost,
        np.maximum(fast.premium - items.premium, 0),
    )


@cache
def _shuffled() -> Ints:
    random = np.random.default_rng(0)
    return np.concatenate([random.permutation(STRATA) for _ in range(_ROUNDS)])


def _sums_over(demand: Floats, periods: Ints) -> Floats:
    totals = np.cumsum(np.tile(demand, 2), axis=1)
    ends = np.arange(demand.shape[1]) + np.minimum(periods, demand.shape[1])[:, None]
    sums = np.take_along_axis(totals, ends, axis=1) - totals[:, : demand.shape[1]]
    return np.sort(sums, axis=1)[:, _ROUNDS // 2 :: _ROUNDS]


def _whole(units: Floats, where: Floats | Mask) -> Floats:
    return np.where(where, np.rint(units), units)


def _to_packs(units: Floats, items: Items) -> Floats:
    pack = items.pack_size * items.yield_rate
    return np.asarray(np.maximum(np.rint(units / pack + SAMPLED_NOISE), 0) * pack)


DUAL_INDEX = Solver(_solve, SAMPLED.horizon)
